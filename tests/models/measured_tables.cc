#include "models/measured/tables.h"

#include "support/checks.h"
#include "support/scratch.h"

#include <infgmres/formula/formula_reader.h>

#include <numeric>
#include <random>

#include <algorithm>

namespace infgmres::test
{
namespace
{
/// Three rows, at 1, 2 and 3, that each end in this @p text.
std::string three_rows(const std::string &text)
{
  return "1" + text + "\n2" + text + "\n3" + text + "\n";
}

std::string table_refusal(const std::string &text, const std::string &name = "a.csv",
                          const std::string &reading = "")
{
  return message_of<InputError>([&] { parse_table_file(text, name, reading); });
}

/// The log of a fit to these rows.
std::string log_of(const std::vector<double> &points, const std::function<Complex(double)> &value)
{
  std::ostringstream rows;
  rows.precision(12);
  for (const double mu : points)
    rows << mu << " " << value(mu) << "\n";
  std::string text = rows.str();
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == '(' || c == ',' || c == ')'; }, ' ');
  const Scratch folder;
  std::ostringstream out;
  Log log(out, false);
  MeasuredTables(log, {}).function_of(folder.write("a.txt", text));
  return out.str();
}
} // namespace

TEST(MeasuredTables, EachWayToGiveAValueGivesTheSameOne)
{
  // 3 + 4i has the magnitude 5, which is 13.9794 dB, and an SPL of 107.9588 dB.
  const std::vector<std::array<std::string, 3>> files{
      {"a.csv", "", three_rows(",3,4")},
      {"a.csv", "", "# A measured wall\n" + three_rows(" 3 4")},
      {"a.csv", "", "f,Z\n" + three_rows(",3+4j")},
      {"a.csv", "", "f,Re(Z),Im(Z)\n" + three_rows(",3,4")},
      {"a.csv", "", "f,Z_imag,Z_real\n" + three_rows(",4,3")},
      {"a.csv", "", "f,X,R\n" + three_rows(",4,3")},
      {"a.csv", "", "f,|Z|,phi (rad)\n" + three_rows(",5,0.927295")},
      {"a.csv", "", "Frequenz;Betrag;Winkel [°]\n" + three_rows(";5;53,1301")},
      {"a.csv", "", "f,Gain (dB),Phase (deg)\n" + three_rows(",13.9794,53.1301")},
      {"a.txt", "", "* Freq(Hz) Z(Ohms) Phase(degrees)\n" + three_rows(" 5 53.1301")},
      {"a.txt", "", "* Freq(Hz) SPL(dB) Phase(degrees)\n" + three_rows(" 107.9588 53.1301")},
      {"a.csv", "", "f,Magnitude (dB re 20 µPa),Phase (deg)\n" + three_rows(",107.9588,53.1301")},
      {"a.csv", "mu, re, im, conjugate", "f,Re(Z),-Im(Z)\n" + three_rows(",3,-4")},
      {"a.csv", "kHz", "f (kHz),|Z|,Phase (deg)\n.001,5,53.1301\n.002,5,53.1301\n.003,5,53.1301\n"},
      {"a.ZMA", "", three_rows(" 5 53.1301")},
      {"a.zma", "conjugate", three_rows(" 5 -53.1301")},
      {"a.frd", "", three_rows(" 107.9588 53.1301")},
      {"a.csv", "mu, -, deg, dB", "f,a,b,c,d\n" + three_rows(",9,53.1301,13.9794,9")},
      {"a.csv", "-, kHz, re, im", "7,0.001,3,4\n7,0.002,3,4\n7,0.003,3,4\n"},
      {"a.s1p", "", "! A load\n# Hz Z MA R 2\n" + three_rows(" 2.5 53.1301")},
      {"a.s1p", "Y11", "# R 2 y ri\n1e-9 6 8\n2e-9 6 8\n3e-9 6 8\n"},
      {"a.s2p", "S21", "# Hz S RI\n" + three_rows(" 0 0 3 4 0 0 0 0") + "1 .7 .6 69 .4\n"},
      {"a.s3p", "s23",
       "# Hz DB\n" + three_rows(" 0 0 0 0 0 0\n0 0 0 0 13.9794 53.1301\n0 0 0 0 0 0")},
      {"a.ts", "Z21",
       "[Version] 2.0\n# Hz Z RI R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
       "[Reference]\n50 75\n[Network Data]\n" +
           three_rows(" 0 0 0 0 3 4 0 0") + "[End]\n"}};
  for (const auto &[name, reading, text] : files)
  {
    SCOPED_TRACE(text);
    const TableFile file = parse_table_file(text, name, reading);
    ASSERT_EQ(file.points.size(), 3);
    EXPECT_NEAR(file.points[2], 3, 1e-12);
    EXPECT_LT(std::abs(file.values[2] - Complex(3, 4)), 1e-4);
  }
  EXPECT_NEAR(parse_table_file(three_rows(",1"), "a.csv", "Hz to rad/s").points[0], 2 * M_PI,
              1e-12);
}

