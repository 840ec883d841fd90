#pragma once

#include "algebra/vectors/vector.h"
#include "fem/discretization/hanging_nodes.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_FECrsGraph.h>

namespace infgmres
{
/**
 * Sums element matrices into sparse matrices that share one pattern, and element vectors into
 * vectors. An element is a list of unknowns that all couple, such as those of a cell or a face.
 *
 * The sums are kept in plain arrays over the unknowns that this rank's elements touch. Where the
 * entries of an element lie in them is looked up once, for all matrices. Only in the
 * end do hanging nodes pass their rows and columns on, and keep just a zero on the diagonal.
 *
 * That is faster than deal.II's sparsity pattern and distribute_local_to_global().
 */
class Accumulator
{
public:
  /// The global indices of this rank's elements, and where each element starts among them.
  struct Elements
  {
    std::vector<int> unknowns;
    std::vector<std::size_t> starts{0};
  };

  Accumulator(const Epetra_Map &rows, Elements elements, const HangingNodes &hanging);

  /// Make @p element the one that add_matrix() and add_vector() refer to.
  void select(std::size_t element);

  /// Add the element matrix @p values, given by rows, to @p sum, which may start empty.
  void add_matrix(const double *values, std::vector<double> &sum);
  void add_vector(const double *values, std::vector<double> &sum) const;

  /// Add up the sums of all ranks. Collective. The matrix is null if nothing was added anywhere.
  std::shared_ptr<Epetra_CrsMatrix> to_matrix(std::vector<double> sum);
  Vector to_vector(const std::vector<double> &sum) const;

private:
  void find_pattern();
  void make_graph(const std::vector<double> &sum);

  /// Call visit(global row, length, global columns, values) for a @p list of rows of @p sum, some
  /// of them in parts.
  template <typename Visit>
  void for_each_row(const std::vector<int> &list, const std::vector<double> &sum,
                    const Visit &visit) const;

  Epetra_Map rows;
  HangingNodes hanging;
  /// The unknowns that this rank touches, in increasing order, and its elements in those numbers.
  Epetra_Map touched;
  Elements elements;
  /// The pattern, once a matrix needs it.
  std::vector<std::size_t> row_starts;
  std::vector<int> columns;

  const int *selected = nullptr;
  std::size_t n_selected = 0;
  /// Of the selected element's entries, once a matrix needs them.
  std::vector<std::size_t> positions;
  /// Where each column is in the row at hand.
  std::vector<std::size_t> slots;

  std::unique_ptr<Epetra_FECrsGraph> graph;
  /// The graph's column for each touched unknown that does not hang.
  std::vector<int> local_columns;
  /// A plain row is this rank's own and has no hanging node, so it can be copied into a matrix.
  std::vector<int> plain_rows;
  std::vector<int> other_rows;
};
} // namespace infgmres
