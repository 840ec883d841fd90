#include "app/program.h"

#include <sys/wait.h>

namespace infgmres::test
{
namespace
{
std::vector<std::string> split(const std::string &text, char separator)
{
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);)
    parts.push_back(part);
  return parts;
}
} // namespace

Table::Table(const std::string &text)
{
  const std::vector<std::string> lines = split(text, '\n');
  header = split(lines.at(0), ',');
  for (std::size_t line = 1; line < lines.size(); ++line)
  {
    const std::vector<std::string> cells = split(lines[line], ',');
    EXPECT_EQ(cells.size(), header.size());
    auto &row = rows.emplace_back();
    for (std::size_t c = 0; c < header.size(); ++c)
      row[header[c]] = cells.at(c);
  }
}

Program::Program()
{
  folder.write("small.prm", R"(subsection Model
  subsection Helmholtz
    set Reaction             = mu^2*(1 + x*y)
    set Source               = exp(x)
    set Dirichlet boundaries = left: y
    set Robin boundaries     = right: i*mu
  end
end
subsection Mesh refinement
  set Initial global refinement = 2
end
subsection Sweep
  set Values = linspace(1, 3, 5)
end
subsection Output
  set Probe points = 0.3, 0.4
end
)");
}

Outcome Program::run(const std::string &arguments, int ranks, const std::string &before) const
{
  const std::string launcher = ranks == 1 ? "" : LAUNCHER " " + std::to_string(ranks);
  const std::string command = "cd '" + folder.path.string() + "' && " + before +
                              " && TMPDIR=$PWD " ENVIRONMENT " " + variables + " timeout 600 " +
                              launcher + " '" PROGRAM "' " + arguments +
                              " >stdout.txt 2>stderr.txt </dev/null";
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, folder.read("stdout.txt"),
          folder.read("stderr.txt")};
}

Table Program::solve(const std::string &arguments, int ranks) const
{
  const Outcome outcome = run(arguments, ranks);
  EXPECT_EQ(outcome.exit_code, 0) << arguments << '\n' << outcome.out << outcome.error;
  return Table(folder.read("output/sweep.csv"));
}

void Program::expect_refusal(const std::string &arguments, const std::string &message,
                             int ranks) const
{
  const Outcome outcome = run(arguments, ranks);
  EXPECT_EQ(outcome.exit_code, 2) << arguments;
  EXPECT_TRUE(contains(outcome.error, message));
  EXPECT_EQ(outcome.error.find(message), outcome.error.rfind(message)) << outcome.error;
}

void Program::expect_same_sweep(const Table &a, const Table &b, double tolerance,
                                const std::string &quantity)
{
  ASSERT_EQ(a.size(), b.size());
  for (std::size_t row = 0; row < a.size(); ++row)
  {
    EXPECT_EQ(a.complex(row, "mu"), b.complex(row, "mu"));
    EXPECT_TRUE(is_close(a.number(row, "norm"), b.number(row, "norm"), tolerance)) << "row " << row;
    EXPECT_TRUE(quantity.empty() ||
                is_close(a.complex(row, quantity), b.complex(row, quantity), tolerance))
        << "row " << row;
  }
}
} // namespace infgmres::test
