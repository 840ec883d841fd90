#include "base/parameter_file.h"

#include "support/checks.h"
#include "support/scratch.h"

namespace infgmres::test
{
namespace
{
class ParameterFile : public testing::Test
{
protected:
  ParameterFile()
  {
    parameters.declare("Title", "none", "A title.");
    Parameters &solver = parameters.declare_section("Solver");
    solver.declare("Maximum iterations", "100", "A count.");
    solver.declare("File name", "", "A file.", absolute_file_name);
  }

  void read(const std::string &text)
  {
    infgmres::ParameterFile(scratch.write("a.prm", text), Communicator()).apply(parameters, log);
  }

  std::string fault_in(const std::string &text)
  {
    return message_of<InputError>([&] { read(text); });
  }

  const Setting &iterations() const { return parameters.section("Solver")["Maximum iterations"]; }

  Scratch scratch;
  Log log;
  Parameters parameters;
};
} // namespace

TEST_F(ParameterFile, ReadsCommentsContinuationsAndAnyCase)
{
  read("# heading\nset Title = a \\# b \\\n   c # comment\n\tSubsection solver\nSET maximum   "
       "Iterations=7\nend");
  EXPECT_EQ(parameters["Title"].text(), "a # b c");
  EXPECT_EQ(iterations().text(), "7");
  EXPECT_TRUE(contains(iterations().origin(), "a.prm:5"));
}

TEST_F(ParameterFile, ReadsByteOrderMarksAndUtf16)
{
  read("\xEF\xBB\xBFset Title = one\r\n");
  EXPECT_EQ(parameters["Title"].text(), "one");

  std::string wide = "\xFF\xFE";
  for (const char letter : std::string("set Title = caf\xE9\r\n"))
    wide += {letter, '\0'};
  read(wide);
  EXPECT_EQ(parameters["Title"].text(), "café");
}

TEST_F(ParameterFile, NamesTheLineAndTheRemedyOfEachMistake)
{
  EXPECT_TRUE(
      contains(fault_in("\nset Titel = a"), "a.prm:2: unknown key 'Titel'. Did you mean 'Title'?"));
  EXPECT_TRUE(contains(fault_in("set Maximum iterations = 1"),
                       "Did you mean 'Solver/Maximum iterations'?"));
  EXPECT_TRUE(contains(fault_in("subsection Solve\nend"),
                       "a.prm:1: unknown subsection 'Solve'. Did you mean 'Solver'?"));
  EXPECT_TRUE(
      contains(fault_in("\n\nsubsection Solver"), "a.prm:3: this subsection is never closed"));
  EXPECT_TRUE(contains(fault_in("end"), "a.prm:1: this 'end' closes no subsection"));
  EXPECT_TRUE(contains(fault_in("set Title"), "a.prm:1: the '=' is missing"));
  EXPECT_TRUE(contains(fault_in("Title = a"), "a.prm:1: cannot understand 'Title = a'"));
  EXPECT_TRUE(contains(fault_in("include nowhere.prm"), "a.prm:1: cannot read"));
  EXPECT_TRUE(contains(fault_in(std::string("set\0", 4)), "is not a text file"));
}

TEST_F(ParameterFile, ResolvesNamesAgainstTheFileThatGivesThem)
{
  scratch.write("parts/b.prm", "include c.prm");
  scratch.write("parts/c.prm", "subsection Solver\nset File name = data.txt\nend");
  read("include parts/b.prm");
  EXPECT_EQ(parameters.section("Solver")["File name"].path(), scratch.path / "parts/data.txt");
}

TEST_F(ParameterFile, ReportsACycleOfIncludes)
{
  scratch.write("b.prm", "\ninclude ./a.prm");
  const std::string message = fault_in("include b.prm");
  EXPECT_TRUE(contains(message, "b.prm:2: "));
  EXPECT_TRUE(contains(message, "includes itself"));
}

TEST_F(ParameterFile, WarnsOfAKeySetTwiceInOneFile)
{
  scratch.write("b.prm", "set Title = base");
  read("include b.prm\nset Title = a");
  EXPECT_EQ(log.record(), "");
  parameters.set_from_command_line("Title=");
  read("set Title = a\nset Title = b");
  EXPECT_TRUE(contains(log.record(), "a.prm:2: Title was already set"));
  EXPECT_EQ(parameters["Title"].text(), "b");
}

TEST_F(ParameterFile, WritesAFileThatReadsBackTheSame)
{
  parameters.set_from_command_line("Title = #1 = best");
  parameters.set_from_command_line("Solver / File name=data.txt");
  std::ostringstream written;
  parameters.write(written);
  read(written.str());
  EXPECT_EQ(parameters["Title"].text(), "#1 = best");
  EXPECT_EQ(parameters.section("Solver")["File name"].path(),
            std::filesystem::current_path() / "data.txt");
}
} // namespace infgmres::test
