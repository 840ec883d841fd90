#include "app/program.h"

#include <algorithm>
#include <csignal>

namespace infgmres::test
{
/// A problem that is just large enough for two ranks, in a program that may take two cores.
class AllCores : public Program
{
protected:
  void SetUp() override
  {
    if (std::system("mpirun --allow-run-as-root --nooversubscribe -np 2 true >/dev/null 2>&1") != 0)
      GTEST_SKIP() << "There is only one core.";
    variables = "OPENBLAS_NUM_THREADS=2";
    folder.write("large.prm", folder.read("small.prm") + R"(subsection Mesh refinement
  set Initial global refinement = 7
end
)");
  }

  bool has_taken_two_ranks() const { return contains(folder.read("output/log.txt"), "on 2 ranks"); }

  /// The area of the first field's cells, and the integral of its real part, as ParaView has them.
  std::pair<double, double> integrals() const
  {
    const std::string command =
        "cd '" + folder.path.string() +
        "' && /usr/bin/python3 '" PROJECT_DIRECTORY
        "/tests/app/decode_vtu.py' output/solution/solution-00000.vtu u_re >cells.csv";
    EXPECT_EQ(std::system(command.c_str()), 0);
    const Table cells(folder.read("cells.csv"));
    std::pair<double, double> sums;
    for (std::size_t k = 0; k < cells.size(); ++k)
    {
      sums.first += cells.number(k, "size");
      sums.second += cells.number(k, "size") * cells.number(k, "u0");
    }
    return sums;
  }
};

TEST_F(AllCores, ALargeRunTakesThemAndWritesTheFilesOfOneProcess)
{
  const Table together = solve("large.prm");
  EXPECT_TRUE(has_taken_two_ranks());
  const auto [area, integral] = integrals();
  EXPECT_NEAR(area, 1, 1e-9);

  // meshio reads only the last of several pieces.
  const std::string field = folder.read("output/solution/solution-00000.vtu");
  EXPECT_EQ(field.find("<Piece"), field.rfind("<Piece"));

  variables += " OMP_NUM_THREADS=1";
  expect_same_sweep(together, solve("large.prm"), 1e-6);
  EXPECT_FALSE(has_taken_two_ranks());
  EXPECT_TRUE(is_close(integral, integrals().second, 1e-5));
}

TEST_F(AllCores, ALimitOnThreadsGoesIntoTheRanksAndABatchSystemIsNotAsked)
{
  folder.write("script", "OMP_NUM_THREADS=2 SLURM_JOBID=1 SLURM_JOB_ID=1 SLURM_STEP_ID=0 "
                         "SLURM_STEPID=0 SLURM_NODELIST=$HOSTNAME SLURM_STEP_NUM_TASKS=1 '" PROGRAM
                         "' large.prm >log &\n"
                         R"sh(until grep -qs "on 2 ranks" log || ! kill -0 $!; do sleep 0.02; done
for rank in $(pgrep -P "$(pgrep -P $!)"); do tr '\0' '\n' </proc/$rank/environ; done >variables
wait $!)sh");
  const std::string command =
      "cd '" + folder.path.string() + "' && " + variables + " timeout 600 bash script 2>errors";
  EXPECT_EQ(std::system(command.c_str()), 0) << folder.read("errors");
  const std::string seen = folder.read("variables");
  EXPECT_TRUE(contains(seen, "OMP_NUM_THREADS=1\n") && contains(seen, "OPENBLAS_NUM_THREADS=1\n"));
  EXPECT_FALSE(contains(seen, "_NUM_THREADS=2") || contains(seen, "SLURM_"));
}

TEST_F(AllCores, ExitCodesAndMessagesComeThrough)
{
  const Outcome outcome = run("large.prm" + set("Model/Helmholtz/Source=1/(x - x)"));
  EXPECT_TRUE(contains(outcome.out, "starts again on 2 cores"));
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_EQ(std::count(outcome.error.begin(), outcome.error.end(), '\n'), 1) << outcome.error;
  EXPECT_FALSE(folder.has("output"));

  EXPECT_EQ(
      run("large.prm" + set("Solver/Method=tensor") + set("Solver/Maximum iterations=2")).exit_code,
      3);
  EXPECT_TRUE(has_taken_two_ranks());
}

TEST_F(AllCores, GmshWorksNoMoreOftenThanInOneProcess)
{
  folder.write("square.geo", R"(SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Printf("read") >> "readings";
)");
  folder.write("cad.prm", R"(subsection Geometry model
  set Model name = cad
  subsection CAD
    set File name = square.geo
    set Cell size = 0.03
  end
end
subsection Discretization
  set Polynomial degree = 6
end
subsection Sweep
  set Values = 1
end
subsection Output
  set Probe points = 0.3, 0.4
end
)");
  const Table together = solve("cad.prm");
  EXPECT_TRUE(has_taken_two_ranks());
  EXPECT_EQ(folder.read("readings"), "read\n");
  const std::string mesh = folder.read("output/mesh.msh");

  variables += " OMP_NUM_THREADS=1";
  expect_same_sweep(together, solve("cad.prm"), 1e-6);
  EXPECT_TRUE(mesh == folder.read("output/mesh.msh"));
}

TEST_F(AllCores, SignalsAndAClosedPipeMeanWhatTheyDoToOneProcess)
{
  const std::string in_background =
      R"( >log & until grep -qs "on 2 ranks" log || ! kill -0 $!; do sleep 0.1; done; )";
  const auto exit_code_of = [&](const std::string &before, const std::string &after)
  {
    folder.write("script", "rm -f log; " + before + " '" PROGRAM "' large.prm" + after);
    const std::string command =
        "cd '" + folder.path.string() + "' && " + variables + " timeout 600 bash script 2>errors";
    const int status = std::system(command.c_str());
    return WEXITSTATUS(status);
  };
  EXPECT_EQ(exit_code_of("", in_background + "kill -TERM $!; wait $!"), 128 + SIGTERM);
  EXPECT_EQ(exit_code_of("sleep 1; nohup", in_background + "kill -HUP $!; wait $!"), 0);
  EXPECT_EQ(exit_code_of("set -o pipefail; rm -r output;", " | head -1 >log"), 0);
  EXPECT_TRUE(has_taken_two_ranks());
}

TEST_F(AllCores, ARunStaysAloneWhereASecondStartCouldHarm)
{
  solve("small.prm");
  EXPECT_FALSE(has_taken_two_ranks());

  solve("large.prm" + set("Additional shared libraries=" PLUGINS "/libmean_square.so"));
  EXPECT_FALSE(has_taken_two_ranks());

  EXPECT_EQ(run("/dev/fd/5", 1, "exec 5<large.prm").exit_code, 0);
  EXPECT_FALSE(has_taken_two_ranks());

  const std::string values = set("Sweep/Values=") + set("Sweep/File name=pipe");
  EXPECT_EQ(run("large.prm" + values, 1, "mkfifo pipe && (seq 1 3 >pipe &)").exit_code, 0);
  EXPECT_FALSE(has_taken_two_ranks());

  variables += " OMPI_MCA_rmaps=missing PRTE_MCA_rmaps=missing";
  solve("large.prm");
  EXPECT_TRUE(contains(folder.read("output/log.txt"), "stays in one process"));
}
} // namespace infgmres::test
