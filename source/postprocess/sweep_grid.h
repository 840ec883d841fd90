#pragma once

#include "formula/points.h"

#include <string>
#include <vector>

namespace infgmres
{
/// What the user has asked to sweep, and the rows that this makes.
struct SweepGrid
{
  struct Parameter
  {
    std::string name;
    std::vector<Complex> values;
    /// Such as "uniform(0, 1)", if the values are samples. All such parameters have equally many,
    /// which go together.
    std::string distribution{};

    bool is_random() const { return !distribution.empty(); }
  };

  SweepGrid(std::vector<Complex> values, std::size_t n_samples, std::vector<Parameter> parameters,
            unsigned int seed);

  static double n_combinations(const std::vector<Parameter> &parameters);

  bool has_random_parameters() const { return choices.size() < combinations.size(); }
  std::size_t row(std::size_t value, std::size_t combination) const
  {
    return combination * values.size() + value;
  }

  /// The columns of a table for the parameters, or for those that @p are_listed, each after a
  /// comma.
  std::string headings(bool are_listed = false) const;
  std::string cells(const Combination &combination, bool are_listed = false) const;

  /// The names and the numbers of those columns.
  std::vector<std::pair<std::string, double>> columns(const Combination &combination,
                                                      bool are_listed = false) const;

  /// Of mu. So many of them, the last ones, were drawn at random.
  std::vector<Complex> values;
  std::size_t n_samples;

  std::vector<Parameter> parameters;
  unsigned int seed;

  /// The first parameter varies fastest. Without any, there is one that is empty.
  std::vector<Combination> combinations;

  /// For each choice from the lists, the indices of its combinations: one for each sample.
  std::vector<std::vector<std::size_t>> choices;

  /// For each row.
  std::vector<SweepPoint> points;

private:
  std::vector<bool> is_complex;
};
} // namespace infgmres
