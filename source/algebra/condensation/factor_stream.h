#pragma once

#include "algebra/condensation/dense_front.h"

namespace infgmres
{
/**
 * The columns of L and D of many fronts, stored in the order in which a solve reads them. So the
 * forward pass is one stream from memory, and the backward pass is that stream reversed.
 *
 * A vector has one part, or for complex factors two: the real and the imaginary. The passes take
 * the parts of any number of vectors, one vector after the other, and work in double precision.
 */
template <typename Number>
class FactorStream
{
public:
  /// The doubles that a front takes.
  static std::size_t room_for(int size, int n_pivots);

  /// Drop all fronts, and have at least so much @p room for new ones.
  void clear(std::size_t room);

  /// Add @p n_pivots columns of a front that has eliminated them, from column @p start on.
  void append(const DenseFront<Number> &front, int start, int n_pivots);

  /// Whether a pivot is so small that it may be a rounded zero.
  bool has_tiny_pivot() const;
  int n_negative_pivots() const { return n_negative; }

  /// x ← D⁻¹ L⁻¹ x, where D is 1 for unknowns that no front has eliminated.
  void forward(const std::vector<double *> &parts) const;

  /// x ← L⁻ᵀ x
  void backward(const std::vector<double *> &parts) const;

  struct Shape
  {
    int size;
    int n_pivots;
  };

private:
  template <typename Pass>
  void run(const std::vector<double *> &parts) const;

  void reserve(std::size_t room);

  std::vector<Shape> shapes;
  int largest_size = 0;
  /// Beyond the highest that a front has.
  int n_unknowns = 0;
  double smallest_pivot = INFINITY;
  double largest_pivot = 0;
  int n_negative = 0;
  /// The unknown of each row of each front.
  std::vector<int> unknowns;
  std::shared_ptr<double> numbers;
  std::size_t n_numbers = 0;
  std::size_t capacity = 0;
};
} // namespace infgmres
