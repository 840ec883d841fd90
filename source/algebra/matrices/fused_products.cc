#include "algebra/matrices/fused_products.h"

#include "algebra/matrices/sparse.h"
#include "base/process/aligned_array.h"
#include "base/process/instruction_sets.h"
#include "base/spread.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>

namespace infgmres
{
namespace
{
/// A real product, with x in the order of the column map.
struct Stream
{
  const double *values;
  const double *x;
  double *y;
};

struct Pattern
{
  int n_rows = 0;
  int *starts = nullptr;
  int *columns = nullptr;
};

/// The most streams whose pointers fit in the registers.
constexpr std::size_t most_streams = 6;

template <std::size_t... s>
void run_together(const Pattern &pattern, const Stream *streams, std::index_sequence<s...>)
{
  for (int i = 0; i < pattern.n_rows; ++i)
  {
    if (pattern.starts[i] == pattern.starts[i + 1])
      continue;
    double sums[sizeof...(s)] = {};
    for (int k = pattern.starts[i]; k < pattern.starts[i + 1]; ++k)
      ((sums[s] += streams[s].values[k] * streams[s].x[pattern.columns[k]]), ...);
    ((streams[s].y[i] += sums[s]), ...);
  }
}

/// In passes of at most @p width streams.
template <std::size_t width = most_streams>
void run(const Pattern &pattern, const Stream *streams, std::size_t count)
{
  for (; count >= width; count -= width, streams += width)
    run_together(pattern, streams, std::make_index_sequence<width>());
  if constexpr (width > 1)
    run<width - 1>(pattern, streams, count);
}

void add_on_one_graph(const std::vector<Product> &products)
{
  const Epetra_CrsMatrix &first = *products.front().A;
  Pattern pattern{first.NumMyRows()};
  std::map<const Vector *, Vector> ghosted;
  std::vector<Stream> streams;
  for (const auto &[A, x, y] : products)
  {
    if (first.Importer() != nullptr && ghosted.count(x) == 0)
      ghosted.emplace(x, on_columns(first, *x));
    const Vector &input = first.Importer() != nullptr ? ghosted.at(x) : *x;
    double *values = nullptr;
    A->ExtractCrsDataPointers(pattern.starts, pattern.columns, values);
    for (int p = 0; p < input.n_parts(); ++p)
      streams.push_back({values, input.part(p), y->part(p)});
  }

  run(pattern, streams.data(), streams.size());
}

/// The entries of one row of several real vectors.
template <int lanes>
struct alignas(sizeof(double) * lanes) RowOfLanes
{
  using Lanes [[gnu::vector_size(lanes * sizeof(double))]] = double;
  Lanes entries;
};

/// A matrix, and where its products with those vectors go. An idle lane has a null pointer.
template <int lanes>
struct LaneStream
{
  const double *values;
  std::array<double *, lanes> y;
};

template <int lanes, std::size_t... s>
void run_lanes_together(const Pattern &pattern, const RowOfLanes<lanes> *x,
                        const LaneStream<lanes> *streams, std::index_sequence<s...>)
{
  using Lanes = typename RowOfLanes<lanes>::Lanes;
  const auto store = [](const Lanes &sums, const LaneStream<lanes> &stream, int i)
  {
#pragma GCC unroll 8
    for (int lane = 0; lane < lanes; ++lane)
      if (stream.y[lane] != nullptr)
        stream.y[lane][i] = sums[lane];
  };
  // Each addition waits for the one before, so few streams have several sums each.
  constexpr int depth = sizeof...(s) == 1 ? 3 : sizeof...(s) == 2 ? 2 : 1;
  const int *const columns = pattern.columns;
  for (int i = 0; i < pattern.n_rows; ++i)
  {
    Lanes sums[depth][sizeof...(s)] = {};
    const int end = pattern.starts[i + 1];
    int k = pattern.starts[i];
    for (; k + depth <= end; k += depth)
#pragma GCC unroll 3
      for (int d = 0; d < depth; ++d)
        ((sums[d][s] += streams[s].values[k + d] * x[columns[k + d]].entries), ...);
    for (; k < end; ++k)
      ((sums[0][s] += streams[s].values[k] * x[columns[k]].entries), ...);
#pragma GCC unroll 3
    for (int d = 1; d < depth; ++d)
      ((sums[0][s] += sums[d][s]), ...);
    (store(sums[0][s], streams[s], i), ...);
  }
}

template <std::size_t width = most_streams, int lanes>
void run_lanes(const Pattern &pattern, const RowOfLanes<lanes> *x, const LaneStream<lanes> *streams,
               std::size_t count)
{
  for (; count >= width; count -= width, streams += width)
    run_lanes_together(pattern, x, streams, std::make_index_sequence<width>());
  if constexpr (width > 1)
    run_lanes<width - 1>(pattern, x, streams, count);
}

/// Overwrite the @p results of the matrices whose numbers are in @p group.
template <int lanes>
void multiply_on_one_graph(const std::vector<const Epetra_CrsMatrix *> &matrices,
                           const std::vector<std::size_t> &group,
                           const std::vector<const Vector *> &vectors,
                           std::vector<std::vector<Vector>> &results)
{
  const Epetra_CrsMatrix &first = *matrices[group.front()];
  Pattern pattern{first.NumMyRows()};
  std::vector<LaneStream<lanes>> streams;
  for (const std::size_t j : group)
  {
    double *values = nullptr;
    matrices[j]->ExtractCrsDataPointers(pattern.starts, pattern.columns, values);
    streams.push_back({values, {}});
  }

  const std::size_t n_columns = first.NumMyCols();
  AlignedArray<RowOfLanes<lanes>> x(n_columns);
  int lane = 0;
  const auto flush = [&]
  {
    with_widest_vectors([&] { run_lanes(pattern, x.data(), streams.data(), streams.size()); });
    for (LaneStream<lanes> &stream : streams)
      stream.y = {};
    lane = 0;
  };
  for (std::size_t k = 0; k < vectors.size(); ++k)
  {
    const std::optional<Vector> ghosted =
        first.Importer() != nullptr ? std::optional(on_columns(first, *vectors[k])) : std::nullopt;
    const Vector &input = ghosted ? *ghosted : *vectors[k];
    for (int p = 0; p < input.n_parts(); ++p)
    {
      const double *const part = input.part(p);
      for (std::size_t c = 0; c < n_columns; ++c)
        x[c].entries[lane] = part[c];
      for (std::size_t s = 0; s < group.size(); ++s)
        streams[s].y[lane] = results[k][group[s]].part(p);
      if (++lane == lanes)
        flush();
    }
  }
  if (lane > 0)
    flush();
}

bool has_plain_storage(const Epetra_CrsMatrix &A)
{
  return A.StorageOptimized() && A.Exporter() == nullptr;
}

/// The numbers of those with plain storage, by their graphs. The order is the same on all ranks.
std::vector<std::vector<std::size_t>>
grouped_by_graph(const std::vector<const Epetra_CrsMatrix *> &matrices)
{
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t j = 0; j < matrices.size(); ++j)
    if (has_plain_storage(*matrices[j]))
    {
      const auto has_same_graph = [&](const std::vector<std::size_t> &group)
      { return matrices[group.front()]->Graph().DataPtr() == matrices[j]->Graph().DataPtr(); };
      const auto group = std::find_if(groups.begin(), groups.end(), has_same_graph);
      (group == groups.end() ? groups.emplace_back() : *group).push_back(j);
    }
  return groups;
}
} // namespace

