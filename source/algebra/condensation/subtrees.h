#pragma once

#include "algebra/condensation/factor_stream.h"

namespace infgmres
{
/**
 * One rank's share of a symmetric matrix. Its own unknowns come first, in their order of
 * elimination, and the rest after them.
 */
struct LocalPattern
{
  int size = 0;

  /// The lower triangle: column j has the entries from `column_starts[j]` up to the next start.
  std::vector<int> column_starts;
  std::vector<int> rows;

  /// The first unknown of each front, and of the rest.
  std::vector<int> front_starts;

  int n_own() const { return front_starts.back(); }
};

/**
 * Eliminates a rank's own unknowns by multifrontal LDLᵀ, without communication. An unknown that
 * makes no stable pivot is delayed to the next front up, and from the last one to the rest.
 */
template <typename Number>
class Subtrees
{
public:
  /// The Schur complement of a front. Its @p n_delayed unknowns come before its boundary.
  struct Complement
  {
    std::vector<int> unknowns;
    int n_delayed;
    /// The lower triangle, by columns.
    std::vector<Number> entries;
  };

  /// @p pattern must outlive this.
  explicit Subtrees(const LocalPattern &pattern);

  /**
   * With the @p values of the pattern's entries, and a @p dense front to work in. Returns false if
   * it gives up, because so many pivots are delayed that the fronts outgrow their plan.
   */
  bool factorize(const std::vector<Number> &values, DenseFront<Number> &dense);

  /// What the subtrees add to the matrix of the rest.
  std::vector<Complement> take_complements() { return std::move(finished); }

  const FactorStream<Number> &factors() const { return stream; }

private:
  struct Front
  {
    int first;
    int end;
    int n_children;
    /// Where its sorted boundary is, among those of all.
    std::size_t boundary_start;
    std::size_t boundary_end;
  };

  /// Whether the complement of @p front goes to another front, and not to the rest.
  bool has_parent(const Front &front) const;

  /// Returns the number of delayed unknowns that it has taken over from its children.
  int assemble(const Front &front, const std::vector<Number> &values, DenseFront<Number> &dense);

  const LocalPattern &pattern;
  std::vector<Front> fronts;
  std::vector<int> boundaries;
  /// For the factors and of the fronts, if no pivot is delayed.
  std::size_t room = 0;
  int largest_size = 0;

  /// The complements that wait for their parents, and those that have none.
  std::vector<Complement> waiting;
  std::vector<Complement> finished;
  /// Of each unknown in the current front.
  std::vector<int> positions;
  std::vector<int> scratch;

  FactorStream<Number> stream;
};
} // namespace infgmres
