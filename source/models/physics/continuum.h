#pragma once

#include "material.h"

// The laws of the cells of a solid.
namespace infgmres
{
struct Continuum
{
  /**
   * (σ(u), ε(v)) - (ρ ω² u, v), where @p inertia is ρ ω². About an axis, ε has the hoop strain
   * u_x/x too. In a layer, each derivative along an axis is divided by its one of the @p stretches.
   */
  Law equations(const Coefficient &inertia, const std::array<Formula, 3> &stretches) const;

  Law stress(unsigned int n_rows) const;

  /// The most of λ/G that acts on all of the dilatation. Beyond it, the rest acts on a projection.
  static constexpr double most_plain_ratio = 24;

  Material material;
  Ids regions;
  unsigned int dimension;
  bool has_axis;
  bool is_plane_stress;
};
} // namespace infgmres
