#include "fem/assembly/accumulator.h"

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"

#include <Epetra_FECrsMatrix.h>

#include <Epetra_FEVector.h>
#include <algorithm>
#include <numeric>
#include <utility>

namespace infgmres
{
Accumulator::Accumulator(const Epetra_Map &rows, Elements elements, const HangingNodes &hanging)
    : rows(rows), hanging(hanging),
      touched(overlapping_map(elements.unknowns, communicator_of(rows))),
      elements(std::move(elements)), slots(touched.NumMyElements())
{
  for (int &unknown : this->elements.unknowns)
    unknown = touched.LID(unknown);
}

void Accumulator::find_pattern()
{
  if (!row_starts.empty())
    return;
  // First the elements that each unknown is in, then for each unknown the union of those.
  std::vector<std::size_t> starts(touched.NumMyElements() + 1);
  for (const int unknown : elements.unknowns)
    ++starts[unknown];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::size_t> neighbors(elements.unknowns.size());
  for (std::size_t e = 0; e + 1 < elements.starts.size(); ++e)
    for (std::size_t k = elements.starts[e]; k < elements.starts[e + 1]; ++k)
      neighbors[--starts[elements.unknowns[k]]] = e;

  row_starts = {0};
  std::vector<int> last_row_of(touched.NumMyElements(), -1);
  for (int i = 0; i < touched.NumMyElements(); ++i)
  {
    for (std::size_t k = starts[i]; k < starts[i + 1]; ++k)
      for (std::size_t j = elements.starts[neighbors[k]]; j < elements.starts[neighbors[k] + 1];
           ++j)
        if (std::exchange(last_row_of[elements.unknowns[j]], i) != i)
          columns.push_back(elements.unknowns[j]);
    std::sort(columns.data() + row_starts.back(), columns.data() + columns.size());
    row_starts.push_back(columns.size());
  }
}

void Accumulator::select(std::size_t element)
{
  selected = elements.unknowns.data() + elements.starts[element];
  n_selected = elements.starts[element + 1] - elements.starts[element];
  positions.clear();
}

void Accumulator::add_matrix(const double *values, std::vector<double> &sum)
{
  find_pattern();
  if (positions.empty())
  {
    positions.resize(n_selected * n_selected);
    auto position = positions.begin();
    for (std::size_t i = 0; i < n_selected; ++i)
    {
      for (std::size_t k = row_starts[selected[i]]; k < row_starts[selected[i] + 1]; ++k)
        slots[columns[k]] = k;
      for (std::size_t j = 0; j < n_selected; ++j)
        *position++ = slots[selected[j]];
    }
  }
  sum.resize(columns.size());
  for (const std::size_t position : positions)
    sum[position] += *values++;
}

void Accumulator::add_vector(const double *values, std::vector<double> &sum) const
{
  sum.resize(touched.NumMyElements());
  for (std::size_t i = 0; i < n_selected; ++i)
    sum[selected[i]] += values[i];
}

Vector Accumulator::to_vector(const std::vector<double> &sum) const
{
  Epetra_FEVector result(rows);
  for (int i = 0; i < static_cast<int>(sum.size()); ++i)
    hanging.expand(touched.GID(i),
                   [&](int row, double weight)
                   {
                     const double value = weight * sum[i];
                     result.SumIntoGlobalValues(1, &row, &value);
                   });
  result.GlobalAssemble();
  return Vector(result);
}

template <typename Visit>
void Accumulator::for_each_row(const std::vector<int> &list, const std::vector<double> &sum,
                               const Visit &visit) const
{
  const int *global = touched.MyGlobalElements();
  std::vector<int> indices;
  std::vector<double> values;
  for (const int i : list)
  {
    hanging.expand(global[i],
                   [&](int row, double row_weight)
                   {
                     indices.clear();
                     values.clear();
                     for (std::size_t k = row_starts[i]; k < row_starts[i + 1]; ++k)
                       hanging.expand(global[columns[k]],
                                      [&](int column, double weight)
                                      {
                                        indices.push_back(column);
                                        values.push_back(row_weight * weight * sum[k]);
                                      });
                     visit(row, static_cast<int>(indices.size()), indices.data(), values.data());
                   });
    if (int node = global[i]; hanging.has(node))
      visit(node, 1, &node, std::array{0.0}.data());
  }
}

void Accumulator::make_graph(const std::vector<double> &sum)
{
  std::vector<int> lengths(rows.NumMyElements() + 1);
  for (int i = 0; i < touched.NumMyElements(); ++i)
    if (const int own = rows.LID(touched.GID(i)); own >= 0)
      lengths[own] = static_cast<int>(row_starts[i + 1] - row_starts[i]);

  std::vector<int> all(touched.NumMyElements());
  std::iota(all.begin(), all.end(), 0);
  graph = std::make_unique<Epetra_FECrsGraph>(Copy, rows, lengths.data());
  for_each_row(all, sum,
               [&](int row, int length, int *indices, const double *)
               { graph->InsertGlobalIndices(1, &row, length, indices); });
  graph->GlobalAssemble();

  for (const int i : all)
    local_columns.push_back(hanging.has(touched.GID(i)) ? -1 : graph->LCID(touched.GID(i)));
  for (const int i : all)
  {
    const bool is_plain =
        rows.MyGID(touched.GID(i)) &&
        std::all_of(columns.data() + row_starts[i], columns.data() + row_starts[i + 1],
                    [&](int column) { return local_columns[column] >= 0; });
    (is_plain ? plain_rows : other_rows).push_back(i);
  }
  slots.resize(std::max<std::size_t>(slots.size(), graph->NumMyCols()));
}

std::shared_ptr<Epetra_CrsMatrix> Accumulator::to_matrix(std::vector<double> sum)
{
  if (communicator_of(rows).all(sum.empty()))
    return nullptr;
  find_pattern();
  sum.resize(columns.size());
  if (!graph)
    make_graph(sum);
  auto matrix =
      std::make_shared<Epetra_FECrsMatrix>(Copy, static_cast<const Epetra_CrsGraph &>(*graph));
  for (const int i : plain_rows)
  {
    const Row row(*matrix, rows.LID(touched.GID(i)));
    for (int k = 0; k < row.size; ++k)
      slots[row.columns[k]] = k;
    for (std::size_t k = row_starts[i]; k < row_starts[i + 1]; ++k)
      row.values[slots[local_columns[columns[k]]]] = sum[k];
  }
  for_each_row(other_rows, sum,
               [&](int row, int length, int *indices, const double *values)
               { matrix->SumIntoGlobalValues(row, length, values, indices); });
  matrix->GlobalAssemble();
  return matrix;
}
} // namespace infgmres
