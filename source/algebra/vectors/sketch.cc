#include "algebra/vectors/sketch.h"

#include "algebra/vectors/hash.h"
#include "algebra/vectors/maps.h"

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

  // Two parts at a time, as a complex number, cost little more than one. The positive and the
  // negative entries of each row are summed apart, which needs no branch.
  if (parts.size() % 2 == 1)
    parts.push_back(parts.back());
  SmallVector sums(height * parts.size());
  for (std::size_t p = 0; p < parts.size(); p += 2)
  {
    Complex *bands = &sums[height * p];
    for (std::size_t i = 0; i < columns.size(); ++i)
    {
      const Complex value(parts[p].first[i], parts[p + 1].first[i]);
#pragma GCC unroll entries_per_column
      for (int band = 0; band < entries_per_column; ++band)
        bands[2 * band_height * band + ((columns[i] >> (8 * band)) & 0xFF)] += value;
    }
  }
  communicator_of(vectors.front()->map()).sum(sums);

  auto pair = sums.begin();
  for (std::size_t p = 0; p < parts.size(); p += 2)
    for (int row = 0; row < height; ++row, pair += 2)
    {
      const Complex entry = (pair[0] - pair[1]) / 2.0;
      parts[p].second[row] = entry.real();
      parts[p + 1].second[row] = entry.imag();
    }
  return results;
}
} // namespace infgmres
