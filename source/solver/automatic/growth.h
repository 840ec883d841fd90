#pragma once

#include "solver/accuracy/stopping_rule.h"
#include "solver/automatic/real_shift.h"
#include "solver/resonances/quick_resonances.h"

namespace infgmres
{
/// A way to add columns to a basis, with the factors at hand.
class Growth
{
public:
  virtual ~Growth() = default;

  /// Returns the solves that it took for each source. May throw UnusablePoint.
  virtual double step() = 0;
  virtual bool is_exhausted() const { return false; }

  /// Look at the watched values of @p rule, or at others of its own choice.
  virtual Progress look(StoppingRule &rule, unsigned int n_steps) { return rule.look(n_steps); }

  /// Whether each step chooses from a look.
  virtual bool needs_looks() const { return false; }

  /// Hand over its Ritz values.
  virtual void report(QuickResonances & /*resonances*/) const {}
};

/// Up to @p most_steps of block infinite GMRES in its tensor variant. If it @p tests_scaling, it
/// takes one at once, which shows whether the solutions here were fit to scale the unknowns by.
std::unique_ptr<Growth> grow_by_arnoldi(Workspace &work, GalerkinBasis &basis,
                                        const Expansion &expansion, KrylovStart start,
                                        std::size_t most_steps, bool tests_scaling);

/// The same by products with S⁻¹ N, where the factors are those of the real @p shift. The first
/// block is that of the @p solutions and its attachments, and the first step is taken at once.
std::unique_ptr<Growth> grow_by_pencil(Workspace &work, GalerkinBasis &basis,
                                       const RealShift &shift, std::vector<Vector> solutions,
                                       bool tests_scaling);

/// By A(σ)⁻¹ r, for the residuals r of the worst among the @p open values.
std::unique_ptr<Growth> grow_by_residuals(Workspace &work, GalerkinBasis &basis,
                                          const std::vector<std::size_t> &open,
                                          const std::vector<std::size_t> &failing);
} // namespace infgmres
