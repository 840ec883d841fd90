// Edge elements, through the example plugin.

#include "app/program.h"
#include "support/mesh_files.h"

namespace infgmres::test
{
class Maxwell : public Program
{
protected:
  /// E = (0, 0, x (1 - x) y (0.8 - y)) is in the space of degree 2, and is normal to all walls.
  std::string polynomial() const
  {
    folder.write("box.msh", shuffled_box({1, 0.8, 0.6}, {3, 3, 2}, false));
    return on_file + set("Definitions=f = x*(1 - x); g = y*(0.8 - y); epsilon = 2 + i") +
           set("Model/Maxwell/Permittivity=epsilon") +
           set("Model/Maxwell/Current=0, 0, (2*f + 2*g - mu^2*epsilon*f*g)/(i*mu)") +
           set("Sweep/Values=1; 2");
  }

  const std::string on_file = "'" PROJECT_DIRECTORY "/examples/maxwell/maxwell.prm'" +
                              set("Additional shared libraries=" PLUGINS "/libmaxwell.so") +
                              set("Geometry model/Model name=mesh file") +
                              set("Geometry model/Mesh file/File name=box.msh");
};

TEST_F(Maxwell, FindsTheFirstResonancesOfABoxWithCellsOfMixedOrientations)
{
  folder.write("box.msh", shuffled_box({1, 0.8, 0.6}, {6, 5, 4}, false));
  solve(on_file + set("Model/Maxwell/Permittivity=1") + set("Model/Maxwell/Current=y*z, x*z, x*y") +
            set("Sweep/Values=linspace(4, 7, 30)") + set("Output/Resonances=all"),
        2);
  const Table found(folder.read("output/resonances.csv"));
  for (const auto &[l, m, n] : {std::array{1, 1, 0}, {1, 0, 1}, {0, 1, 1}})
  {
    const double right = M_PI * std::hypot(l / 1.0, m / 0.8, n / 0.6);
    double least = 1;
    for (std::size_t row = 0; row < found.size(); ++row)
      least = std::min(least, std::abs(found.complex(row, "mu") / right - 1.0));
    EXPECT_LT(least, 1e-3) << l << m << n;
  }
}

TEST_F(Maxwell, ProbesAndThePowerAreExactForAPolynomialAndASavedBasisKeepsThem)
{
  const std::string line = polynomial();
  const double integral = 0.6 / 30 * std::pow(0.8, 5) / 30;
  const Table sweep =
      solve(line + set("Output/Save basis=true") + set("Output directory=output"), 3);
  EXPECT_TRUE(is_close(sweep.complex(1, "probe1_z"), 0.73 * 0.27 * 0.45 * 0.35, 1e-7));
  EXPECT_LT(std::abs(sweep.complex(1, "probe1_x")), 1e-9);
  EXPECT_NEAR(sweep.number(1, "absorbed_power"), integral, 1e-7 * integral);
  EXPECT_TRUE(contains(folder.read("output/solution/solution-00001.pvtu"), "Name=\"E_re\""));

  const Table more = solve("--evaluate output " + line + set("Sweep/Values=1.5") +
                               set("Output/Probe points=0.2, 0.1, 0.5"),
                           2);
  EXPECT_TRUE(is_close(more.complex(0, "probe1_z"), 0.2 * 0.8 * 0.1 * 0.7, 1e-7));
  EXPECT_NEAR(more.number(0, "absorbed_power"), 0.75 * integral, 1e-7 * integral);
}

TEST_F(Maxwell, ComponentsThatAreOnlyRoundingErrorsDoNotSpoilTheScaling)
{
  for (const std::string method : {"automatic", "tensor"})
    EXPECT_TRUE(contains(
        run(polynomial() + set("Sweep/Values=linspace(1, 2, 200)") + set("Solver/Method=" + method))
            .out,
        "Solved 200 values with 1 factorization"));
}

TEST_F(Maxwell, WhatEdgeElementsCannotDoIsRefused)
{
  const std::string line = polynomial();
  expect_refusal(line + set("Mesh refinement/Adaptive refinement cycles=1"),
                 "needs Lagrange elements", 2);
  expect_refusal(line + set("Model/Maxwell/Conducting walls=all: 1, 0, 0"),
                 "only 0 can be prescribed", 2);
  folder.write("box.msh", shuffled_box({1, 0.8, 0.6}, {1, 1, 1}, true));
  expect_refusal(line + set("Discretization/Cells=as given"), "Set 'Cells = cut'", 2);
}
} // namespace infgmres::test
