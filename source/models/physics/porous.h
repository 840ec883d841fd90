#pragma once

#include <infgmres/fem/coefficient.h>
#include <infgmres/formula/formula_reader.h>

// Porous materials with a rigid frame, as fluids. The formulas are for exp(-iωt), with mu in hertz.
namespace infgmres
{
/// One over the density, and one over the speed of sound.
struct Fluid
{
  Coefficient lightness;
  Coefficient slowness;
};

/// The fluid in the pores, and what the laws need to know of it.
struct PoreFluid
{
  Fluid fluid;
  double viscosity;
  double heat_capacity_ratio;
  double prandtl_number;
  /// What stands for i.
  Formula i;
};

struct PorousMaterial
{
  Fluid fluid;
  /// Below this frequency its law does not hold.
  double lowest_frequency = 0;
};

/// Read `delany_bazley(σ)`, `miki(σ)` or `jca(σ, φ, α, Λ, Λ')`.
PorousMaterial read_porous_material(const Setting &law, const PoreFluid &pores,
                                    const FormulaReader &formulas);
} // namespace infgmres
