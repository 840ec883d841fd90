// Save basis, and --evaluate.

#include "app/program.h"

#include <nlohmann/json.hpp>

namespace infgmres::test
{
class SavedBasis : public Program
{
protected:
  void save(const std::string &arguments, int ranks = 1) const
  {
    const Outcome outcome =
        run(arguments + set("Output/Save basis=true") + set("Output directory=saved"), ranks);
    ASSERT_EQ(outcome.exit_code, 0) << outcome.error;
  }

  const std::string band = "small.prm" + set("Sweep/Values=linspace(1, 3, 100)");
  const std::string others =
      "small.prm" + set("Sweep/Values=1.234; 2.5 + 0.01*i") + set("Output/Probe points=0.9, 0.15");
};

TEST_F(SavedBasis, SavedOnTwoRanksItAnswersNewValuesAndProbesOnOneAndThree)
{
  save(band, 2);
  const Table direct = solve(others + set("Solver/Method=direct"));
  const Table on_one = solve("--evaluate saved " + others);
  EXPECT_EQ(nlohmann::json::parse(folder.read("output/summary.json")).at("factorizations"), 0);
  EXPECT_TRUE(folder.has("output/solution/solution-00001.vtu"));
  expect_same_sweep(on_one, direct, 1e-7);
  expect_same_sweep(solve("--evaluate saved " + others, 3), on_one, 1e-12);
}

TEST_F(SavedBasis, EveryMethodSavesWhatAnswersItsOwnValues)
{
  for (const std::string method : {"standard", "tensor", "low rank", "direct"})
  {
    save("small.prm" + set("Solver/Method=" + method));
    expect_same_sweep(solve("--evaluate saved small.prm"), Table(folder.read("saved/sweep.csv")),
                      1e-6);
  }
}

TEST_F(SavedBasis, AFewValuesAmongManyResonancesSaveTheWholeBand)
{
  const std::string undamped = "small.prm" + set("Model/Helmholtz/Robin boundaries=") +
                               set("Mesh refinement/Initial global refinement=3") +
                               set("Output/Fields=none");
  const std::string between = set("Sweep/Values=linspace(1.003, 19.99, 333)");
  const Table direct = solve(undamped + between + set("Solver/Method=direct"));
  for (const std::string method : {"automatic", "direct"})
  {
    save(undamped + set("Sweep/Values=linspace(1, 20, 6)") + set("Solver/Method=" + method), 2);
    expect_same_sweep(solve("--evaluate saved " + undamped + between), direct, 1e-5, "");
  }
}

TEST_F(SavedBasis, TwoValuesSaveAllTheDecadesBetweenThem)
{
  const std::string diffusion = "small.prm" + set("Model/Helmholtz/Reaction=i*mu") +
                                set("Model/Helmholtz/Robin boundaries=") +
                                set("Output/Fields=none");
  save(diffusion + set("Sweep/Values=1; 1e7"));
  const std::string between = set("Sweep/Values=logspace(1, 1e7, 50)");
  expect_same_sweep(solve("--evaluate saved " + diffusion + between),
                    solve(diffusion + between + set("Solver/Method=direct")), 1e-5, "");
}

TEST_F(SavedBasis, KeepsTheScalesOfAPenaltyAndTheErrorTolerance)
{
  folder.write("K.mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n1 1 1e30\n2 1 "
                        "-1\n2 2 2\n3 2 -1e-9\n3 3 2e-18\n");
  folder.write("M.mtx",
               "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 2 1\n3 3 1e-18\n");
  folder.write("b.mtx", "%%MatrixMarket matrix array real general\n3 1\n1e30\n0\n0\n");
  const std::string penalty = "small.prm" + set("Model/Model name=matrices") +
                              set("Output/Probe points=") +
                              set("Model/Matrices/Terms=K.mtx: 1; M.mtx: -mu") +
                              set("Model/Matrices/Right hand side=b.mtx");
  save(penalty + set("Sweep/Values=linspace(0, 0.8, 20)") + set("Solver/Error tolerance=1e-6"));
  const Table sweep = solve("--evaluate saved " + penalty + set("Sweep/Values=0.5"));
  EXPECT_NEAR(sweep.number(0, "norm"), 1e9 / (1.5 * 1.5 - 1), 1e3);
  EXPECT_LE(sweep.number(0, "error_estimate"), 1e-6);
}

TEST_F(SavedBasis, PortsKeepTheirColumns)
{
  save(example("waveguide.prm"));
  expect_same_sweep(solve("--evaluate saved " + example("waveguide.prm")),
                    Table(folder.read("saved/sweep.csv")), 1e-5, "transmission");
}

TEST_F(SavedBasis, AValueFarOutsideTheBandIsMarkedAndTheBasisStays)
{
  save(band);
  EXPECT_EQ(
      run("--evaluate saved small.prm" + set("Sweep/Values=2; 15") + set("Output directory=saved"))
          .exit_code,
      3);
  const Table sweep(folder.read("saved/sweep.csv"));
  EXPECT_EQ(sweep.text(0, "status"), "converged");
  EXPECT_EQ(sweep.text(1, "status"), "not converged");
  EXPECT_TRUE(folder.has("saved/basis.h5"));
}

TEST_F(SavedBasis, AMissingDamagedOrNewerFileIsRefused)
{
  expect_refusal("--evaluate nowhere small.prm", "'Save basis = true'");
  save(band);
  const std::string whole = folder.read("saved/basis.h5");
  for (const std::size_t place :
       {std::size_t(3), std::size_t(100), whole.size() / 2, whole.size() - 3})
  {
    std::string changed = whole;
    changed[place] ^= 1;
    folder.write("saved/basis.h5", changed);
    expect_refusal("--evaluate saved small.prm", "is damaged", place == 100 ? 2 : 1);
    folder.write("saved/basis.h5", whole.substr(0, place));
    expect_refusal("--evaluate saved small.prm", "is damaged");
  }
  expect_refusal("--evaluate '" PROJECT_DIRECTORY "/tests/data/version_999.h5' small.prm",
                 "format version 999");
}

TEST_F(SavedBasis, AFailedWriteLeavesTheEarlierFileWhole)
{
  save(band);
  const std::string earlier = folder.read("saved/basis.h5");
  const Outcome outcome =
      run(band + set("Mesh refinement/Initial global refinement=5") + set("Output/Fields=none") +
              set("Output/Save basis=true") + set("Output directory=saved"),
          1, "trap '' XFSZ && ulimit -f 1000");
  EXPECT_EQ(outcome.exit_code, 1) << outcome.error;
  EXPECT_TRUE(contains(outcome.error, "cannot write"));
  EXPECT_EQ(folder.read("saved/basis.h5"), earlier);
}

TEST_F(SavedBasis, EveryKindOfFileOfVersionOneGivesWhatItGave)
{
  for (const std::string kind :
       {"ports", "two_sources", "split_band", "direct", "standard", "low_rank", "hanging_nodes",
        "interpolated", "elasticity", "curved"})
  {
    SCOPED_TRACE(kind);
    const std::string stem = PROJECT_DIRECTORY "/tests/data/version_1/" + kind;
    std::ostringstream text;
    text << std::ifstream(stem + ".csv").rdbuf();
    const Table then(text.str());
    const Table now = solve("--evaluate '" + stem + ".h5' '" + stem + ".prm'", 2);
    for (const std::string quantity : {"probe1", "probe1_z", "output1", "reflection"})
      if (text.str().find("," + quantity + "_re") != std::string::npos)
        expect_same_sweep(now, then, 1e-6, quantity);
    for (std::size_t row = 0; row < now.size(); ++row)
      EXPECT_EQ(now.text(row, "status"), "converged");
  }
}

TEST_F(SavedBasis, EveryKindOfFileOfVersionTwoGivesWhatItGave)
{
  for (const std::string kind :
       {"line", "triangles", "linear_triangles", "tetrahedra", "curved_cubes", "hanging_nodes",
        "parameters", "interpolated", "direct", "ports", "far_field", "two_fields", "edge_elements",
        "matrices"})
  {
    SCOPED_TRACE(kind);
    const std::string stem = PROJECT_DIRECTORY "/tests/data/version_2/" + kind;
    const Table then(content_of(stem + ".csv"));
    const Table now = solve("--evaluate '" + stem + ".h5' '" + stem + ".prm'" +
                                (kind == "edge_elements"
                                     ? set("Additional shared libraries=" PLUGINS "/libmaxwell.so")
                                     : ""),
                            2);
    ASSERT_EQ(now.columns(), then.columns());
    for (const std::string quantity :
         {"probe1", "probe1_x", "probe1_p", "output1", "reflection", "far1"})
      if (std::count(then.columns().begin(), then.columns().end(), quantity + "_re") > 0)
        expect_same_sweep(now, then, kind == "far_field" || kind == "two_fields" ? 1e-3 : 1e-5,
                          quantity);
    EXPECT_EQ(folder.has("output/solution.pvd"), kind != "matrices");
  }
}
} // namespace infgmres::test
