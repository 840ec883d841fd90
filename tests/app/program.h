#pragma once

#include "support/checks.h"
#include "support/scratch.h"

#include <map>
#include <vector>

namespace infgmres::test
{
/// A CSV file with a header.
class Table
{
public:
  explicit Table(const std::string &text);

  std::size_t size() const { return rows.size(); }
  const std::vector<std::string> &columns() const { return header; }
  const std::string &text(std::size_t row, const std::string &column) const
  {
    return rows.at(row).at(column);
  }
  double number(std::size_t row, const std::string &column) const
  {
    return std::stod(text(row, column));
  }
  std::complex<double> complex(std::size_t row, const std::string &name) const
  {
    return {number(row, name + "_re"), number(row, name + "_im")};
  }

private:
  std::vector<std::string> header;
  std::vector<std::map<std::string, std::string>> rows;
};

struct Outcome
{
  int exit_code;
  std::string out;
  std::string error;
};

/// Runs the program in a scratch folder, which holds a small sweep called small.prm.
class Program : public testing::Test
{
protected:
  Program();

  /// @p arguments go through the shell. @p before is run in the same shell first.
  Outcome run(const std::string &arguments, int ranks = 1,
              const std::string &before = "true") const;

  /// Run, expect success, and return sweep.csv.
  Table solve(const std::string &arguments, int ranks = 1) const;

  /// Expect exit code 2, and @p message exactly once.
  void expect_refusal(const std::string &arguments, const std::string &message,
                      int ranks = 1) const;

  static void expect_same_sweep(const Table &a, const Table &b, double tolerance,
                                const std::string &quantity = "probe1");

  /// " --set 'assignment'"
  static std::string set(const std::string &assignment) { return " --set '" + assignment + "'"; }

  /// The quoted path of a file in prm/.
  static std::string example(const std::string &name)
  {
    return "'" PROJECT_DIRECTORY "/prm/" + name + "'";
  }

  Scratch folder;
  /// Further variables for the environment of the program.
  std::string variables;
};
} // namespace infgmres::test