void add_products(const std::vector<Product> &products)
{
  std::vector<const Epetra_CrsMatrix *> matrices;
  for (const auto &[A, x, y] : products)
  {
    matrices.push_back(A);
    if (x->n_parts() == 2)
      y->make_complex();
    if (!has_plain_storage(*A))
      y->add(1, multiply(*A, *x));
  }
  for (const std::vector<std::size_t> &group : grouped_by_graph(matrices))
    add_on_one_graph(entries_at(products, group));
}

std::vector<std::vector<Vector>> all_products(const std::vector<const Epetra_CrsMatrix *> &matrices,
                                              const std::vector<const Vector *> &vectors)
{
  std::vector<std::vector<Vector>> results(vectors.size());
  for (std::size_t k = 0; k < vectors.size(); ++k)
    for (const Epetra_CrsMatrix *A : matrices)
      results[k].push_back(has_plain_storage(*A)
                               ? Vector::unset(A->RangeMap(), vectors[k]->n_parts())
                               : multiply(*A, *vectors[k]));
  int n_parts = 0;
  for (const Vector *v : vectors)
    n_parts += v->n_parts();
  const auto multiply_group =
      n_parts > 4 && vector_width() == 8 ? multiply_on_one_graph<8> : multiply_on_one_graph<4>;
  for (const std::vector<std::size_t> &group : grouped_by_graph(matrices))
    multiply_group(matrices, group, vectors, results);
  return results;
}
} // namespace infgmres
