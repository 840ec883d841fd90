#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"
#include "support/checks.h"
#include "support/dense.h"

#include <set>

namespace infgmres::test
{
namespace
{
/// Consecutive runs, all on rank 0, or dealt out in turn.
Epetra_Map map_of_kind(unsigned int kind, int size)
{
  const Communicator world;
  std::vector<int> own;
  for (int i = world.rank(); i < size; i += world.size())
    own.push_back(i);
  return kind == 0   ? even_map(size, world)
         : kind == 1 ? root_map(size, world)
                     : overlapping_map(own, world);
}
} // namespace

TEST(MakeMatrix, SumsEntriesInAnyOrderOnAnyMaps)
{
  std::mt19937 generator(1);
  for (unsigned int trial = 0; trial < 90; ++trial)
  {
    SCOPED_TRACE(trial);
    const int m = 1 + static_cast<int>(generator() % 12);
    const bool is_square = trial % 2 == 0;
    const int n = is_square ? m : 1 + static_cast<int>(generator() % 12);
    const Epetra_Map rows = map_of_kind(trial % 3, m);
    const Epetra_Map columns = is_square ? rows : map_of_kind(trial / 3 % 3, n);

    Dense A(m, n);
    std::vector<Entry> entries(trial / 2);
    std::set<std::pair<int, int>> places;
    for (Entry &entry : entries)
    {
      entry = {static_cast<int>(generator() % m), static_cast<int>(generator() % n),
               static_cast<double>(1 + generator() % 9)};
      A(entry.row, entry.column) += entry.value;
      places.emplace(entry.row, entry.column);
    }
    const auto matrix = make_matrix(rows, columns, entries);
    EXPECT_EQ(matrix->NumGlobalNonzeros(), static_cast<int>(places.size()));

    const Dense x = Dense::random(n, 1, generator);
    const Dense y = Dense::random(m, 1, generator);
    const Vector right = multiply(*matrix, Vector(columns, x.entries));
    const Vector left = multiply_transposed(*matrix, Vector(rows, y.entries));
    EXPECT_LT((as_column(right.gather()) - A * x).norm(), 1e-12);
    EXPECT_LT((as_column(left.gather()) - A.transposed() * y).norm(), 1e-12);
    if (!is_square)
      continue;
    Epetra_Vector diagonal(rows);
    matrix->ExtractDiagonalCopy(diagonal);
    for (int i = 0; i < rows.NumMyElements(); ++i)
      EXPECT_EQ(diagonal[i], A(rows.GID(i), rows.GID(i)).real());
  }
}
} // namespace infgmres::test
