#include "postprocess/report/family.h"

#include "base/spread.h"
#include "postprocess/quantiles.h"

#include <algorithm>

namespace infgmres
{
namespace
{
using Json = nlohmann::json;

/// Up to @p count indices of the @p places, by rising place.
std::vector<std::size_t> rising(const std::vector<double> &places, std::size_t count)
{
  std::vector<std::size_t> order = last_indices(places.size(), places.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return places[a] < places[b]; });
  return spread_of(order, count);
}

/// Its values, or their numbers if they are complex.
std::vector<double> places_of(const SweepGrid::Parameter &parameter)
{
  const bool are_real = is_real(parameter.values);
  std::vector<double> places;
  for (const Complex value : parameter.values)
    places.push_back(are_real ? value.real() : static_cast<double>(places.size() + 1));
  return places;
}
} // namespace

Family::Family(const SweepGrid &grid, const std::vector<double> &places, std::size_t n_responses)
    : grid(grid), places(places)
{
  constexpr double most_numbers = 400000;
  constexpr std::size_t most_values = 1000;
  // A curve needs so many times the points that a parameter does.
  constexpr std::size_t weight_of_parameter = 8;

  std::size_t n_values = std::min(places.size(), most_values);
  std::vector<std::size_t> counts;
  for (const SweepGrid::Parameter &one : grid.parameters)
    if (!one.is_random())
      counts.push_back(listed.emplace_back(&one)->values.size());
  while (std::accumulate(counts.begin(), counts.end(), static_cast<double>(n_values * n_responses),
                         std::multiplies<>()) > most_numbers)
  {
    std::size_t &longest = *std::max_element(counts.begin(), counts.end());
    std::size_t &count =
        weight_of_parameter * longest > n_values && longest > 2 ? longest : n_values;
    count = count * 3 / 4;
  }

  values = rising(places, n_values);
  std::size_t stride = 1;
  for (std::size_t k = 0; k < listed.size(); stride *= listed[k++]->values.size())
  {
    std::vector<std::size_t> wider;
    for (const std::size_t place : kept.emplace_back(rising(places_of(*listed[k]), counts[k])))
      for (const std::size_t choice : choices)
        wider.push_back(choice + stride * place);
    choices = wider;
  }
}

bool Family::is_thinned() const
{
  return values.size() < grid.values.size() || choices.size() < grid.choices.size();
}

Json Family::description() const
{
  Json parameters = Json::array();
  for (std::size_t k = 0; k < listed.size(); ++k)
  {
    std::vector<std::string> labels;
    for (const Complex value : entries_at(listed[k]->values, kept[k]))
      labels.push_back(rounded_text(value, 4));
    parameters.push_back({{"name", listed[k]->name},
                          {"labels", labels},
                          {"is_real", is_real(listed[k]->values)},
                          {"places", entries_at(places_of(*listed[k]), kept[k])}});
  }
  return {{"places", entries_at(places, values)},
          {"parameters", parameters},
          {"samples", grid.choices.front().size()}};
}

Json Family::curves(const std::function<double(std::size_t row)> &y) const
{
  const std::vector<double> levels =
      grid.has_random_parameters() ? std::vector{0.05, 0.5, 0.95} : std::vector{0.5};
  Json all = Json::array();
  for (const std::size_t choice : choices)
  {
    std::vector<std::vector<double>> curves(levels.size());
    for (const std::size_t value : values)
    {
      std::vector<double> samples;
      for (const std::size_t combination : grid.choices[choice])
        if (const double number = y(grid.row(value, combination)); std::isfinite(number))
          samples.push_back(number);
      std::sort(samples.begin(), samples.end());
      for (std::size_t k = 0; k < levels.size(); ++k)
        curves[k].push_back(
            samples.empty()
                ? NAN
                : parse_number(rounded_text(quantile_of(samples, levels[k]), 5)).value_or(NAN));
    }
    all.push_back(curves);
  }
  return all;
}
} // namespace infgmres
