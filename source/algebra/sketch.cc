#include "algebra/sketch.h"

#include "algebra/hash.h"
#include "algebra/maps.h"

namespace infgmres
{
Sketch::Sketch(const Epetra_Map &rows)
    : range_map(private_map(std::min(height, rows.NumGlobalElements()))),
      columns(rows.NumMyElements())
{
  for (int i = 0; i < rows.NumMyElements(); ++i)
    columns[i] = static_cast<std::uint32_t>(random_bits(rows.GID(i)));
}

Vector Sketch::operator()(const Vector &v) const
{
  if (v.map().NumGlobalElements() <= height)
    return {range_map, v.gather()};

  // Sum the positive and the negative entries of each row apart, which needs no branch.
  std::vector<double> sums(std::size_t(2) * height * v.n_parts());
  for (int p = 0; p < v.n_parts(); ++p)
  {
    const double *values = v.part(p);
    double *bands = &sums[std::size_t(2) * height * p];
    for (std::size_t i = 0; i < columns.size(); ++i)
      for (int band = 0; band < entries_per_column; ++band)
        bands[2 * band_height * band + ((columns[i] >> (8 * band)) & 0xFF)] += values[i];
  }
  communicator_of(v.map()).sum(sums);

  Vector result(range_map, v.n_parts());
  auto pair = sums.begin();
  for (int p = 0; p < v.n_parts(); ++p)
    for (int row = 0; row < height; ++row, pair += 2)
      result.part(p)[row] = (pair[0] - pair[1]) / 2;
  return result;
}
} // namespace infgmres
