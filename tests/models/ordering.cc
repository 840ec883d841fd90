#include "algebra/inverses/factorization.h"
#include "support/checks.h"
#include "support/simulation.h"

namespace infgmres::test
{
namespace
{
Simulation cube(const std::string &repetitions, int refinement, const std::string &fixed = "")
{
  return Simulation({"Dimension=3", "Geometry model/Box/Repetitions=" + repetitions,
                     "Mesh refinement/Initial global refinement=" + std::to_string(refinement),
                     "Model/Helmholtz/Dirichlet boundaries=" + fixed});
}

double operations(const Simulation &simulation)
{
  const System system(simulation.problem.form);
  Factorization factorization(system);
  EXPECT_TRUE(factorization.factorize(function_values(system.terms(), {1})));
  return factorization.counts().operations;
}
} // namespace

TEST(Ordering, TheMeshGivesADissectionWithLittleFill)
{
  Simulation box = cube("3, 2, 3", 2);
  ASSERT_NE(box.problem.form.elimination_order(), nullptr);
  const double from_mesh = operations(box);
  box.problem.form.set_elimination_order(nullptr);
  EXPECT_LT(from_mesh, 1.2 * operations(box));
}

TEST(Ordering, CutsThroughCoarseCellsWhereThatIsBetter)
{
  EXPECT_LT(operations(cube("3, 3, 3", 2)), 1.02 * operations(cube("6, 6, 6", 1)));
}

TEST(Ordering, FixedUnknownsCauseNoFill)
{
  // The work grows as the sixth power of the nodes on an edge, of which 15 in 17 are free.
  EXPECT_LT(operations(cube("1, 1, 1", 3, "all: 0")), 0.65 * operations(cube("1, 1, 1", 3)));
}
} // namespace infgmres::test
