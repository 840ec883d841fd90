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
