// The examples with real geometry, against closed forms.

#include "app/program.h"

namespace infgmres::test
{
using Acoustics = Program;

TEST_F(Acoustics, ScatteringOffTheDiscMatchesTheBesselSeries)
{
  const auto hankel = [](int n, double z)
  { return std::complex(std::cyl_bessel_j(n, z), std::cyl_neumann(n, z)); };
  const Table sweep = solve(example("disc_scattering.prm"));
  const std::array<std::complex<double>, 3> probes{{{2, 0}, {0, 1.5}, {-2, 1}}};
  double worst = 0;
  for (std::size_t row = 0; row < sweep.size(); ++row)
    for (std::size_t p = 0; p < probes.size(); ++p)
    {
      const double k = sweep.number(row, "mu_re");
      std::complex<double> series = 0;
      for (int n = 0; n < 40; ++n)
        series -= std::polar(n == 0 ? 1.0 : 2.0, n * M_PI / 2) * std::cyl_bessel_j(n, k) /
                  hankel(n, k) * hankel(n, k * std::abs(probes[p])) *
                  std::cos(n * std::arg(probes[p]));
      worst = std::max(
          worst, std::abs(sweep.complex(row, "probe" + std::to_string(p + 1)) / series - 1.0));
    }
  RecordProperty("worst", testing::PrintToString(worst));
  EXPECT_LT(worst, 1e-4);
  EXPECT_FALSE(contains(folder.read("output/log.txt"), "Warning"));
}

TEST_F(Acoustics, APlainChamberMatchesThePlaneWaveFormula)
{
  const Table sweep =
      solve(example("muffler.prm") + set("Model/Helmholtz/Diffusion=1") +
                set("Model/Helmholtz/Reaction=k^2") + set("Discretization/Polynomial degree=2") +
                set("Sweep/Values=linspace(20, 300, 29)"),
            2);
  double worst = 0;
  for (std::size_t row = 0; row < sweep.size(); ++row)
  {
    const double sine = std::sin(2 * M_PI * sweep.number(row, "mu_re") / 343 * 0.3);
    worst = std::max(worst, std::abs(sweep.number(row, "transmission_loss") -
                                     10 * std::log10(1 + std::pow((9 - 1.0 / 9) * sine / 2, 2))));
  }
  RecordProperty("worst", testing::PrintToString(worst));
  EXPECT_LT(worst, 0.5);
}

TEST_F(Acoustics, ACoarseMeshAndAThinLayerAreWarnedOf)
{
  solve("small.prm" + set("Sweep/Values=1; 12") + set("Model/Helmholtz/PML boundaries=top: 0.25"));
  const std::string log = folder.read("output/log.txt");
  EXPECT_TRUE(contains(
      log,
      "Warning: at mu = 12, the mesh has fewer than 6 points per wavelength near (0.875, 0.875)"));
  EXPECT_TRUE(contains(log, "Warning: at mu = 1, a perfectly matched layer reflects"));
}

TEST_F(Acoustics, AdaptiveRunsAgreeOnOneAndTwoRanks)
{
  const std::string arguments =
      example("l_shape.prm") + set("Mesh refinement/Error to stop at=5e-3");
  const Table on_one = solve(arguments);
  const Table cycles(folder.read("output/refinement.csv"));
  ASSERT_GT(cycles.size(), 3U);
  EXPECT_LE(cycles.number(cycles.size() - 1, "estimated_error"), 5e-3);
  EXPECT_GT(cycles.number(cycles.size() - 2, "estimated_error"), 5e-3);
  EXPECT_TRUE(contains(folder.read("output/solution/solution-00000.vtu"), "Name=\"indicator\""));

  expect_same_sweep(solve(arguments, 2), on_one, 1e-7);
  const Table on_two(folder.read("output/refinement.csv"));
  for (std::size_t row = 0; row < cycles.size(); ++row)
    EXPECT_EQ(on_two.text(row, "unknowns"), cycles.text(row, "unknowns"));
}

TEST_F(Acoustics, PortsAndSavedBasesWorkOnAnAdaptedMesh)
{
  // The block is close to the port, so the port gets hanging nodes.
  const std::string guide =
      "small.prm" + set("Dimension=3") +
      set("Definitions=block = x < 0.5 && x > 0.25 && y < 0.25 && z < 0.5") +
      set("Model/Helmholtz/Diffusion=if(block, 10, 1)") + set("Model/Helmholtz/Reaction=mu^2") +
      set("Model/Helmholtz/Source=0") + set("Model/Helmholtz/Dirichlet boundaries=bottom: 0") +
      set("Model/Helmholtz/Robin boundaries=") +
      set("Model/Helmholtz/Port boundaries=left, right: outgoing") +
      set("Model/Helmholtz/Port modes=3") + set("Model/Helmholtz/Incident modes=left: 1") +
      set("Sweep/Values=linspace(2, 3, 20)") + set("Output/Probe points=0.26, 0.26, 0.49");
  const Table adapted = solve(guide + set("Mesh refinement/Adaptive refinement cycles=2") +
                                  set("Output/Save basis=true"),
                              3);
  for (std::size_t row = 0; row < adapted.size(); ++row)
    EXPECT_NEAR(adapted.number(row, "reflected_power") + adapted.number(row, "transmitted_power"),
                1, 1e-6);
  expect_same_sweep(solve("--evaluate output " + guide), adapted, 1e-6);
  const Table uniform = solve(guide + set("Mesh refinement/Initial global refinement=3"));
  EXPECT_TRUE(
      is_close(adapted.complex(10, "transmission"), uniform.complex(10, "transmission"), 5e-3));
}
} // namespace infgmres::test
