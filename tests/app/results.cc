// What a run leaves behind.

#include "app/program.h"

#include <nlohmann/json.hpp>

namespace infgmres::test
{
using Results = Program;

TEST_F(Results, TheMainExampleSolvesAllValuesFromOneFactorization)
{
  const Table sweep = solve(example("helmholtz_2d.prm"));
  ASSERT_EQ(sweep.size(), 300U);
  for (std::size_t row = 0; row < sweep.size(); ++row)
  {
    EXPECT_EQ(sweep.text(row, "status"), "converged");
    EXPECT_LE(sweep.number(row, "residual"), 1e-8);
  }

  const auto summary = nlohmann::json::parse(folder.read("output/summary.json"));
  EXPECT_EQ(summary.at("factorizations"), 1);
  EXPECT_EQ(summary.at("iterations"), Table(folder.read("output/convergence.csv")).size());
  for (const char *key : {"version", "ranks", "unknowns", "method", "triangular_solves",
                          "basis_size", "expansion_points", "worst_residual", "peak_memory_mb"})
    EXPECT_TRUE(summary.contains(key)) << key;
  for (const char *key :
       {"mesh", "assembly", "solver", "factorization", "triangular_solves", "output", "total"})
    EXPECT_GT(summary.at("seconds").at(key), 0) << key;

  EXPECT_EQ(folder.read("output/log.txt").find('\r'), std::string::npos);
  EXPECT_TRUE(
      contains(folder.read("output/log.txt"), "Open output/solution.pvd in ParaView: 10 fields"));
  EXPECT_TRUE(contains(folder.read("output/solution.pvd"),
                       "timestep=\"3\" part=\"0\" file=\"solution/solution-00299.vtu\""));
  EXPECT_TRUE(contains(folder.read("output/solution/solution-00299.vtu"), "Name=\"u_abs\""));

  const Table direct =
      solve(example("helmholtz_2d.prm") + set("Sweep/Values=3") + set("Solver/Method=direct"));
  EXPECT_TRUE(is_close(sweep.complex(299, "probe2"), direct.complex(0, "probe2"), 1e-7));
}

TEST_F(Results, AllMethodsAgreeOnOneTwoAndThreeRanks)
{
  const std::string sweep = "small.prm" + set("Sweep/Values=linspace(1, 3, 5); 2 + 0.3*i") +
                            set("Solver/Tolerance=1e-11");
  const Table direct = solve(sweep + set("Solver/Method=direct"));
  for (const std::string method : {"automatic", "standard", "tensor", "low rank", "direct"})
    for (const int ranks : {1, 2, 3})
      expect_same_sweep(solve(sweep + set("Solver/Method=" + method), ranks), direct, 1e-9);
}

TEST_F(Results, MoreRanksThanCellsWriteOnlyPiecesThatHaveCells)
{
  const std::string one_cell = "small.prm" + set("Mesh refinement/Initial global refinement=0");
  expect_same_sweep(solve(one_cell), solve(one_cell + set("Solver/Method=tensor"), 3), 1e-7);
  solve(one_cell, 3);
  const std::string pieces = folder.read("output/solution/solution-00000.pvtu");
  EXPECT_TRUE(contains(pieces, "<Piece"));
  EXPECT_EQ(pieces.find("<Piece"), pieces.rfind("<Piece"));
}

TEST_F(Results, RowsKeepTheOrderOfTheValuesWithSourcesVaryingFastest)
{
  folder.write("values.csv", "real;imaginary\r\n1,25;-0,5\r\n\r\n+2D0\r\n");
  const Table sweep = solve("small.prm" + set("Sweep/Values=logspace(0.5, 2, 3); pi/2") +
                            set("Sweep/File name=values.csv") + set("Model/Helmholtz/Source=1; 2") +
                            set("Model/Helmholtz/Dirichlet boundaries=left: 0"));
  const std::vector<std::complex<double>> values{0.5, 1, 2, M_PI / 2, {1.25, -0.5}, 2};
  ASSERT_EQ(sweep.size(), 12U);
  EXPECT_EQ(folder.read("output/sweep.csv")
                .find("index,source,mu_re,mu_im,residual,status,norm,probe1_re,probe1_im\n"),
            0U);
  for (std::size_t row = 0; row < 12; ++row)
  {
    EXPECT_EQ(sweep.text(row, "index"), std::to_string(row / 2));
    EXPECT_EQ(sweep.text(row, "source"), std::to_string(row % 2 + 1));
    EXPECT_TRUE(is_close(sweep.complex(row, "mu"), values[row / 2]));
    EXPECT_TRUE(is_close(sweep.complex(row, "probe1"),
                         sweep.number(row, "source") * sweep.complex(row - row % 2, "probe1"),
                         1e-7));
  }
  EXPECT_TRUE(contains(folder.read("output/solution.pvd"), "timestep=\"5\""));
  EXPECT_TRUE(contains(folder.read("output/solution/solution-00005.vtu"), "Name=\"u_re_source2\""));
}

TEST_F(Results, TheResolvedParametersRerunFromAnywhere)
{
  folder.write("in/values.txt", "1\n2\n");
  folder.write("in/case.prm",
               "include ../small.prm\nsubsection Sweep\nset File name = values.txt\nend\n");
  const Table first = solve("in/case.prm" + set("Model/Helmholtz/Source=y"));
  expect_same_sweep(solve("output/parameters.prm"), first, 1e-14);
}

TEST_F(Results, AnUnconvergedValueIsMarkedEverywhereAndGivesExitCodeThree)
{
  for (const int ranks : {1, 2})
  {
    const Outcome outcome =
        run("small.prm" + set("Solver/Method=tensor") + set("Solver/Maximum iterations=3"), ranks);
    EXPECT_EQ(outcome.exit_code, 3);
    EXPECT_TRUE(contains(outcome.out, "NOT CONVERGED: 4 values, at mu = 1 to 1.5, 2.5 to 3"));
    EXPECT_TRUE(contains(folder.read("output/log.txt"), "Raise 'Maximum iterations'"));
    const Table sweep(folder.read("output/sweep.csv"));
    EXPECT_EQ(sweep.text(0, "status"), "not converged");
    EXPECT_EQ(sweep.text(2, "status"), "converged");
    EXPECT_TRUE(contains(folder.read(ranks == 1 ? "output/solution/solution-00000.vtu"
                                                : "output/solution/solution-00000.pvtu"),
                         "Name=\"solved\""));
  }
}

TEST_F(Results, ARerunRemovesItsOwnStaleFilesAndNoOthers)
{
  solve("small.prm");
  folder.write("output/solution/mine.vtu", "mine");
  solve("small.prm" + set("Output/Fields=none"));
  EXPECT_FALSE(folder.has("output/solution.pvd"));
  EXPECT_FALSE(folder.has("output/solution/solution-00000.vtu"));
  EXPECT_EQ(folder.read("output/solution/mine.vtu"), "mine");
}

TEST_F(Results, AFailedWriteIsAnErrorAndLeavesTheEarlierResultsWhole)
{
  solve("small.prm");
  const std::string earlier = folder.read("output/sweep.csv");
  const Outcome outcome = run("small.prm" + set("Sweep/Values=linspace(1, 2, 20000)"), 1,
                              "trap '' XFSZ && ulimit -f 1000");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_TRUE(contains(outcome.error, "cannot write"));
  EXPECT_EQ(folder.read("output/sweep.csv"), earlier);
  EXPECT_TRUE(folder.has("output/solution/solution-00004.vtu"));
}

using ModeShapes = Program;

TEST_F(ModeShapes, OfASquareAreWrittenForParaViewAndNumberedInTheTable)
{
  solve("small.prm" + set("Model/Helmholtz/Reaction=mu^2") +
            set("Model/Helmholtz/Source=exp(x + y/2)") + set("Model/Helmholtz/Robin boundaries=") +
            set("Model/Helmholtz/Dirichlet boundaries=all: 0") +
            set("Mesh refinement/Initial global refinement=3") +
            set("Sweep/Values=linspace(3, 9, 20)") + set("Output/Resonances=all") +
            set("Output/Mode shapes=2"),
        2);
  const Table resonances(folder.read("output/resonances.csv"));
  ASSERT_EQ(resonances.size(), 3U);
  for (const auto &[row, square] : {std::pair(0, 2), {1, 5}, {2, 8}})
  {
    EXPECT_TRUE(is_close(resonances.complex(row, "mu"), M_PI * std::sqrt(square), 1e-3));
    EXPECT_EQ(resonances.number(row, "mode"), (row + 1) % 3);
  }
  EXPECT_TRUE(contains(folder.read("output/modes.pvd"), "modes/modes-00002.pvtu"));
  expect_refusal("small.prm" + set("Output/Resonances=every"), "Output/Resonances");
  expect_refusal("small.prm" + set("Solver/Error tolerance=1"), "would accept x = 0");
}
} // namespace infgmres::test
