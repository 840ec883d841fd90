#include "algebra/matrices/fused_products.h"

#include "algebra/matrices/sparse.h"

#include <algorithm>
#include <map>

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

/// The inputs x repeat with the @p period, so that fewer are loaded.
template <std::size_t period, std::size_t... s>
void run_together(const Pattern &pattern, const Stream *streams, std::index_sequence<s...>)
{
  for (int i = 0; i < pattern.n_rows; ++i)
  {
    double sums[sizeof...(s)] = {};
    for (int k = pattern.starts[i]; k < pattern.starts[i + 1]; ++k)
      ((sums[s] += streams[s].values[k] * streams[s % period].x[pattern.columns[k]]), ...);
    ((streams[s].y[i] += sums[s]), ...);
  }
}

/// In passes of at most @p width streams.
template <std::size_t period, std::size_t width = most_streams>
void run(const Pattern &pattern, const Stream *streams, std::size_t count)
{
  for (; count >= width; count -= width, streams += width)
    run_together<period>(pattern, streams, std::make_index_sequence<width>());
  if constexpr (width > 1)
    run<period, width - 1>(pattern, streams, count);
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

  const auto has_same_input = [&](const Product &other) { return other.x == products.front().x; };
  if (!std::all_of(products.begin(), products.end(), has_same_input))
    run<most_streams>(pattern, streams.data(), streams.size());
  else if (products.front().x->n_parts() == 2)
    run<2>(pattern, streams.data(), streams.size());
  else
    run<1>(pattern, streams.data(), streams.size());
}
} // namespace

void add_products(const std::vector<Product> &products)
{
  // In order of appearance, which is the same on all ranks.
  std::vector<std::vector<Product>> groups;
  for (const Product &product : products)
  {
    const Epetra_CrsMatrix &A = *product.A;
    if (product.x->n_parts() == 2)
      product.y->make_complex();
    const auto has_same_graph = [&](const std::vector<Product> &group)
    { return group.front().A->Graph().DataPtr() == A.Graph().DataPtr(); };

    if (!A.StorageOptimized() || A.Exporter() != nullptr)
      product.y->add(1, multiply(A, *product.x));
    else if (const auto group = std::find_if(groups.begin(), groups.end(), has_same_graph);
             group != groups.end())
      group->push_back(product);
    else
      groups.push_back({product});
  }
  for (const std::vector<Product> &group : groups)
    add_on_one_graph(group);
}
} // namespace infgmres
