#include "algebra/condensation/factor_stream.h"

#include "algebra/condensation/block_walk.h"
#include "algebra/condensation/vector_walk.h"
#include "algebra/factors/sparse_factors.h"
#include "base/process/aligned_array.h"
#include "base/process/instruction_sets.h"
#include "base/process/machine.h"

#include <algorithm>

namespace infgmres
{
using tiles::edge;
using tiles::n_tiles_for;
using tiles::Tile;

namespace
{
template <typename Pass, typename Walk, typename Shape>
void walk_over(Walk &walk, const std::vector<Shape> &shapes)
{
  for (std::size_t k = 0; k < shapes.size(); ++k)
  {
    const Shape &shape = shapes[Pass::is_reversed ? shapes.size() - 1 - k : k];
    walk.front(shape.size, shape.n_pivots);
  }
}
} // namespace

template <typename Number>
std::size_t FactorStream<Number>::room_for(int size, int n_pivots)
{
  std::size_t room = 0;
  for (int j = 0; j < n_pivots; j += edge)
    room += std::size_t(n_tiles_for(size - j)) * std::min(edge, n_pivots - j);
  return room * (sizeof(Tile<Number>) / sizeof(double));
}

template <typename Number>
void FactorStream<Number>::clear(std::size_t room)
{
  shapes.clear();
  unknowns.clear();
  n_unknowns = 0;
  n_numbers = 0;
  smallest_pivot = INFINITY;
  largest_pivot = 0;
  n_negative = 0;
  reserve(room);
}

template <typename Number>
bool FactorStream<Number>::has_tiny_pivot() const
{
  return is_tiny_pivot(smallest_pivot, largest_pivot);
}

template <typename Number>
void FactorStream<Number>::reserve(std::size_t room)
{
  if (room <= capacity)
    return;
  // What is never written takes no memory, and leaves room for pivots that are delayed.
  capacity = room + room / 8;
  std::shared_ptr<double> larger = allocate_long_array(capacity);
  std::copy_n(numbers.get(), n_numbers, larger.get());
  numbers = std::move(larger);
}

template <typename Number>
void FactorStream<Number>::append(const DenseFront<Number> &front, int start, int n_pivots)
{
  const int size = front.size() - start;
  const auto column = [&](int j) { return front.column(start + j) + start; };
  if (n_pivots == 0)
    return;
  shapes.push_back({size, n_pivots});
  largest_size = std::max(largest_size, size);
  for (int j = 0; j < n_pivots; ++j)
  {
    smallest_pivot = std::min(smallest_pivot, rough_size(column(j)[j]));
    largest_pivot = std::max(largest_pivot, rough_size(column(j)[j]));
    n_negative += std::real(column(j)[j]) < 0 ? 1 : 0;
  }
  unknowns.insert(unknowns.end(), front.unknowns().begin() + start, front.unknowns().end());
  n_unknowns = std::max(n_unknowns, 1 + *std::max_element(unknowns.end() - size, unknowns.end()));
  const std::size_t room = room_for(size, n_pivots);
  reserve(n_numbers + room);
  auto *next = reinterpret_cast<Tile<Number> *>(numbers.get() + n_numbers);
  n_numbers += room;

  for (int first = 0; first < n_pivots; first += edge)
    for (int i = first; i < size; i += edge)
      for (int j = first; j < std::min(first + edge, n_pivots); ++j, ++next)
      {
        const Number *const from = column(j) + i;
        if (i + edge <= size)
#pragma GCC unroll edge
          for (int lane = 0; lane < edge; ++lane)
            next->set(lane, from[lane]);
        else
          for (int lane = 0; lane < edge; ++lane)
            next->set(lane, i + lane < size ? from[lane] : Number());
        if (i == first)
          next->set(j - first, RealOf<Number>(1) / from[j - first]);
      }
}

template <typename Number>
template <typename Pass>
void FactorStream<Number>::run(const std::vector<double *> &parts) const
{
  const tiles::Cursor<Number> start{
      reinterpret_cast<const Tile<Number> *>(numbers.get() + (Pass::is_reversed ? n_numbers : 0)),
      unknowns.data() + (Pass::is_reversed ? unknowns.size() : 0)};
  constexpr std::size_t n_parts = parts_of<Number>;
  constexpr std::size_t least_block = 3;
  using Block = tiles::Block<n_parts>;
  auto first = parts.begin();
  while (std::size_t(parts.end() - first) >= least_block * n_parts)
  {
    const std::size_t count = std::min<std::size_t>(parts.end() - first, Block::width * n_parts);
    AlignedArray<Block> x(n_unknowns);
    for (int i = 0; i < n_unknowns; ++i)
      for (std::size_t p = 0; p < count; ++p)
        x[i].part[p % n_parts][p / n_parts] = first[p][i];
    tiles::BlockWalk<Pass, Number> walk(start, x.data());
    with_widest_vectors([&] { walk_over<Pass>(walk, shapes); });
    for (int i = 0; i < n_unknowns; ++i)
      for (std::size_t p = 0; p < count; ++p)
        first[p][i] = x[i].part[p % n_parts][p / n_parts];
    first += count;
  }
  if (const std::vector<double *> others(first, parts.end()); !others.empty())
  {
    tiles::VectorWalk<Pass, Number> walk(start, others, largest_size);
    with_fma([&] { walk_over<Pass>(walk, shapes); });
  }
}

template <typename Number>
void FactorStream<Number>::forward(const std::vector<double *> &parts) const
{
  run<tiles::Forward>(parts);
}

template <typename Number>
void FactorStream<Number>::backward(const std::vector<double *> &parts) const
{
  run<tiles::Backward>(parts);
}

template class FactorStream<float>;
template class FactorStream<double>;
template class FactorStream<std::complex<float>>;
template class FactorStream<std::complex<double>>;
} // namespace infgmres
