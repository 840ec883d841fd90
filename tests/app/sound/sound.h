#pragma once

#include "app/program.h"

#include <functional>

namespace infgmres::test
{
using Complex = std::complex<double>;
constexpr Complex I(0, 1);

/// Runs the models of sound.
class Sound : public Program
{
protected:
  static constexpr double rho = 1.204;
  static constexpr double c = 343;

  static std::string acoustics(const std::string &assignment)
  {
    return set("Model/Acoustics/" + assignment);
  }
  static double wave_number(const Table &sweep, std::size_t row, double speed = c)
  {
    return 2 * M_PI * sweep.number(row, "mu_re") / speed;
  }
  static double decibels(Complex ratio) { return 20 * std::log10(std::abs(ratio)); }

  /// The largest @p error over the rows. It is recorded under @p name.
  static double worst(const Table &sweep, const std::string &name,
                      const std::function<double(std::size_t)> &error)
  {
    double largest = sweep.size() > 0 ? 0 : NAN;
    for (std::size_t row = 0; row < sweep.size(); ++row)
      if (const double one = std::abs(error(row)); !(one <= largest) && !std::isnan(largest))
        largest = one;
    RecordProperty(name, testing::PrintToString(largest));
    return largest;
  }

  /**
   * Solve an example with few factorizations and no warning. With exp(+iωt) and the data that are
   * @p conjugated, on two ranks, it must give the conjugates and the same levels.
   */
  Table job(const std::string &arguments, const std::string &conjugated = "") const
  {
    const std::string quiet = arguments + set("Output/Fields=none");
    const Table other = solve(quiet + acoustics("Time convention=exp(+iwt)") + conjugated, 2);
    EXPECT_FALSE(contains(folder.read("output/log.txt"), "Warning"));
    Table sweep = solve(quiet);
    const std::string log = folder.read("output/log.txt");
    EXPECT_FALSE(contains(log, "Warning")) << log;
    EXPECT_GE(sweep.size(), 300U);
    const int n_factorizations = std::stoi(log.substr(log.find(" values with ") + 13));
    EXPECT_LE(n_factorizations, 10);
    RecordProperty("factorizations", n_factorizations);
    for (const std::string &name : sweep.columns())
      if (const std::string stem = name.substr(0, name.size() - 3);
          name == stem + "_re" && stem.rfind("port", 0) != 0)
        expect_same(
            sweep, [&](const Table &table, std::size_t row) { return table.complex(row, stem); },
            other, true, name);
      else if (name.find("_spl") != std::string::npos || name.find("power") != std::string::npos ||
               name == "absorption")
        expect_same(
            sweep, [&](const Table &table, std::size_t row) { return table.number(row, name); },
            other, false, name);
    return sweep;
  }

  /// Mesh a .geo file with this @p text as mesh.msh.
  void mesh(const std::string &text, int dimension) const
  {
    folder.write("mesh.geo", text);
    run("--version", 1, "gmsh -v 1 -" + std::to_string(dimension) + " mesh.geo");
  }

private:
  static void expect_same(const Table &a,
                          const std::function<Complex(const Table &, std::size_t)> &value,
                          const Table &b, bool is_conjugate, const std::string &name)
  {
    double peak = name == "absorption" ? 1 : 0;
    double difference = 0;
    for (std::size_t row = 0; row < a.size(); ++row)
    {
      peak = std::max(peak, std::abs(value(a, row)));
      difference =
          std::max(difference, std::abs(value(a, row) -
                                        (is_conjugate ? std::conj(value(b, row)) : value(b, row))));
    }
    EXPECT_LE(difference, 1e-5 * peak) << name;
  }
};
} // namespace infgmres::test
