#pragma once

#include "postprocess/quantities.h"

namespace infgmres
{
/// The results of a sweep on one mesh, kept to be compared with those on another.
class MeshResults
{
public:
  /// The @p answers have so many values of mu for each combination.
  MeshResults(const std::vector<Quantities::Group> &groups, const std::vector<Answer> &answers,
              std::size_t n_values, std::size_t n_sources);

  struct Change
  {
    /// It is NaN unless both sweeps have solved the row.
    double size;
    /// Of the group that has changed most.
    std::string name;
  };

  /// For each answer, the largest change since an @p earlier sweep. A result is measured against
  /// the larger of its magnitude and its rms over the values within 5% of mu.
  std::vector<Change> changes_since(const MeshResults &earlier) const;

private:
  struct Result
  {
    std::string name;
    std::string kind;
    double floor;
    double least_share;
    /// For each answer, its parts.
    std::vector<SmallVector> values;
  };

  /// The solved answers of one source and one combination, in the order of their values.
  std::vector<std::size_t> curve(std::size_t first) const;
  std::vector<double> scales(const Result &result, const std::vector<std::size_t> &curve) const;

  std::vector<Result> results;
  /// For each kind of result and each answer.
  std::map<std::string, std::vector<double>> largest;
  std::vector<bool> is_solved;
  std::size_t n_sources;
  std::vector<Complex> values;
  /// Of each value along the line of all, if they form one.
  std::vector<double> places;
};
} // namespace infgmres
