#include "algebra/vectors/sketch.h"

#include "algebra/vectors/hash.h"
#include "algebra/vectors/maps.h"
#include "base/process/aligned_array.h"
#include "base/process/instruction_sets.h"

#include <algorithm>

namespace infgmres
{
Sketch::Sketch(const Epetra_BlockMap &rows)
    : range_map(private_map(std::min(height, rows.NumGlobalElements()))),
      columns(rows.NumMyElements())
{
  for (int i = 0; i < rows.NumMyElements(); ++i)
    columns[i] = static_cast<std::uint32_t>(random_bits(rows.GID(i)));
}

std::vector<Vector> Sketch::operator()(const std::vector<const Vector *> &vectors) const
{
  std::vector<Vector> results;
  std::vector<std::pair<const double *, double *>> parts;
  for (const Vector *v : vectors)
    if (v->map().NumGlobalElements() <= height)
      results.emplace_back(range_map, v->gather());
    else
    {
      Vector &result = results.emplace_back(range_map, v->n_parts());
      for (int p = 0; p < v->n_parts(); ++p)
        parts.emplace_back(v->part(p), result.part(p));
    }
  if (parts.empty())
    return results;

  // Four parts at a time cost little more than one. The positive and the negative entries of each
  // row are summed apart, which needs no branch.
  constexpr std::size_t lanes = 4;
  using Lanes [[gnu::vector_size(lanes * sizeof(double))]] = double;
  struct alignas(sizeof(Lanes)) Sum
  {
    Lanes entries;
  };
  std::vector<double> numbers;
  for (std::size_t first = 0; first < parts.size(); first += lanes)
  {
    const auto part = [&](std::size_t lane)
    { return parts[std::min(first + lane, parts.size() - 1)].first; };
    constexpr std::size_t n_sums = std::size_t(2) * height;
    AlignedArray<Sum> sums(n_sums);
    with_fma(
        [a = part(0), b = part(1), c = part(2), d = part(3), bands = sums.data(),
         n = columns.size(), bytes = columns.data()]
        {
          for (std::size_t i = 0; i < n; ++i)
          {
            const Lanes value{a[i], b[i], c[i], d[i]};
            const std::uint32_t column = bytes[i];
#pragma GCC unroll entries_per_column
            for (int band = 0; band < entries_per_column; ++band)
              bands[2 * band_height * band + ((column >> (8 * band)) & 0xFF)].entries += value;
          }
        });
    for (std::size_t lane = 0; lane < std::min(lanes, parts.size() - first); ++lane)
      for (std::size_t k = 0; k < n_sums; k += 2)
        numbers.push_back((sums[k].entries[lane] - sums[k + 1].entries[lane]) / 2);
  }
  communicator_of(vectors.front()->map()).sum(numbers);
  for (std::size_t p = 0; p < parts.size(); ++p)
    std::copy_n(&numbers[p * height], height, parts[p].second);
  return results;
}
} // namespace infgmres
