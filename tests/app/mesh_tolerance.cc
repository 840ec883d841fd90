// Mesh tolerance, against closed forms, and the warnings of a run without one.

#include "app/program.h"
#include "support/mixed_box.h"

#include <nlohmann/json.hpp>

namespace infgmres::test
{
class MeshTolerance : public Program
{
protected:
  MeshTolerance()
  {
    folder.write("sector.geo", R"(
      Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {-0.6, 0.8, 0}; Point(4) = {0, -1, 0};
      Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Circle(3) = {3, 1, 4}; Line(4) = {4, 1};
      Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
      Physical Curve("sides") = {1, 4}; Physical Curve("arc") = {2, 3}; Physical Surface(1) = {1};
      )");
    // u = J(k r) sin(2 θ/3)/J(k), with the Bessel function of the order 2/3.
    folder.write("sector.prm", R"(
      subsection Model
        subsection Helmholtz
          set Dirichlet boundaries = arc: cos(2/3*atan2(-x - y, y - x)); sides: 0
        end
      end
      subsection Geometry model
        set Model name = cad
        subsection CAD
          set File name = sector.geo
        end
      end
      subsection Sweep
        set Values = linspace(0.5, 3, 30)
      end
      subsection Output
        set Probe points = -0.3, 0.3
      end)");
    folder.write("rod.prm", R"(
      set Dimension = 1
      subsection Model
        subsection Helmholtz
          set Reaction = mu^2*(1 + loss*i)
          set Source = 1; 2
          set Dirichlet boundaries = all: 0
        end
      end
      subsection Mesh refinement
        set Initial global refinement = 0
      end
      subsection Discretization
        set Mesh tolerance = 1e-4
      end
      subsection Sweep
        set Values = linspace(1, 60, 100)
        set Parameters = loss: 0.01, 0.1
      end
      subsection Output
        set Probe points = 0.3
      end)");
  }

  static std::string tolerance(const std::string &text)
  {
    return set("Discretization/Mesh tolerance=" + text);
  }

  static double error_in_sector(const Table &sweep, std::size_t row)
  {
    const double k = sweep.number(row, "mu_re");
    const double right =
        std::cyl_bessel_j(2.0 / 3, k * std::hypot(0.3, 0.3)) / std::cyl_bessel_j(2.0 / 3, k);
    return std::abs(sweep.complex(row, "probe1") / right - 1.0);
  }

