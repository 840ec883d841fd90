#include "algebra/matrices/sparse.h"
#include "algebra/scaling/scales.h"

#include <utility>

namespace infgmres
{
using namespace scales;

SplitForm::Matrix test_matrix(const Scaling &scaling, const System &system,
                              const std::vector<double> &magnitudes)
{
  // A projection bears more than a norm does, and gains by keeping the symmetry of A.
  constexpr double harmless_test_spread = 1024;
  const Epetra_Map &rows = system.rows();
  double n_diagonals = 0;
  for (int i = 0; i < rows.NumMyElements(); ++i)
    n_diagonals += system.sparse_part().has_diagonal(i) ? 1 : 0;
  const bool is_shuffled = !system.is_symmetric() &&
                           2 * system.communicator().sum(n_diagonals) < rows.NumGlobalElements();
  if (!is_shuffled && !scaling.rows && !scaling.columns)
    return nullptr;

  const Vector r = or_ones(scaling.rows, rows);
  const Vector c = or_ones(scaling.columns, rows);
  Vector ratios = r;
  ratios.divide_entries(c);
  if (!is_shuffled)
  {
    // Only the equations that stand out, as one with a penalty does, are tested differently. The
    // others keep their symmetry.
    const double usual = std::ldexp(1.0, Histogram(ratios).quantile(0.5));
    ratios = transformed(
        std::move(ratios), [&](double ratio)
        { return std::max(ratio / usual, usual / ratio) <= harmless_test_spread ? usual : ratio; });
    if (spread_of(ratios) == 1)
      return nullptr;
  }
  std::vector<Entry> entries(rows.NumMyElements());
  for (int i = 0; i < rows.NumMyElements(); ++i)
    entries[i] = {rows.GID(i), rows.GID(i), ratios[i].real()};

  // A shuffled equation belongs to the unknown of its largest entry.
  std::vector<double> largest(entries.size());
  for (std::size_t j = 0; is_shuffled && j < magnitudes.size(); ++j)
    if (!system.terms()[j].right_factor)
    {
      const Epetra_CrsMatrix &matrix = *system.terms()[j].matrix;
      const Vector scales = on_columns(matrix, c);
      for (int i = 0; i < rows.NumMyElements(); ++i)
      {
        const Row row(matrix, i);
        for (int k = 0; k < row.size; ++k)
        {
          const double scale = scales[row.columns[k]].real();
          if (const double size = magnitudes[j] * std::abs(row.values[k]) * scale;
              size > largest[i])
          {
            largest[i] = size;
            entries[i] = {rows.GID(i), matrix.GCID(row.columns[k]), r[i].real() / scale};
          }
        }
      }
    }
  return make_matrix(rows, rows, entries);
}

} // namespace infgmres
