#include "postprocess/sweep_grid.h"

#include "postprocess/tables/table_text.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace infgmres
{
double SweepGrid::n_combinations(const std::vector<Parameter> &parameters)
{
  double n_choices = 1;
  double n_samples = 1;
  for (const Parameter &one : parameters)
    if (one.is_random())
      n_samples = static_cast<double>(one.values.size());
    else
      n_choices *= static_cast<double>(one.values.size());
  return n_choices * n_samples;
}

SweepGrid::SweepGrid(std::vector<Complex> values, std::size_t n_samples,
                     std::vector<Parameter> parameters, unsigned int seed)
    : values(std::move(values)), n_samples(n_samples), parameters(std::move(parameters)), seed(seed)
{
  for (const Parameter &one : this->parameters)
    is_complex.push_back(std::any_of(one.values.begin(), one.values.end(),
                                     [](Complex value) { return value.imag() != 0; }));

  const auto count = static_cast<std::size_t>(n_combinations(this->parameters));
  for (std::size_t number = 0; number < count; ++number)
  {
    // The samples take the turn of the first random parameter.
    std::optional<std::size_t> sample;
    std::size_t rest = number;
    std::size_t choice = 0;
    std::size_t stride = 1;
    std::vector<Combination::Entry> entries;
    for (const Parameter &one : this->parameters)
    {
      const std::size_t size = one.values.size();
      const std::size_t place =
          one.is_random() && sample ? *sample : std::exchange(rest, rest / size) % size;
      if (one.is_random())
        sample = place;
      else
        choice += std::exchange(stride, stride * size) * place;
      entries.emplace_back(one.name, one.values[place]);
    }
    combinations.emplace_back(std::move(entries));
    choices.resize(stride);
    choices[choice].push_back(number);
  }
  points = grid_of(this->values, combinations);
}

std::vector<std::pair<std::string, double>> SweepGrid::columns(const Combination &combination,
                                                               bool are_listed) const
{
  std::vector<std::pair<std::string, double>> list;
  for (std::size_t k = 0; k < parameters.size(); ++k)
    if (const auto &[name, value] = combination.entries()[k];
        !are_listed || !parameters[k].is_random())
    {
      list.emplace_back(is_complex[k] ? name + "_re" : name, value.real());
      if (is_complex[k])
        list.emplace_back(name + "_im", value.imag());
    }
  return list;
}

std::string SweepGrid::headings(bool are_listed) const
{
  std::string text;
  for (const auto &[name, number] : columns(combinations.front(), are_listed))
    text += ',' + name;
  return text;
}

std::string SweepGrid::cells(const Combination &combination, bool are_listed) const
{
  std::string text;
  for (const auto &[name, number] : columns(combination, are_listed))
    text += ',' + table_text(number);
  return text;
}
} // namespace infgmres
