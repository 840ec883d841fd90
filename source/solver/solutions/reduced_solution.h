#pragma once

#include "algebra/matrices/dense.h"
#include "algebra/scaling/scaling.h"
#include "algebra/vectors/basis.h"

#include <array>

namespace infgmres
{
/// The coordinates of x at one value, and of what shows its accuracy. Each has a column for each
/// source.
struct Trial
{
  /// One step can gain next to nothing, as when A is even in t. And two differences seldom vanish
  /// together.
  static constexpr std::array<std::size_t, 2> steps_back{2, 4};

  SmallMatrix coordinates;
  /// For a random right-hand side in place of b, which is as large as b after scaling.
  SmallMatrix noise_response;
  /// As they were so many steps back. There are none if the basis spans everything.
  std::vector<SmallMatrix> earlier;
};

/// x(mu) = Z y(mu), for some of the sources.
class ReducedSolution
{
public:
  ReducedSolution(std::vector<std::size_t> sources, Scaling scaling)
      : own_sources(std::move(sources)), own_scaling(std::move(scaling))
  {
  }
  virtual ~ReducedSolution() = default;

  const std::vector<std::size_t> &sources() const { return own_sources; }

  /// That in which its accuracy is judged.
  const Scaling &scaling() const { return own_scaling; }

  /// Z. It may gain columns, but those that it has never change.
  virtual const Basis &basis() const = 0;

  /// In its own inner product.
  virtual bool basis_is_orthonormal() const = 0;

  /// The number of columns of Z that y(mu) uses.
  virtual std::size_t size() const { return basis().size(); }

  /// y(mu), with no communication and no O(n) work.
  virtual SmallVector coordinates(const SweepPoint &point, std::size_t source) const = 0;

  /// Likewise. @p load_sizes has ‖R b(mu)‖ for each source.
  virtual Trial trial(const SweepPoint &point, const std::vector<double> &load_sizes,
                      bool with_earlier) const = 0;

  /// Say that the trials at these @p points come next.
  virtual void prepare_for(const std::vector<SweepPoint> & /*points*/, bool /*with_earlier*/) const
  {
  }

  /// Whether y is any good for this @p combination.
  virtual bool serves(const Combination & /*combination*/) const { return true; }

  /// What tells the solutions that share a basis from all others.
  virtual const void *basis_identity() const { return this; }

  /// Say that Z will not be needed for a while.
  virtual void set_aside() const {}

  /// x(mu). Collective.
  Vector evaluate(const SweepPoint &point, std::size_t source) const;

  /// Its y, the same on all ranks. Collective.
  SmallVector agreed_coordinates(const SweepPoint &point, std::size_t source) const;

private:
  std::vector<std::size_t> own_sources;
  Scaling own_scaling;
};

/// y for each of the @p points and each source. The ranks share the work. Collective.
std::vector<SmallVector> coordinates_at(const ReducedSolution &solution,
                                        const std::vector<SweepPoint> &points);
} // namespace infgmres
