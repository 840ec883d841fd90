// What a plugin can build from the public pieces of a form.

#include "app/program.h"

#include <cmath>

namespace infgmres::test
{
namespace
{
class Pieces : public Program
{
protected:
  Pieces()
  {
    folder.write("two.prm", "set Additional shared libraries = " PLUGINS "/libtwo_waves.so"
                            R"(
      subsection Model
        set Model name = two waves
      end
      subsection Mesh refinement
        set Initial global refinement = 2
      end
      subsection Discretization
        set Polynomial degree = 5
      end
      subsection Sweep
        set Values = 1; 1.4; 2.5
      end
      subsection Output
        set Probe points = 0.3, 0.6
      end
    )");
  }

  static std::complex<double> wave(double phase) { return std::polar(1.0, -phase); }
};

TEST_F(Pieces, EachOfTwoFieldsHasItsOwnPorts)
{
  for (const int ranks : {1, 3})
  {
    const Table sweep = solve("two.prm" + set("Model/slow/Port boundaries=left, right: outgoing") +
                                  set("Model/slow/Incident modes=left: 1") +
                                  set("Model/fast/Port boundaries=left, right: outgoing") +
                                  set("Model/fast/Incident modes=right: 1"),
                              ranks);
    ASSERT_EQ(sweep.size(), 6U);
    for (std::size_t row = 0; row < sweep.size(); row += 2)
    {
      const double mu = sweep.number(row, "mu_re");
      EXPECT_TRUE(is_close(sweep.complex(row, "probe1_slow"), wave(0.6 * mu), 1e-5));
      EXPECT_TRUE(is_close(sweep.complex(row, "transmission"), wave(2 * mu), 1e-5));
      EXPECT_TRUE(is_close(sweep.complex(row + 1, "probe1_fast"), wave(0.7 * mu), 1e-5));
      EXPECT_TRUE(is_close(sweep.complex(row + 1, "transmission"), wave(mu), 1e-5));
      EXPECT_LT(std::abs(sweep.complex(row, "probe1_fast")), 1e-8);
    }
  }
}

TEST_F(Pieces, OneFieldHasALayerAndNormalDerivativesAndTheOtherAnUnknownOfItsOwn)
{
  for (const int ranks : {1, 2})
  {
    const Table sweep = solve(
        "two.prm" + set("Model/slow/Weak boundaries=left") +
            set("Model/slow/PML boundaries=right: 0.5") + set("Model/slow/PML strength=12/mu") +
            set("Model/fast/Oscillators=left") + set("Model/fast/Port boundaries=right: outgoing") +
            set("Geometry model/Box/Repetitions=4, 1"),
        ranks);
    for (std::size_t row = 0; row < sweep.size(); ++row)
    {
      const double mu = sweep.number(row, "mu_re");
      const std::complex<double> stroke = 1.0 / std::complex(4 - mu * mu, 1 / mu);
      EXPECT_TRUE(is_close(sweep.complex(row, "probe1_slow"), wave(0.6 * mu), 1e-3));
      EXPECT_TRUE(is_close(sweep.complex(row, "stroke"), stroke, 1e-5));
      EXPECT_TRUE(is_close(sweep.complex(row, "probe1_fast"),
                           stroke * wave(0.3 * mu + M_PI / 2) / mu, 1e-5));
    }
  }
}

TEST_F(Pieces, CallsOutOfOrderAreRefused)
{
  const std::string early = "two.prm" + set("Model/slow/PML boundaries=right: 0.5") +
                            set("Model/slow/Weak boundaries=all") +
                            set("Model/slow/Periodic boundaries=bottom, top");
  for (const auto &[call, message] : {std::pair("imaginary_unit", "calls set_time_convention()"),
                                      {"layer_volume", "calls layer_volume()"},
                                      {"boundaries", "calls add_periodic_boundaries()"}})
    expect_refusal(early + set(std::string("Model/slow/Call too early=") + call), message, 2);
}

TEST_F(Pieces, TheReactionsOfAShakenBracketBalanceItsInertia)
{
  const Table sweep = solve(
      example("bracket.prm") + set("Additional shared libraries=" PLUGINS "/libtwo_waves.so") +
          set("Geometry model/Model name=mesh file") + set("Discretization/Cells=as given") +
          set("Geometry model/Mesh file/File name=" PROJECT_DIRECTORY
              "/tests/data/bracket/bracket.inp") +
          set("Discretization/Polynomial degree=2") + set("Output/Probe points=0.003, 0.01, 0.1") +
          set("Output/Fields=none"),
      2);
  double worst = 0;
  for (std::size_t row = 0; row < sweep.size(); ++row)
  {
    double miss = 0;
    double size = 0;
    for (int d = 0; d < 3; ++d)
    {
      const std::string axis(1, "xyz"[d]);
      const std::complex<double> inertia = 0.3 * sweep.complex(row, "probe1_a" + axis) -
                                           7850 *
                                               std::pow(2 * M_PI * sweep.number(row, "mu_re"), 2) *
                                               sweep.complex(row, "moment" + std::to_string(d));
      miss += std::norm(sweep.complex(row, "reaction1_" + axis) - inertia);
      size += std::norm(inertia);
    }
    worst = std::max(worst, std::sqrt(miss / size));
  }
  EXPECT_LT(worst, 1e-8);
}
} // namespace
} // namespace infgmres::test
