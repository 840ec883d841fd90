#include "postprocess/mesh_changes.h"

#include <numeric>

namespace infgmres
{
namespace
{
double square_of(const SmallVector &parts)
{
  return std::accumulate(parts.begin(), parts.end(), 0.0,
                         [](double sum, Complex part) { return sum + std::norm(part); });
}

std::vector<double> places_on_line(const std::vector<Complex> &values)
{
  const Complex farthest = *std::max_element(
      values.begin(), values.end(),
      [&](Complex a, Complex b) { return std::norm(a - values[0]) < std::norm(b - values[0]); });
  const Complex turn = std::polar(1.0, -std::arg(farthest - values[0]));
  std::vector<double> places;
  for (const Complex mu : values)
  {
    if (std::abs(((mu - values[0]) * turn).imag()) > 1e-6 * std::abs(farthest - values[0]))
      return {};
    places.push_back(((mu - values[0]) * turn).real());
  }
  return places;
}
} // namespace

MeshResults::MeshResults(const std::vector<Quantities::Group> &groups,
                         const std::vector<Answer> &answers, std::size_t n_values,
                         std::size_t n_sources)
    : n_sources(n_sources)
{
  for (const Answer &answer : answers)
    is_solved.push_back(answer.status != Status::not_converged);
  for (std::size_t v = 0; v < n_values; ++v)
    values.push_back(answers[v * n_sources].mu);
  places = places_on_line(values);

  for (const auto &[name, kind, parts, floor, least_share] : groups)
  {
    Result &result = results.emplace_back(Result{name, kind, floor, least_share, {}});
    for (std::size_t k = 0; k < answers.size(); ++k)
    {
      SmallVector &numbers = result.values.emplace_back();
      for (const Quantity &part : parts)
        numbers.push_back(is_solved[k] ? part.value(answers[k], k % n_sources) : 0);
      largest[kind].resize(answers.size());
      largest[kind][k] = std::max(largest[kind][k], std::sqrt(square_of(numbers)));
    }
  }
}

std::vector<std::size_t> MeshResults::curve(std::size_t first) const
{
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  if (!places.empty())
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return places[a] < places[b]; });
  for (std::size_t &index : order)
    index = first + index * n_sources;
  order.erase(
      std::remove_if(order.begin(), order.end(), [&](std::size_t k) { return !is_solved[k]; }),
      order.end());
  return order;
}

std::vector<double> MeshResults::scales(const Result &result,
                                        const std::vector<std::size_t> &curve) const
{
  constexpr double window = 0.05;
  std::vector<long double> sums{0};
  std::vector<double> sorted;
  for (const std::size_t k : curve)
  {
    sums.push_back(sums.back() + square_of(result.values[k]));
    sorted.push_back(places.empty() ? 0 : places[k / n_sources % values.size()]);
  }

  std::vector<double> list;
  for (const std::size_t k : curve)
  {
    const double reach = window * std::abs(values[k / n_sources % values.size()]);
    const double place = sorted[list.size()];
    const auto first =
        std::lower_bound(sorted.begin(), sorted.end(), place - reach) - sorted.begin();
    const auto end = std::upper_bound(sorted.begin(), sorted.end(), place + reach) - sorted.begin();
    const auto mean =
        static_cast<double>(places.empty() ? 0 : (sums[end] - sums[first]) / (end - first));
    list.push_back(std::max({std::sqrt(std::max(mean, square_of(result.values[k]))), result.floor,
                             result.least_share * largest.at(result.kind)[k],
                             std::numeric_limits<double>::min()}));
  }
  return list;
}

std::vector<MeshResults::Change> MeshResults::changes_since(const MeshResults &earlier) const
{
  std::vector<Change> changes(is_solved.size(), {0, ""});
  for (std::size_t start = 0; start < changes.size(); start += values.size() * n_sources)
    for (std::size_t source = 0; source < n_sources; ++source)
    {
      const std::vector<std::size_t> rows = curve(start + source);
      for (std::size_t r = 0; r < results.size(); ++r)
      {
        std::vector<double> sizes = scales(results[r], rows);
        for (std::size_t j = 0; j < rows.size(); ++j)
        {
          SmallVector difference = results[r].values[rows[j]];
          for (std::size_t part = 0; part < difference.size(); ++part)
            difference[part] -= earlier.results[r].values[rows[j]][part];
          sizes[j] = earlier.is_solved[rows[j]] ? std::sqrt(square_of(difference)) / sizes[j] : 0;
        }
        for (std::size_t j = 0; j < rows.size(); ++j)
        {
          // The two curves may cross by chance.
          const bool is_inner = !places.empty() && j > 0 && j + 1 < rows.size();
          const double size =
              std::max(sizes[j], is_inner ? std::min(sizes[j - 1], sizes[j + 1]) : 0);
          if (size > changes[rows[j]].size)
            changes[rows[j]] = {size, results[r].name};
        }
      }
    }
  for (std::size_t k = 0; k < changes.size(); ++k)
    if (!is_solved[k] || !earlier.is_solved[k])
      changes[k].size = NAN;
  return changes;
}
} // namespace infgmres