  std::string log() const { return folder.read("output/log.txt"); }
};

TEST_F(MeshTolerance, HoldsAtAReentrantCornerAlikeOnAnyRanks)
{
  const Table plain = solve("sector.prm");
  EXPECT_GT(error_in_sector(plain, 29), 1e-3);
  EXPECT_TRUE(contains(log(), "The error of the mesh was not checked"));

  const Table sweep = solve("sector.prm" + tolerance("1e-5"));
  EXPECT_EQ(sweep.columns().back(), "mesh_error");
  for (std::size_t row = 0; row < sweep.size(); ++row)
  {
    EXPECT_EQ(sweep.text(row, "status"), "converged");
    EXPECT_LT(error_in_sector(sweep, row), 1e-5);
    EXPECT_LT(error_in_sector(sweep, row), 3 * sweep.number(row, "mesh_error") + 1e-7);
  }
  const auto mesh = nlohmann::json::parse(folder.read("output/summary.json")).at("mesh");
  EXPECT_LT(mesh.at("degrees")[0], mesh.at("degrees")[1]);
  EXPECT_TRUE(contains(folder.read("output/report.html"), "Worst mesh error"));
  expect_same_sweep(sweep, solve("sector.prm" + tolerance("1e-5"), 3), 1e-5);
}

TEST_F(MeshTolerance, SplitsACellThatIsManyWavesLongForAllSourcesAndParameters)
{
  const Table sweep = solve("rod.prm", 2);
  ASSERT_EQ(sweep.size(), 400U);
  for (std::size_t row = 0; row < sweep.size(); ++row)
  {
    const std::complex<double> k =
        sweep.number(row, "mu_re") * std::sqrt(std::complex(1.0, sweep.number(row, "loss")));
    const std::complex<double> size = sweep.number(row, "source") / (k * k);
    EXPECT_LT(std::abs(sweep.complex(row, "probe1") -
                       size * (1.0 - std::cos(0.2 * k) / std::cos(0.5 * k))),
              1e-4 * std::max(std::abs(size), std::abs(sweep.complex(row, "probe1"))));
  }
}

TEST_F(MeshTolerance, IsAboutTheWholeFieldIfThereAreNoResults)
{
  const std::string blind = "sector.prm" + tolerance("1e-4") + set("Output/Probe points=");
  EXPECT_GT(solve(blind + set("Output/Save basis=true")).number(29, "mesh_error"), 0);
  const Table later = solve("--evaluate output sector.prm" + tolerance("1e-4"), 2);
  EXPECT_LT(error_in_sector(later, 29), 2e-4);
  EXPECT_TRUE(contains(log(), "The error of the mesh was not checked at these values"));
}

TEST_F(MeshTolerance, RowsThatMissItAreMarkedAndTheLimitIsNamed)
{
  const Outcome outcome =
      run("sector.prm" + tolerance("1e-7") + set("Mesh refinement/Unknowns to stop at=1000"), 2);
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_TRUE(contains(outcome.out, "MESH LIMIT"));
  EXPECT_TRUE(contains(outcome.out, "beyond 'Unknowns to stop at'"));
  const Table sweep(folder.read("output/sweep.csv"));
  EXPECT_EQ(sweep.text(29, "status"), "mesh limit");
  EXPECT_GT(sweep.number(29, "mesh_error"), error_in_sector(sweep, 29) / 3);
}

TEST_F(MeshTolerance, AProbeAtAPointSourceNeverHolds)
{
  const Outcome outcome =
      run("sector.prm" + tolerance("1e-2") + set("Model/Helmholtz/Point sources=-0.3, 0.3: 1") +
          set("Sweep/Values=1; 2"));
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_TRUE(contains(outcome.out, "The error has stopped falling"));
}

TEST_F(MeshTolerance, HoldsAtAProbeCloseToAPointSource)
{
  // The source is at the center of a disc whose rim is held.
  folder.write("disc.geo", "SetFactory(\"OpenCASCADE\");\nDisk(1) = {0.1, 0.2, 0, 1};\n");
  const Table sweep =
      solve("sector.prm" + tolerance("1e-3") + set("Geometry model/CAD/File name=disc.geo") +
            set("Model/Helmholtz/Dirichlet boundaries=all: 0") +
            set("Model/Helmholtz/Point sources=0.1, 0.2: 4") +
            set("Output/Probe points=0.11, 0.2") + set("Sweep/Values=1; 2"));
  for (const double k : {1.0, 2.0})
    EXPECT_TRUE(
        is_close(sweep.complex(k == 1 ? 0 : 1, "probe1"),
                 std::cyl_neumann(0, 0.01 * k) - std::cyl_neumann(0, k) / std::cyl_bessel_j(0, k) *
                                                     std::cyl_bessel_j(0, 0.01 * k),
                 1e-3));
}

TEST_F(MeshTolerance, PeriodicSidesAndPortsKeepMatching)
{
  const std::string layer =
      example("oblique_layer.prm") + set("Sweep/Values=linspace(100, 4000, 20)");
  const Table reference = solve(layer + set("Discretization/Polynomial degree=5"));
  const Table sweep = solve(layer + tolerance("1e-5"), 2);
  for (std::size_t row = 0; row < sweep.size(); ++row)
    EXPECT_TRUE(
        is_close(sweep.complex(row, "reflection"), reference.complex(row, "reflection"), 2e-5));
}

TEST_F(MeshTolerance, BadOnesAreRefused)
{
  for (const char *bad : {"0", "-1e-2", "1", "0 dB"})
    expect_refusal("sector.prm" + tolerance(bad), "is no error that a mesh can be held to");
  expect_refusal("sector.prm" + tolerance("1e-2") +
                     set("Mesh refinement/Adaptive refinement cycles=2"),
                 "adapts the mesh already", 2);
  expect_refusal("'" PROJECT_DIRECTORY "/tests/data/version_2/matrices.prm'" + tolerance("1e-2"),
                 "the model has no mesh");
}

TEST_F(MeshTolerance, RubberThatLocksIsWarnedOfOrRight)
{
  // The solution is the displacement of the clamped sides, which keeps the volume.
  folder.write("block.prm", R"(
    subsection Model
      set Model name = elasticity
      subsection Elasticity
        set Poisson ratio = 0.4999
        set Clamped boundaries = left, bottom, top: sin(x)*cos(y), -cos(x)*sin(y)
        set Traction boundaries = right: 2*G*cos(x)*cos(y), 0
        set Body force = (2*G - mu^2)*sin(x)*cos(y), -(2*G - mu^2)*cos(x)*sin(y)
      end
    end
    set Definitions = G = 1/2.9998
    subsection Mesh refinement
      set Initial global refinement = 2
    end
    subsection Discretization
      set Polynomial degree = 1
    end
    subsection Sweep
      set Values = 0.5
    end
    subsection Output
      set Probe points = 1, 0.4
    end)");
  EXPECT_NEAR(solve("block.prm").number(0, "probe1_x_re"), std::sin(1) * std::cos(0.4), 0.02);
  EXPECT_FALSE(contains(log(), "Warning"));
  folder.write(
      "block.msh",
      MixedBox{{1, 1, 0}, Filling::simplices, [](const MixedBox::Point &x) { return x; }}.text());
  const std::string triangles =
      "block.prm" + set("Geometry model/Model name=mesh file") +
      set("Geometry model/Mesh file/File name=block.msh") + set("Discretization/Cells=as given") +
      set("Model/Elasticity/Clamped boundaries=all") + set("Model/Elasticity/Traction boundaries=");
  solve(triangles);
  EXPECT_TRUE(contains(log(), "the solid is nearly incompressible"));
  solve(triangles + set("Model/Elasticity/Poisson ratio=0.3"));
  EXPECT_FALSE(contains(log(), "Warning"));
  EXPECT_NEAR(solve("block.prm" + tolerance("1e-4")).number(0, "probe1_x_re"),
              std::sin(1) * std::cos(0.4), 1e-4);
  EXPECT_FALSE(contains(log(), "Warning"));
}

TEST_F(MeshTolerance, AThinStripThatLocksIsWarnedOfOrRight)
{
  folder.write("strip.msh", MixedBox{{4, 1, 0},
                                     Filling::simplices,
                                     [](const MixedBox::Point &x) -> MixedBox::Point {
                                       return {x[0] / 4, x[1] / 200, 0};
                                     }}
                                .text());
  folder.write("strip.prm", R"(
    subsection Model
      set Model name = elasticity
      subsection Elasticity
        set Poisson ratio = 0
        set Clamped boundaries = root
        set Body force = 0, 1
      end
    end
    subsection Geometry model
      set Model name = mesh file
      subsection Mesh file
        set File name = strip.msh
        set Boundaries = root: x < 1e-9
      end
    end
    subsection Discretization
      set Cells = as given
      set Polynomial degree = 1
    end
    subsection Sweep
      set Values = 0
    end
    subsection Output
      set Probe points = 1, 0
    end)");
  // A cantilever under its weight sags by 3/2 L⁴/t².
  constexpr double sag = 1.5 * 200 * 200;
  EXPECT_LT(solve("strip.prm").number(0, "probe1_y_re"), sag / 10);
  EXPECT_TRUE(contains(log(), "times as long as they are thick"));
  EXPECT_NEAR(solve("strip.prm" + tolerance("1e-3")).number(0, "probe1_y_re"), sag, 1e-3 * sag);
  EXPECT_FALSE(contains(log(), "times as long as they are thick"));
}

using CadFiles = Program;

TEST_F(CadFiles, TheSilencerAgreesWithItsSectionAndItsMeshCanBeUsedAgain)
{
  const std::string values =
      set("Sweep/Values=linspace(100, 1400, 14)") + set("Output/Fields=none");
  const Table section = solve(example("chamber_axisymmetric.prm") + values +
                              set("Discretization/Mesh tolerance=1e-3"));
  const Table solid = solve(example("silencer.prm") + values, 2);
  for (std::size_t row = 0; row < solid.size(); ++row)
    EXPECT_NEAR(solid.number(row, "transmission_loss"), section.number(row, "transmission_loss"),
                0.1);

  const Table again =
      solve(example("silencer.prm") + values + set("Geometry model/Model name=mesh file") +
            set("Geometry model/Mesh file/File name=output/mesh.msh") +
            set("Geometry model/Mesh file/Scale=1e-3"));
  expect_same_sweep(solid, again, 1e-2, "transmission");
  EXPECT_TRUE(folder.has("output/mesh.msh"));
}

TEST_F(CadFiles, TheSurfacesAreListedAndBadInputIsRefusedOnce)
{
  const std::string silencer = example("silencer.prm");
  const std::string cad = "Geometry model/CAD/";
  EXPECT_TRUE(contains(run("--validate " + silencer).out,
                       "plane, area 0.001963, from (-0.025, -0.06, -0.025)"));
  folder.write("empty.step", "");
  expect_refusal(silencer + set(cad + "File name=empty.step"), "empty.step", 2);
  folder.write(
      "a.geo",
      "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1}; Physical Volume(1) = {1};");
  expect_refusal(silencer + set(cad + "File name=a.geo"), "Add a line break");
  expect_refusal(silencer + set(cad + "Boundaries=inlet: y < -1"), "Boundaries", 2);
  expect_refusal(silencer + set(cad + "Cell size=-1"), "it is not positive", 2);
  expect_refusal(silencer + set(cad + "Cell size=0.004") + set(cad + "Time limit=1"),
                 "CAD/Time limit", 2);
}
} // namespace infgmres::test
