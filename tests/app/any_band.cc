// Sweeps that one expansion point cannot solve, and random ones.

#include "app/program.h"

#include <nlohmann/json.hpp>

namespace infgmres::test
{
using AnyBand = Program;

TEST_F(AnyBand, TheLossyCavityTakesFewFactorizationsAndOverlappingSweepsAgree)
{
  const std::string cavity = example("lossy_cavity.prm") + set("Output/Fields=none");
  const Table whole = solve(cavity + set("Sweep/Values=linspace(5, 30, 1001)"));
  EXPECT_LE(nlohmann::json::parse(folder.read("output/summary.json")).at("factorizations"), 15);
  const Table history(folder.read("output/convergence.csv"));
  EXPECT_EQ(history.text(history.size() - 1, "values_checked"), "1001");
  EXPECT_LE(history.number(history.size() - 1, "residual"), 1e-8);
  const Table part = solve(cavity + set("Sweep/Values=linspace(10, 15, 201)"));
  for (std::size_t row = 0; row < part.size(); ++row)
    EXPECT_TRUE(is_close(part.complex(row, "probe1"), whole.complex(200 + row, "probe1"), 1e-5));
}

TEST_F(AnyBand, PowerIsConservedAcrossTheCutOffsOfAWaveguide)
{
  const Table sweep = solve(example("waveguide.prm") + set("Sweep/Values=linspace(2, 8, 1000)"));
  for (std::size_t row = 0; row < sweep.size(); ++row)
    EXPECT_NEAR(sweep.number(row, "reflected_power") + sweep.number(row, "transmitted_power"),
                sweep.number(row, "mu_re") > M_PI ? 1 : 0, 1e-6);
}

TEST_F(AnyBand, TheDelaySystemIsSolvedOverFourDecades)
{
  const std::string delay = example("time_delay.prm") +
                            set("Sweep/Values=logspace(0.01*i, 100*i, 1000)") +
                            set("Solver/Expansion point=automatic") +
                            set("Solver/Scaling=automatic") + set("Solver/Tolerance=1e-8");
  expect_same_sweep(solve(delay + set("Solver/Method=automatic")),
                    solve(delay + set("Solver/Method=direct")), 1e-6, "");
}

TEST_F(AnyBand, StatisticsMatchTheClosedFormOnAnyNumberOfRanks)
{
  // u = mu everywhere.
  const std::string uncertain = "small.prm" + set("Model/Helmholtz/Reaction=0") +
                                set("Model/Helmholtz/Source=0") +
                                set("Model/Helmholtz/Robin boundaries=") +
                                set("Model/Helmholtz/Dirichlet boundaries=all: mu") +
                                set("Sweep/Samples=20000") + set("Output/Quantiles=0.5; 0.8413");
  const Table first = solve(uncertain + set("Sweep/Distribution=normal(3, 0.5)"));
  const Table normal(folder.read("output/statistics.csv"));
  EXPECT_EQ(normal.text(1, "quantity"), "probe1_re");
  EXPECT_EQ(normal.text(1, "samples"), "20000");
  EXPECT_NEAR(normal.number(1, "mean"), 3, 0.015);
  EXPECT_NEAR(normal.number(1, "standard_deviation"), 0.5, 0.01);
  EXPECT_NEAR(normal.number(1, "quantile_0.8413"), 3.5, 0.02);
  EXPECT_TRUE(contains(folder.read("output/statistics.vtu"), "Name=\"standard_deviation\""));
  expect_same_sweep(solve(uncertain + set("Sweep/Distribution=normal(3, 0.5)"), 2), first, 1e-7);

  solve(uncertain + set("Sweep/Distribution=uniform(1, 2)"));
  EXPECT_NEAR(Table(folder.read("output/statistics.csv")).number(1, "standard_deviation"),
              std::sqrt(1.0 / 12), 0.005);
  expect_refusal(uncertain + set("Sweep/Distribution=normal(3)"),
                 "normal(mean, standard deviation)");
}
} // namespace infgmres::test
