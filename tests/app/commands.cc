#include "app/program.h"

namespace infgmres::test
{
using Commands = Program;

TEST_F(Commands, HelpAndVersionNeedNoFile)
{
  EXPECT_TRUE(contains(run("--help").out, "Exit codes"));
  const Outcome outcome = run("--version", 2);
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_EQ(outcome.out.rfind("infgmres "), 0U);
}

TEST_F(Commands, ValidateWritesNothing)
{
  const Outcome outcome = run("--validate small.prm");
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_TRUE(contains(outcome.out, "The input is valid."));
  EXPECT_FALSE(folder.has("output"));
}

TEST_F(Commands, ThePrintedParametersAreAFileThatRuns)
{
  folder.write("defaults.prm", run("--print-parameters").out);
  EXPECT_EQ(solve("defaults.prm" + set("Sweep/Values=1; 2")).number(1, "norm"), 0);
  EXPECT_TRUE(
      contains(folder.read("output/log.txt"), "Warning: the right-hand side of source 1 is zero"));
}

TEST_F(Commands, TheParameterReferenceIsUpToDate)
{
  EXPECT_EQ(run("--print-reference").out, content_of(PROJECT_DIRECTORY "/docs/parameters.md"))
      << "Run: build/infgmres --print-reference > docs/parameters.md";
}
} // namespace infgmres::test
