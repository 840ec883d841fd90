#pragma once

#include "solver/problem/workspace.h"
#include "solver/values/band.h"
#include "solver/values/values.h"

namespace infgmres
{
/// A resonance with its vector.
struct Mode
{
  Resonance resonance;
  std::optional<Vector> vector;
};

/// Where the resonances of a sweep are looked for, at one combination of its parameters.
struct Neighborhood
{
  Neighborhood(const SweepProblem &problem, Combination parameters);

  /// Whether @p mu is nearer to the band than the margin.
  bool contains(Complex mu) const { return band.distance_to(mu) < margin; }

  /// Whether @p mu is the image at negative mu that each resonance has beside a positive band.
  bool is_mirror_image(Complex mu) const;

  /// Points all over it, out to its rim.
  std::vector<Complex> samples() const;

  Combination parameters;
  Band band;
  double margin;
  bool is_positive;
};

/// So many points stand for a circle. This is number @p k on the unit circle.
constexpr int circle_points = 64;
Complex on_circle(int k);

/// Whether @p function has no pole and no branch cut in @p disc.
bool is_analytic_in(const Disc &disc, const Formula &function, const Combination &parameters);

/// ‖A v‖ / Σ |f_j| ‖A_j v‖ at @p point, and A v.
std::pair<double, Vector> null_residual(const System &system, const SweepPoint &point,
                                        const Vector &v);
/// The same, given the @p products A_j v.
std::pair<double, Vector> null_residual(const System &system, const SweepPoint &point,
                                        const Vector &v, const std::vector<Vector> &products);

/// Whether A(0) stores no energy in @p v, up to rounding.
bool is_rigid(const System &system, const Combination &parameters, const Vector &v);

/// A root of Σ f_j(mu) d_j by Newton's method from @p point, if there is one within @p reach.
std::optional<Complex> root_of(const SweepProblem &problem, const SmallVector &d, SweepPoint point,
                               double reach);
} // namespace infgmres
