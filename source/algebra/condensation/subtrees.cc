#include "algebra/condensation/subtrees.h"

#include "algebra/vectors/blas.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace infgmres
{
template <typename Number>
Subtrees<Number>::Subtrees(const LocalPattern &pattern) : pattern(pattern), positions(pattern.size)
{
  std::vector<int> last_listed_by(pattern.size, -1);
  std::vector<int> orphans;
  for (int k = 0; k + 1 < static_cast<int>(pattern.front_starts.size()); ++k)
  {
    Front front{pattern.front_starts[k], pattern.front_starts[k + 1], 0, boundaries.size(), 0};
    const auto list = [&](int unknown)
    {
      if (unknown >= front.end && std::exchange(last_listed_by[unknown], k) != k)
        boundaries.push_back(unknown);
    };
    for (; !orphans.empty() && boundaries[fronts[orphans.back()].boundary_start] < front.end;
         orphans.pop_back())
    {
      const Front &child = fronts[orphans.back()];
      ++front.n_children;
      for (std::size_t i = child.boundary_start; i < child.boundary_end; ++i)
        list(boundaries[i]);
    }
    for (int e = pattern.column_starts[front.first]; e < pattern.column_starts[front.end]; ++e)
      list(pattern.rows[e]);
    std::sort(boundaries.begin() + front.boundary_start, boundaries.end());
    front.boundary_end = boundaries.size();

    const int n_pivots = front.end - front.first;
    const int size = n_pivots + static_cast<int>(front.boundary_end - front.boundary_start);
    room += FactorStream<Number>::room_for(size, n_pivots);
    largest_size = std::max(largest_size, size);
    fronts.push_back(front);
    if (has_parent(front))
      orphans.push_back(k);
  }
}

template <typename Number>
bool Subtrees<Number>::has_parent(const Front &front) const
{
  return front.boundary_start < front.boundary_end &&
         boundaries[front.boundary_start] < pattern.n_own();
}

template <typename Number>
bool Subtrees<Number>::factorize(const std::vector<Number> &values, DenseFront<Number> &dense)
{
  constexpr int few_delays = 32;
  constexpr int least_size_for_threads = 500;
  stream.clear(room);
  waiting.clear();
  finished.clear();

  dense.reserve(largest_size);
  for (const Front &front : fronts)
  {
    const int n_candidates = assemble(front, values, dense) + front.end - front.first;
    const int size = dense.size();
    std::optional<blas::AllCores> threads;
    if (size >= least_size_for_threads)
      threads.emplace();
    const int n_pivots = dense.eliminate(n_candidates);
    const int n_delayed = n_candidates - n_pivots;
    if (n_delayed > few_delays + size / 4)
      return false;

    stream.append(dense, 0, n_pivots);
    if (n_pivots == size)
      continue;
    Complement complement{
        {dense.unknowns().begin() + n_pivots, dense.unknowns().end()}, n_delayed, {}};
    complement.entries.reserve(complement.unknowns.size() * (complement.unknowns.size() + 1) / 2);
    for (int j = n_pivots; j < size; ++j)
      complement.entries.insert(complement.entries.end(), dense.column(j) + j,
                                dense.column(j) + size);
    (has_parent(front) ? waiting : finished).push_back(std::move(complement));
  }
  return true;
}

template <typename Number>
int Subtrees<Number>::assemble(const Front &front, const std::vector<Number> &values,
                               DenseFront<Number> &dense)
{
  // In this order, each child's lower triangle lands in the lower triangle.
  const auto children = waiting.end() - front.n_children;
  scratch.clear();
  for (auto child = children; child != waiting.end(); ++child)
    scratch.insert(scratch.end(), child->unknowns.begin(),
                   child->unknowns.begin() + child->n_delayed);
  const int n_delayed = static_cast<int>(scratch.size());
  for (int j = front.first; j < front.end; ++j)
    scratch.push_back(j);
  scratch.insert(scratch.end(), boundaries.begin() + front.boundary_start,
                 boundaries.begin() + front.boundary_end);
  dense.reset(scratch);
  for (int i = 0; i < dense.size(); ++i)
    positions[scratch[i]] = i;

  for (int j = front.first; j < front.end; ++j)
  {
    Number *const column = dense.column(positions[j]);
    for (int e = pattern.column_starts[j]; e < pattern.column_starts[j + 1]; ++e)
      column[positions[pattern.rows[e]]] += values[e];
  }
  for (auto child = children; child != waiting.end(); ++child)
  {
    std::vector<int> &places = child->unknowns;
    for (int &unknown : places)
      unknown = positions[unknown];
    const Number *entry = child->entries.data();
    for (std::size_t j = 0; j < places.size(); ++j)
    {
      Number *const column = dense.column(places[j]);
      for (std::size_t i = j; i < places.size(); ++i)
        column[places[i]] += *entry++;
    }
  }
  waiting.erase(children, waiting.end());
  return n_delayed;
}

template class Subtrees<float>;
template class Subtrees<double>;
template class Subtrees<std::complex<float>>;
template class Subtrees<std::complex<double>>;
} // namespace infgmres
