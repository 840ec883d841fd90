// Limits, and runs that are cut short.

#include "app/program.h"

namespace infgmres::test
{
// AddressSanitizer reserves terabytes of address space.
#ifdef __SANITIZE_ADDRESS__
#define LIMIT_MEMORY "true"
#else
#define LIMIT_MEMORY "ulimit -v 4000000"
#endif

class Faults : public Program
{
protected:
  /// Within 4 GB and 10 s of processor time.
  void expect_quick_refusal(const std::string &arguments, const std::string &message) const
  {
    const Outcome outcome = run(arguments, 1, "ulimit -t 10 && " LIMIT_MEMORY);
    EXPECT_EQ(outcome.exit_code, 2) << message;
    EXPECT_TRUE(contains(outcome.error, message));
  }

  static std::string repeated(const std::string &text, int count)
  {
    std::string result;
    while (count-- > 0)
      result += text;
    return result;
  }
};

TEST_F(Faults, PastALimitComesAQuickRefusal)
{
  const std::string reaction = "small.prm --set 'Model/Helmholtz/Reaction=";
  expect_quick_refusal(reaction + repeated("(", 50000) + "'", "nested more than 200");
  expect_quick_refusal(reaction + repeated("x+", 50000) + "1'", "the formula is too long");
  expect_quick_refusal(reaction + "(x + y + mu + sin(mu))^1000'", "expands to more than 500");
  expect_quick_refusal(reaction + "(mu*(1 + x*mu*(1 + sin(30*y)))^6 + abs(x - 0.5))^3888'",
                       "Simplify it");
  expect_quick_refusal(reaction + "(x + mu)^300" + repeated(" + x*mu", 1500) + "'",
                       "too long once it is multiplied out");

  std::string doubling = "Definitions=a0 = x";
  for (int k = 0; k < 60; ++k)
    doubling +=
        "; a" + std::to_string(k + 1) + " = a" + std::to_string(k) + "*a" + std::to_string(k);
  expect_quick_refusal("small.prm" + set(doubling), "the formula is too long");

  expect_quick_refusal("small.prm" + set("Sweep/Values=linspace(1, 2, 1e9)"), "from 1 to 10000000");
  expect_quick_refusal("small.prm" + set("Sweep/Values=" + repeated("linspace(1, 2, 9e6);", 100)),
                       "the sweep has more than 10,000,000 values");
  expect_quick_refusal("small.prm" + set("Sweep/Values=linspace(1, 2, 1e7)") +
                           set("Model/Helmholtz/Source=" + repeated("1;", 100)),
                       "answers would take");
  expect_quick_refusal("small.prm" + set("Mesh refinement/Initial global refinement=16"),
                       "unknowns would need");
  expect_quick_refusal("small.prm" + set("Mesh refinement/Adaptive refinement cycles=101"),
                       "from 0 to 100");
  expect_quick_refusal("small.prm" + set("Geometry model/Box/Repetitions=1e5, 1e5"),
                       "at most 1,000,000");

  const std::string matrices = "small.prm" + set("Model/Model name=matrices") +
                               set("Model/Matrices/Terms=A.mtx") +
                               set("Model/Matrices/Right hand side=A.mtx");
  folder.write("A.mtx",
               "%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 1\n1 1 1\n");
  expect_quick_refusal(matrices, "a system of this size cannot be solved");
  folder.write("A.mtx", "%%MatrixMarket matrix array real general\n100000 100000\n1\n");
  expect_quick_refusal(matrices, "the file ends after 1 of its");
  std::filesystem::resize_file(folder.path / "A.mtx", 200000000000);
  expect_quick_refusal(matrices, "an eighth of the memory");

  for (int k = 0; k < 40; ++k)
    folder.write(std::to_string(k) + ".prm",
                 repeated("include " + std::to_string(k + 1) + ".prm\n", k < 39 ? 2 : 0));
  expect_quick_refusal("0.prm", "more than 200 files are included");
}

TEST_F(Faults, ARunThatCannotWriteItsTableLeavesTheEarlierResults)
{
  solve("small.prm");
  const std::string earlier =
      folder.read("output/sweep.csv") + folder.read("output/solution/solution-00000.vtu");
  const std::string many =
      "small.prm" + set("Sweep/Values=linspace(1, 2, 3000)") + set("Output/Fields=all");

  const Outcome full = run(many, 1, "ulimit -f 100");
  EXPECT_EQ(full.exit_code, 1);
  EXPECT_TRUE(contains(full.error, "cannot write"));
  EXPECT_EQ(folder.read("output/sweep.csv") + folder.read("output/solution/solution-00000.vtu"),
            earlier);
  EXPECT_FALSE(folder.has("output/.infgmres-partial"));
}

TEST_F(Faults, AnOutputThatFailsLeavesTheOthers)
{
  const Outcome outcome = run("small.prm" + set("Mesh refinement/Initial global refinement=5") +
                                  set("Output/Fields=1") + set("Output/Save basis=true"),
                              1, "trap '' XFSZ && ulimit -f 1000");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_TRUE(contains(outcome.error, "basis.h5"));
  EXPECT_EQ(Table(folder.read("output/sweep.csv")).size(), 5U);
  EXPECT_TRUE(folder.has("output/solution.pvd") && folder.has("output/report.html") &&
              !folder.has("output/basis.h5"));
  EXPECT_TRUE(contains(folder.read("output/log.txt"), "an output is missing"));
}

TEST_F(Faults, AReaderThatLeavesTakesNoResultsWithIt)
{
  run("--version", 1, "(sleep 0.2; '" PROGRAM "' small.prm; echo $? >code) | true");
  EXPECT_EQ(folder.read("code"), "0\n");
  EXPECT_TRUE(folder.has("output/sweep.csv"));
}

#ifndef __SANITIZE_ADDRESS__
TEST_F(Faults, BasesAreSavedAndReadWhereThereAreNoLocks)
{
  const std::string no_locks = "export LD_PRELOAD='" PLUGINS "/libno_locks.so'";
  EXPECT_EQ(run("small.prm" + set("Output/Save basis=true"), 2, no_locks).exit_code, 0);
  EXPECT_EQ(run("--evaluate output small.prm", 1, no_locks).exit_code, 0);
}

TEST_F(Faults, ABlasWhoseRoutinesCannotBeFoundIsNamed)
{
  const Outcome outcome = run("small.prm", 1, "export LD_PRELOAD='" PLUGINS "/libno_blas.so'");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_TRUE(contains(outcome.error, "Link infgmres with a shared BLAS"));
}

TEST_F(Faults, UnderAnyLimitOnAddressSpaceARunEndsAndSaysWhy)
{
  // The tests' own setting of the BLAS threads would hide the fault.
  for (int kilobytes = 700000; kilobytes <= 1300000; kilobytes += 100000)
  {
    run("--version", 1,
        "(ulimit -v " + std::to_string(kilobytes) + "; timeout -s KILL 60 '" PROGRAM "' small.prm" +
            set("Mesh refinement/Initial global refinement=7") + " >log 2>&1; echo $? >code)");
    const std::string log = folder.read("log");
    EXPECT_LE(std::stoi(folder.read("code")), 2) << kilobytes << log;
    EXPECT_TRUE(contains(log, "Solved 5") || contains(log, "'ulimit -v'") ||
                contains(log, "GB are free") || contains(log, "out of memory"))
        << kilobytes << log;
  }
}

TEST_F(Faults, WithTheLeastMemoryThatWillDoFactorsAreInSinglePrecision)
{
  folder.write("box.prm", R"(
set Dimension = 3
subsection Model
  subsection Helmholtz
    set Reaction = mu^2
    set Source = x*y*z
  end
end
subsection Geometry model
  subsection Box
    set Repetitions = 5, 5, 5
  end
end
subsection Mesh refinement
  set Initial global refinement = 2
end
subsection Solver
  set Method = direct
end
subsection Sweep
  set Values = 0.001; 1.5
end
subsection Output
  set Fields = none
  set Probe points = 1, 1, 1
end
)");
  for (int kilobytes = 800000; kilobytes < 3000000 && !folder.has("output/sweep.csv");
       kilobytes += 60000)
    run("--version", 1,
        "(ulimit -v " + std::to_string(kilobytes) +
            "; OMP_NUM_THREADS=1 timeout -s KILL 60 '" PROGRAM "' box.prm >log 2>&1; true)");
  EXPECT_TRUE(contains(folder.read("log"), "The factors were in single precision"));
  EXPECT_TRUE(contains(folder.read("log"), "give the run more memory"));

  // The first value is nearly singular, and the sweep goes on after it.
  const Table limited(folder.read("output/sweep.csv"));
  EXPECT_EQ(limited.text(0, "status"), "not converged");
  const Table free = solve("box.prm" + set("Sweep/Values=1.5"));
  EXPECT_NEAR(limited.number(1, "probe1_re") / free.number(0, "probe1_re"), 1, 1e-9);
}
#endif

TEST_F(Faults, AFileOfTheUsersIsNotOverwritten)
{
  folder.write("output/log.txt", "mine");
  solve("small.prm");
  solve("small.prm");
  EXPECT_EQ(folder.read("output/log.txt.bak"), "mine");
  EXPECT_FALSE(folder.has("output/log.txt.bak2"));
}

TEST_F(Faults, TwoRunsDoNotShareAFolder)
{
  const Outcome outcome = run("small.prm", 1, "mkdir output && exec 9<output && flock 9");
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_TRUE(contains(outcome.error, "another run is writing to 'output'"));
}
} // namespace infgmres::test