TEST(MeasuredTables, WhatIsInDoubtIsRefused)
{
  for (const std::string headings :
       {"f,Magnitude,theta", "f,Modulus,Loss factor", "f,a,b", "f,Re,Re", "f,Loss (dB),Phase (deg)",
        "f,SPL (dB re 1 uPa),Phase (deg)", "f,Amplitude (dB re 1e-6 m/s2),Phase (deg)",
        "f,Re(Z),-Im(Z)", "f,|Z|,-Phase (deg)", "# magnitude and phase against f", "Index,f,Z"})
    EXPECT_TRUE(contains(table_refusal(headings + "\n" + three_rows(",3,4")), "magnitude, deg)"))
        << headings;
  for (const std::string heading : {"dBV", "dBFS", "LZeq", "SPL (dB re 1 uPa)"})
    EXPECT_TRUE(contains(table_refusal("f," + heading + "\n" + three_rows(",3")), "leave open"))
        << heading;
  EXPECT_TRUE(contains(table_refusal("f (kHz),Re,Im\n" + three_rows(",3,4")), "a.csv(kHz)"));
  EXPECT_TRUE(contains(table_refusal(three_rows(",13.5%")), "percentage"));
  EXPECT_TRUE(contains(table_refusal(three_rows(";13,5 %;2")), "percentage"));
  EXPECT_TRUE(contains(table_refusal(three_rows(",3,(4)")), "not one finite number"));
  EXPECT_TRUE(contains(table_refusal(three_rows(" -3 4"), "a.zma"), "below 0"));
  EXPECT_TRUE(contains(table_refusal(three_rows(",3,4"), "a.csv", "mu, re, deg"), "one value"));
  EXPECT_TRUE(contains(table_refusal(three_rows(",3"), "a.csv", "mu, re, im"), "only 2 columns"));

  const std::string two_ports = "# Hz\n" + three_rows(" 0 0 3 4 0 0 0 0");
  EXPECT_TRUE(contains(table_refusal(two_ports, "a.s2p"), "such as (S21)"));
  EXPECT_TRUE(contains(table_refusal(two_ports, "a.s2p", "Z21"), "such as (S21)"));
  EXPECT_TRUE(contains(table_refusal(two_ports, "a.s1p"), "a.s1p:2: this line has too many"));
  EXPECT_TRUE(contains(table_refusal(two_ports + "4 0 0", "a.s2p", "S11"), "end too soon"));
  EXPECT_TRUE(contains(table_refusal("[Matrix Format] Lower\n", "a.ts"), "not supported"));
}

TEST(MeasuredTables, AnAbsorptionCoefficientIsNoImpedanceUntilAFormulaConvertsIt)
{
  const Scratch folder;
  const std::string table =
      "table(\"" + folder.write("a.csv", "f,Absorption\n" + three_rows(",0.75")).string() + "\")";
  Log log;
  MeasuredTables tables(log, {});
  const FormulaReader reader({}, [&](const auto &name) { return tables.function_of(name); });
  const std::string key = "Model/Acoustics/Impedance boundaries";
  EXPECT_TRUE(contains(message_of<InputError>(
                           [&] {
                             reader.formula({key, table}, 0);
                           }),
                       "is no impedance"));
  EXPECT_NEAR(reader.formula({key, "1/sqrt(1 - " + table + ")"}, 0)(Complex(2)).real(), 2, 1e-9);
}

TEST(MeasuredTables, AFileThatNamesAnotherQuantityOrUnitIsNotTakenAtItsNumbers)
{
  for (const std::string headings : {"f,Re(Admittance),Im(Admittance)", "f,Re(Z/rho c),Im(Z/rho c)",
                                     "f,Normalized resistance,Normalized reactance"})
    EXPECT_NE(
        parse_table_file(headings + "\n" + three_rows(",3,4"), "a.csv", "").doubts.no_impedance, "")
        << headings;
  EXPECT_EQ(parse_table_file("# Hz Y RI\n" + three_rows(" 3 4"), "a.s1p", "").doubts.no_impedance,
            "Y parameters");

  const Scratch folder;
  const std::string file =
      folder.write("a.csv", "Angular frequency (rad/s),Z\n" + three_rows(",3"));
  for (const std::string reading : {"", "(rad/s)", "(mu)"})
  {
    std::ostringstream out;
    Log log(out, false);
    MeasuredTables tables(log, {});
    tables.function_of(file + reading);
    tables.expect_hertz();
    EXPECT_EQ(out.str().find("mu is in hertz here") != std::string::npos, reading.empty());
  }
}

TEST(MeasuredTables, AFitSaysWhichRowsItMisses)
{
  std::vector<double> points(400);
  std::iota(points.begin(), points.end(), 100);
  std::mt19937 random(1);
  std::normal_distribution noise(1.0, 0.02);
  const auto wall = [&](double mu) { return noise(random) * Complex(1500, 2e5 / mu); };
  EXPECT_FALSE(contains(log_of(points, wall), "Warning"));
  EXPECT_TRUE(contains(log_of(points, [&](double mu) { return wall(mu) * (mu == 250 ? 1.5 : 1); }),
                       "misses the row at mu = 250"));
}

TEST(MeasuredTables, AFitSaysWhereItTakesASignThatNoRowHas)
{
  MeasuredTable table{"a", {1, 2, 3}, {{1, -1}, {1, 1}, {1, 1}}, Formula("1 + i*(mu - 1.5)")};
  EXPECT_FALSE(changed_sign(table));
  table.fit = Formula("1 + 8*(mu - 2)*(mu - 3)*(mu - 1) + i");
  EXPECT_TRUE(contains(changed_sign(table).value_or(""), "at mu = 2.25"));
}
} // namespace infgmres::test
