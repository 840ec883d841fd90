// Runs that are cut off, and go on.

#include "app/program.h"

#include <random>

namespace infgmres::test
{
class Resume : public Program
{
protected:
  /// Start the program, and send it the @p signal when its partial table has so many rows.
  void interrupt(const std::string &arguments, std::size_t n_rows,
                 const std::string &signal = "KILL") const
  {
    folder.write("script", "rm -f output/sweep.partial.csv\nOMP_NUM_THREADS=1 '" PROGRAM "' " +
                               arguments +
                               " >log &\nuntil [[ $(cat output/sweep.partial.csv | wc -l) -gt " +
                               std::to_string(n_rows) +
                               " ]] || ! kill -0 $!; do sleep 0.002; done\n"
                               "kill -" +
                               signal + " $!; wait $!\n");
    const std::string command =
        "cd '" + folder.path.string() + "' && timeout 600 bash script 2>errors";
    EXPECT_NE(std::system(command.c_str()), -1);
  }

  std::size_t n_factorizations() const
  {
    const std::string summary = folder.read("output/summary.json");
    return std::stoul(summary.substr(summary.find(':', summary.find("\"factorizations\"")) + 1));
  }

  const std::string slow =
      "small.prm" + set("Mesh refinement/Initial global refinement=5") + set("Output/Fields=none");
  const std::string direct =
      slow + set("Solver/Method=direct") + set("Sweep/Values=linspace(1, 3, 120)");
};

TEST_F(Resume, ASweepThatIsKilledAtRandomMomentsEndsAsAWholeOneDoes)
{
  const std::string banded = slow + set("Sweep/Values=linspace(1, 30, 400)") +
                             set("Solver/Basis memory=3") + set("Solver/Error tolerance=1e-6");
  std::mt19937 random(1);
  std::size_t n_resumed = 0;
  for (const std::string &arguments : {direct, banded})
  {
    const Table whole = solve(arguments);
    for (int trial = 0; trial < 10; ++trial)
    {
      interrupt(arguments, 1 + random() % (whole.size() / 2), trial % 2 == 0 ? "KILL" : "TERM");
      if (trial % 3 == 0)
        interrupt(arguments + " --resume", whole.size() * 2 / 3);
      expect_same_sweep(solve(arguments + " --resume", 1 + trial % 2), whole, 1e-5);
      n_resumed +=
          folder.read("output/log.txt").find("Resuming after") != std::string::npos ? 1 : 0;
      EXPECT_FALSE(folder.has("output/sweep.partial.csv") ||
                   folder.has("output/.infgmres-journal"));
    }
  }
  // A run may be over before the signal reaches it.
  EXPECT_GT(n_resumed, 10);
}

TEST_F(Resume, OnlyTheRestIsSolvedAndOnlyForTheSameInput)
{
  folder.write("wall.csv", "0 1\n2 1\n4 1\n");
  const std::string measured = direct + set("Model/Helmholtz/Source=table(\"wall.csv\")");
  solve("small.prm");
  const std::string earlier = folder.read("output/sweep.csv");
  interrupt(measured, 10);
  EXPECT_EQ(folder.read("output/sweep.csv"), earlier);
  const Table partial(folder.read("output/sweep.partial.csv"));
  ASSERT_GE(partial.size(), 10);

  expect_refusal(measured + set("Solver/Tolerance=1e-7") + " --resume", "other parameters", 2);
  folder.write("wall.csv", "0 2\n2 2\n4 2\n");
  expect_refusal(measured + " --resume", "other parameters or files");
  folder.write("wall.csv", "0 1\n2 1\n4 1\n");

  const Table resumed = solve(measured + " --resume", 3);
  EXPECT_LE(n_factorizations(), resumed.size() - partial.size());
  EXPECT_EQ(resumed.columns(), partial.columns());
  EXPECT_EQ(resumed.text(9, "probe1_re"), partial.text(9, "probe1_re"));
}

TEST_F(Resume, AChangeIsNoticedInAnIncludedFileAndInAFolderWithAnyName)
{
  const std::string place = "run 10:30, a; b/";
  const std::string nodes = "*Node\n1, 0, 0\n2, 1, 0\n3, 1, 1\n";
  const std::string rows = "0 1\n2 1\n4 1\n";
  folder.write(place + "m.inp", "*Include, input=nodes.inp\n*Element, type=CPS4\n1, 1, 2, 3, 4\n");
  folder.write(place + "nodes.inp", nodes + "4, 0, 1\n");
  folder.write(place + "wall.csv", rows);
  const std::string arguments = direct + set("Geometry model/Model name=mesh file") +
                                set("Geometry model/Mesh file/File name=" + place + "m.inp") +
                                set("Mesh refinement/Initial global refinement=6") +
                                set("Model/Helmholtz/Dirichlet boundaries=all: 0") +
                                set("Model/Helmholtz/Robin boundaries=") +
                                set("Model/Helmholtz/Source=table(\"" + place + "wall.csv\")");
  interrupt(arguments, 2);
  folder.write(place + "nodes.inp", nodes + "4, 0, 1.00001\n");
  expect_refusal(arguments + " --resume", "other parameters or files");
  folder.write(place + "nodes.inp", nodes + "4, 0, 1\n");
  folder.write(place + "wall.csv", rows + "6 1\n");
  expect_refusal(arguments + " --resume", "other parameters or files");
  folder.write(place + "wall.csv", rows);
  solve(arguments + " --resume");
  EXPECT_TRUE(contains(folder.read("output/log.txt"), "Resuming after"));
}

TEST_F(Resume, RowsOutlastAForgottenFlagAndAMoveButNotTheirOwnDamage)
{
  const Table whole = solve(direct);
  interrupt(direct, 60);
  interrupt(direct, 1);
  std::string journal = folder.read("output/.infgmres-journal");
  journal.replace(journal.size() / 3, 64, 64, '\0');
  folder.write("output/.infgmres-journal", journal);
  expect_same_sweep(solve(direct + set("Output directory=./output/") + " --resume"), whole, 1e-12);
  EXPECT_LT(n_factorizations(), 70);
}

TEST_F(Resume, ATableInATermOfMatricesIsPartOfTheInput)
{
  folder.write("in/one.mtx", "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 1\n");
  folder.write("in/k.csv", "0 1\n2 1\n4 1\n");
  folder.write("in/a.prm", R"(subsection Model
  set Model name = matrices
  subsection Matrices
    set Terms = one.mtx: table("k.csv")
    set Right hand side = one.mtx
  end
end
subsection Solver
  set Method = direct
end
subsection Sweep
  set Values = linspace(1, 3, 20000)
end
)");
  interrupt("in/a.prm", 1);
  folder.write("in/k.csv", "0 2\n2 2\n4 2\n");
  expect_refusal("in/a.prm --resume", "other parameters or files");
  solve("in/a.prm" + set("Sweep/Values=1"));
  EXPECT_NEAR(solve("output/parameters.prm").number(0, "norm"), 0.5, 1e-12);
}

TEST_F(Resume, ARunWithAMeshToleranceLeavesTheRowsOfItsLatestMesh)
{
  const std::string arguments = example("l_shape.prm") + set("Output directory=output") +
                                set("Mesh refinement/Adaptive refinement cycles=0") +
                                set("Sweep/Values=linspace(1, 2, 20)");
  const Table finer = solve(arguments + set("Discretization/Mesh tolerance=1e-4"));
  EXPECT_FALSE(folder.has("output/sweep.partial.csv") || folder.has("output/.infgmres-journal"));
  interrupt(arguments + set("Discretization/Mesh tolerance=1e-8"), 1);
  const Table partial(folder.read("output/sweep.partial.csv"));
  EXPECT_EQ(partial.columns(), finer.columns());
  EXPECT_EQ(partial.text(0, "status"), "mesh limit");
  EXPECT_TRUE(is_close(partial.complex(0, "probe1"), finer.complex(0, "probe1"),
                       3 * partial.number(0, "mesh_error") + 1e-3));
}

TEST_F(Resume, ALimitOnFilesThatStopsTheBasisSparesTheTable)
{
  // Open MPI's own files need up to 8 MB.
  const Outcome outcome =
      run(slow + set("Mesh refinement/Initial global refinement=8") + set("Output/Save basis=true"),
          1, "ulimit -f 16400");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_TRUE(contains(outcome.error, "basis.h5"));
  EXPECT_EQ(Table(folder.read("output/sweep.csv")).text(0, "status"), "converged");
  EXPECT_FALSE(folder.has("output/basis.h5"));
}

TEST_F(Resume, TheTableIsInPlaceBeforeAnyOtherOutputBegins)
{
  folder.write("script",
               "OMP_NUM_THREADS=1 '" PROGRAM "' " + direct + set("Output/Fields=all") +
                   " >log &\nuntil [[ -d output/.infgmres-partial/solution ]] || ! kill -0 "
                   "$!; do sleep 0.002; done\nkill -KILL $!; wait $!\n");
  const std::string command =
      "cd '" + folder.path.string() + "' && timeout 600 bash script 2>errors";
  EXPECT_NE(std::system(command.c_str()), 0);
  EXPECT_EQ(Table(folder.read("output/sweep.csv")).size(), 120);
  EXPECT_FALSE(folder.has("output/report.html"));
}

TEST_F(Resume, AMissingTemporaryFolderIsNamedAtOnce)
{
  variables = "TMPDIR=/no/such/folder";
  solve("small.prm");
  EXPECT_TRUE(contains(folder.read("output/log.txt"), "TMPDIR is '/no/such/folder'"));
}
} // namespace infgmres::test
