// The block rational Krylov method (Ruhe, Linear Algebra Appl. 58, 1984), in real arithmetic.

#include "solver/automatic/growth.h"

#include <algorithm>

namespace infgmres
{
namespace
{
class PencilGrowth : public Growth
{
public:
  PencilGrowth(Workspace &work, GalerkinBasis &basis, SmallVector slopes)
      : work(work), Z(*basis.projection->basis().get()), slopes(std::move(slopes)),
        n_sources(static_cast<double>(basis.solution.sources().size())), first_newest(Z.size())
  {
  }

  /// Throws UnusablePoint if S is singular within this @p clearance, as Arnoldi does.
  void start(std::vector<Vector> block, double clearance)
  {
    Z.absorb_finite(std::move(block));
    std::vector<Vector> images = next_block();
    for (const Vector &image : images)
      if (!(Z.length_of(image) * clearance <= 1))
        throw UnusablePoint::singular_matrix();
    Z.absorb_finite(std::move(images));
  }

  bool is_exhausted() const override { return first_newest == Z.size(); }

  double step() override
  {
    const double n_solves = width();
    Z.absorb_finite(next_block());
    return n_solves;
  }

  /// A wide block shows a stall in fewer steps.
  Progress look(StoppingRule &rule, unsigned int n_steps) override
  {
    return rule.look(n_steps * static_cast<unsigned int>(width()));
  }

private:
  /// The solves of the next step, for each source.
  double width() const
  {
    return std::max(1.0, static_cast<double>(Z.size() - first_newest) / n_sources);
  }

  std::vector<Vector> next_block()
  {
    std::vector<Vector> newest;
    for (; first_newest < Z.size(); ++first_newest)
      newest.push_back(Z.column(first_newest));
    return work.factorization().solve(work.problem.system.multiply(slopes, newest));
  }

  Workspace &work;
  Basis &Z;
  SmallVector slopes;
  double n_sources;
  std::size_t first_newest;
};
} // namespace

std::unique_ptr<Growth> grow_by_pencil(Workspace &work, GalerkinBasis &basis,
                                       const RealShift &shift, std::vector<Vector> solutions,
                                       bool tests_scaling)
{
  for (Vector &x : work.factorization().solve(shift.attachments))
    solutions.push_back(std::move(x));
  auto growth = std::make_unique<PencilGrowth>(work, basis, shift.slopes);
  growth->start(std::move(solutions), tests_scaling ? clearance_for_scaling : least_clearance);
  return growth;
}
} // namespace infgmres
