// Input files as people save them.

#include "app/program.h"

#include <regex>

namespace infgmres::test
{
/// Its three files have a path with a blank and an accent.
class SavedForms : public Program
{
protected:
  using Change = std::function<std::string(const std::string &)>;

  void write_all(const Change &change) const
  {
    folder.write("mes données/case.prm",
                 change("# Title\nsubsection Model\n set Model name = matrices\n subsection "
                        "Matrices\n set Terms = A 1.mtx: 1; identity: mu\n set Right hand side = A "
                        "1.mtx\n end\nend\nsubsection Sweep\n set File name = values.txt\nend\n"));
    folder.write(matrix, change("%%MatrixMarket matrix coordinate real symmetric\n% Title\n2 2 "
                                "3\n1 1 0.04\n2 1 1\n2 2 3\n"));
    folder.write(values, change("# Title\n0.5 1.25\n2 0\n"));
  }

  /// The first column of (A + mu I)⁻¹ A, for mu = 0.5 + 1.25 i.
  void expect_the_solution(const std::string &form) const
  {
    SCOPED_TRACE(form);
    const Table sweep = solve(arguments);
    const std::complex<double> mu(0.5, 1.25);
    ASSERT_EQ(sweep.size(), 4U);
    EXPECT_EQ(sweep.complex(0, "mu"), mu);
    EXPECT_TRUE(is_close(sweep.number(0, "norm"),
                         std::hypot(std::abs(0.04 * (3.0 + mu) - 1.0), std::abs(mu)) /
                             std::abs((0.04 + mu) * (3.0 + mu) - 1.0),
                         1e-8));
  }

  static Change replacing(const std::string &pattern, const std::string &with)
  {
    return [=](const std::string &text)
    { return std::regex_replace(text, std::regex(pattern), with); };
  }

  static Change utf16(bool is_big_endian)
  {
    return [=](const std::string &text)
    {
      std::string bytes = is_big_endian ? "\xFE\xFF" : "\xFF\xFE";
      for (const char letter : text)
        bytes.append({is_big_endian ? '\0' : letter, is_big_endian ? letter : '\0'});
      return bytes;
    };
  }

  const std::string arguments = "'mes données/case.prm'";
  const std::string matrix = "mes données/A 1.mtx";
  const std::string values = "mes données/values.txt";
};

TEST_F(SavedForms, EachGivesTheCleanResult)
{
  const std::vector<std::pair<std::string, Change>> forms{
      {"byte-order mark", [](const std::string &text) { return "\xEF\xBB\xBF" + text; }},
      {"UTF-16 LE", utf16(false)},
      {"UTF-16 BE", utf16(true)},
      {"Latin-1", replacing("Title", "Gr\xF6\xDF"
                                     "e")},
      {"CRLF", replacing("\n", "\r\n")},
      {"tabs", replacing("(\\d|=|set) (?!1\\.mtx)", "$1\t")},
      {"blank lines and indents", replacing("^|\n", "\n\n  ")},
      {"no final newline", [](const std::string &text) { return text.substr(0, text.size() - 1); }},
      {"banner in capitals", replacing("MatrixMarket matrix coordinate real symmetric",
                                       "MATRIXMARKET Matrix COORDINATE Real SYMMETRIC")},
      {"choice in capitals", replacing("= matrices", "= MATRICES")},
      {"Fortran exponents", replacing("(0\\.04|1\\.25)", "$1D+00")},
      {"leading plus", replacing("(0\\.04|0\\.5)", "+$1")},
      {"duplicate entries", replacing("2 2 3\n1 1 0.04", "2 2 4\n1 1 0.01\n1 1 0.03")},
      {"header row", replacing("# Title\n0.5", "real imaginary\n0.5")},
      {"title row", replacing("# Title\n0.5", "Sweep of run 7, March 2024\nre,im\n0.5")},
      {"parts by their headings",
       replacing("# Title\n0.5 1.25\n2 0", "mu_im,mu_re\n1.25,0.5\n0,2")},
      {"decimal commas", replacing("0.5 1.25\n2 0", "0,5;1,25\n2;0")}};
  for (const auto &[name, change] : forms)
  {
    write_all(change);
    expect_the_solution(name);
  }
}

TEST_F(SavedForms, AGzippedMatrixIsReadUnlessItIsCutOff)
{
  write_all([](const std::string &text) { return text; });
  run("--version", 1, "gzip -c '" + matrix + "' >packed");
  const std::string packed = folder.read("packed");
  folder.write(matrix, packed);
  expect_the_solution("gzip");
  for (const std::size_t lost : {3, 20})
  {
    folder.write(matrix, packed.substr(0, packed.size() - lost));
    expect_refusal(arguments, "a gzip file that is damaged or cut off");
  }
}

TEST_F(SavedForms, WhatIsAmbiguousOrWrongIsFoundWithoutSolving)
{
  const std::vector<std::array<std::string, 3>> faults{
      {"2 2 3\n1", "2 2 4\n1 2 1\n1", "entries on both sides of the diagonal"},
      {"0.04", "0,04", "'0,04' is not a finite number"},
      {"0.04", "NaN", "'NaN' is not a finite number"},
      {"2 1 1", "3 1 1", "the row is '3'"},
      {"2 1 1\n", "", "the file ends after 2 of its 3 entries"},
      {"2 0", "2 inf", "values.txt:3: '2 inf' is not one finite number"},
      {"0.5 1.25", "#DIV/0!", "values.txt:2: '#DIV/0!' has a spreadsheet's error"},
      {"2 0", "2,#N/A", "values.txt:3: '2,#N/A' has a spreadsheet's error"},
      {"0.5 1.25", "n/a", "values.txt:2: 'n/a' is not one finite number"},
      {"0.5 1.25", "０．５", "values.txt:2: '０．５' is not one finite number"},
      {"0.5 1.25", "mu = 0.5", "values.txt:2: it is not clear which"}};
  for (const auto &[pattern, with, message] : faults)
  {
    write_all(replacing(pattern, with));
    expect_refusal("--validate " + arguments, message);
  }
}
} // namespace infgmres::test
