#pragma once

#include "postprocess/run_details.h"

#include <nlohmann/json.hpp>

namespace infgmres
{
/// The responses of a sweep with several combinations, as the report shows them: a curve for each
/// choice from the lists, with a band around it if there are samples.
class Family
{
public:
  /// @p places has that of each value of mu on its axis. A large grid is thinned out, so that @p
  /// n_responses fit on the page.
  Family(const SweepGrid &grid, const std::vector<double> &places, std::size_t n_responses);

  nlohmann::json description() const;
  bool is_thinned() const;

  /// For each choice, the lower end, the middle and the upper end of the band, or just the curve.
  /// @p y gives the number for a row, or NaN.
  nlohmann::json curves(const std::function<double(std::size_t row)> &y) const;

private:
  const SweepGrid &grid;
  std::vector<double> places;
  std::vector<const SweepGrid::Parameter *> listed;

  /// The indices of what is shown, in rising order of the values: of mu, of each listed parameter,
  /// and of the choices.
  std::vector<std::size_t> values;
  std::vector<std::vector<std::size_t>> kept;
  std::vector<std::size_t> choices{0};
};
} // namespace infgmres
