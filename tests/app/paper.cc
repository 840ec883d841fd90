// The examples against reference values: by shooting, and by a sparse LU of the finite differences.

#include "app/program.h"

#include <array>

namespace infgmres::test
{
namespace
{
using Reference = std::array<std::array<double, 3>, 2>;

class Paper : public Program
{
protected:
  /// u(0.25), u(0.5) and u(1) at mu = 1.6 and 2.5, by all variants.
  void expect_values(const std::string &file, const std::string &quantity,
                     const Reference &expected) const
  {
    for (const auto &[method, ranks] :
         {std::pair("standard", 1), std::pair("tensor", 3), std::pair("low rank", 2)})
    {
      const Table sweep = solve(example(file) + set("Sweep/Values=1.6; 2.5") +
                                    set(std::string("Solver/Method=") + method),
                                ranks);
      for (const int row : {0, 1})
        for (const int k : {0, 1, 2})
          EXPECT_TRUE(is_close(sweep.complex(row, quantity + std::to_string(k + 1)),
                               expected[row][k], 1e-6))
              << method;
    }
  }
};
} // namespace

TEST_F(Paper, TheAbsorbingBoundaryByFiniteElements)
{
  expect_values("absorbing_1d.prm", "probe",
                {{{1.093543864e-2, 4.823775277e-3, 1.501678744e-2},
                  {9.782125222e-3, -2.126200257e-3, -3.959594244e-4}}});
}

TEST_F(Paper, TheAbsorbingBoundaryByFiniteDifferences)
{
  expect_values("absorbing_1d_differences.prm", "output",
                {{{1.093540377e-2, 4.823805501e-3, 1.501681553e-2},
                  {9.782142375e-3, -2.126204867e-3, -3.959598727e-4}}});
}

TEST_F(Paper, TheResidualHistoryOfTheFiniteDifferences)
{
  for (const std::string method : {"standard", "tensor"})
  {
    run(example("absorbing_1d_differences.prm") + set("Sweep/Values=2.5") +
        set("Solver/Method=" + method) + set("Solver/Tolerance=1e-12"));
    const Table history(folder.read("output/convergence.csv"));
    for (const auto &[iteration, residual] :
         {std::pair(20, 9e-2), std::pair(30, 9e-5), std::pair(42, 4e-9)})
      EXPECT_LT(std::abs(std::log10(history.number(iteration - 1, "residual") / residual)), 1)
          << method << ", " << iteration;
  }
}

TEST_F(Paper, TheDelaySystemReportsItsResonancesAndConvergenceFactor)
{
  EXPECT_EQ(solve(example("time_delay.prm")).size(), 200U);
  EXPECT_LT(Table(folder.read("output/resonances.csv")).number(0, "residual"), 1e-10);
  EXPECT_TRUE(
      contains(folder.read("output/log.txt"), "Convergence factor at mu = 1*i: observed 0."));
}

TEST_F(Paper, TheWaveguideConservesEnergy)
{
  const Table sweep = solve(example("waveguide.prm"), 2);
  for (std::size_t row = 0; row < sweep.size(); ++row)
  {
    EXPECT_NEAR(std::norm(sweep.complex(row, "reflection")) +
                    std::norm(sweep.complex(row, "transmission")),
                1, 1e-6);
    EXPECT_NEAR(std::norm(sweep.complex(row, "reflection")), sweep.number(row, "reflected_power"),
                1e-9);
  }
}
} // namespace infgmres::test
