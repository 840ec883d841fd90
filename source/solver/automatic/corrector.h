#pragma once

#include "solver/automatic/cost_model.h"
#include "solver/automatic/patch_basis.h"

namespace infgmres
{
/**
 * Grows a basis from one expansion point σ toward the values of other combinations.
 *
 * All lines through σ share its factors. Along the line to a value with the residual r, the first
 * step of infinite GMRES gives A(σ)⁻¹ r. The basis holds most of what later steps on that line
 * would add, so each step turns to the lines of the values that are worst by then.
 *
 * It follows a changing sample of the open values: those that are finished make room for new ones.
 */
class Corrector
{
public:
  Corrector(const SweepProblem &problem, PatchBasis &basis) : problem(problem), basis(basis)
  {
    restart();
  }

  /// Call this after each survey.
  void restart();

  /// Look at the sample, after a step if it @p has_stepped.
  Progress look(bool has_stepped);

  /// How many new values in a row have been finished at their first look.
  std::size_t n_passed() const { return passed; }

  /// How many that had failed have been finished since.
  std::size_t n_mended() const { return mended; }

  /// Add a block of directions for the worst of the sample, which must have some that fail. Returns
  /// the number of solves.
  std::size_t step(const CostModel &costs);

private:
  const SweepProblem &problem;
  PatchBasis &basis;

  /// The open values in a random order, and the place of the next to be looked at.
  std::vector<std::size_t> queue;
  std::size_t next = 0;

  /// The worst first.
  std::vector<std::size_t> failing;
  std::vector<double> shortfalls;
  std::size_t passed = 0;
  std::size_t mended = 0;
};
} // namespace infgmres
