// Cells = as given, and the fields of all kinds of cells as VTK reads them.

#include "app/program.h"
#include "support/mesh_files.h"
#include "support/mixed_box.h"

namespace infgmres::test
{
namespace
{
/// prm/room.prm at its first probe, from the modes of the room.
std::complex<double> modal_sum(double mu)
{
  constexpr std::array sides{4.0, 3.0, 2.5};
  constexpr std::array source{1.1, 1.0, 1.2};
  constexpr double width = 0.3;
  constexpr int n_modes = 30;
  std::complex<double> sum = 0;
  for (int mode = 0; mode < n_modes * n_modes * n_modes; ++mode)
  {
    double weight = 1;
    double eigenvalue = 0;
    for (int d = 0, rest = mode; d < 3; ++d, rest /= n_modes)
    {
      const double k = M_PI * (rest % n_modes) / sides[d];
      weight *= (k > 0 ? 2 : 1) / sides[d] * width * std::sqrt(M_PI) *
                std::exp(-k * k * width * width / 4) * std::cos(k * source[d]) * std::cos(k * 0.5);
      eigenvalue += k * k;
    }
    sum += weight / (mu * mu * std::complex(1.0, 0.02) - eigenvalue);
  }
  return sum;
}
} // namespace

class Tetrahedra : public Program
{
protected:
  Tetrahedra()
  {
    folder.write("box.msh", shuffled_box({1, 1, 1}, {2, 2, 2}, true));
    folder.write("square.msh", shuffled_box({1, 1}, {2, 2}, true));
    folder.write("box.prm", R"(
      set Dimension = 3
      subsection Model
        subsection Helmholtz
          set Source = mu^2*u
          set Dirichlet boundaries = all: u
        end
      end
      set Definitions = u = mu*(1 + x*y + 2*x^2 - 2*y^2)
      subsection Geometry model
        set Model name = mesh file
        subsection Mesh file
          set File name = box.msh
        end
      end
      subsection Discretization
        set Cells = as given
      end
      subsection Sweep
        set Values = 1; 2
      end
      subsection Output
        set Probe points = 0.3, 0.6, 0.2
      end)");
  }

  /// Of the second value's field, which should be 2 @p u, on a domain of size 1.
  void expect_field(const std::string &file, const std::function<double(double, double)> &u,
                    const std::string &array = "u_re") const
  {
    run("--version", 1,
        "/usr/bin/python3 '" PROJECT_DIRECTORY "/tests/app/decode_vtu.py' " + file + " " + array +
            " >cells.csv");
    const Table cells(folder.read("cells.csv"));
    double size = 0;
    for (std::size_t k = 0; k < cells.size(); ++k)
    {
      EXPECT_NEAR(cells.number(k, "u0"), 2 * u(cells.number(k, "x"), cells.number(k, "y")), 1e-6);
      EXPECT_EQ(cells.number(k, "material"), cells.number(k, "x") < 0.5 ? 1 : 2);
      EXPECT_GT(cells.number(k, "size"), 0);
      size += cells.number(k, "size");
    }
    // VTK only approximates the volume of a hexahedron with warped faces.
    EXPECT_NEAR(size, 1, 0.005);
  }

  static double quadratic(double x, double y) { return 1 + x * y + 2 * x * x - 2 * y * y; }
  static double linear(double x, double y) { return 1 + x - 3 * y; }
  const std::string plane = set("Dimension=2") +
                            set("Geometry model/Mesh file/File name=square.msh") +
                            set("Output/Probe points=0.3, 0.6");
  const std::string field = "output/solution/solution-00001.";
};

TEST_F(Tetrahedra, TheRoomHasItsP2NodesAndAgreesWithTheModalSum)
{
  const std::string room =
      example("room.prm") + set("Sweep/Values=linspace(0.5, 4.5, 40)") + set("Output/Fields=none");
  const Table sweep = solve(room, 2);
  // Gmsh counts so many nodes in the same mesh of second order.
  EXPECT_TRUE(contains(folder.read("output/log.txt"), "System: 27,699 unknowns"));
  double peak = 0;
  double worst = 0;
  for (std::size_t row = 0; row < sweep.size(); ++row)
  {
    const std::complex<double> right = modal_sum(sweep.number(row, "mu_re"));
    peak = std::max(peak, std::abs(right));
    worst = std::max(worst, std::abs(sweep.complex(row, "probe1") - right));
  }
  EXPECT_LT(worst, 0.01 * peak);
}

TEST_F(Tetrahedra, VtkReadsTheFieldOfEachKindOfCell)
{
  solve("box.prm", 3);
  expect_field(field + "pvtu", quadratic);
  solve("box.prm" + plane);
  expect_field(field + "vtu", quadratic);

  const std::string flat = "box.prm" + set("Definitions=u = mu*(1 + x - 3*y)");
  for (const std::string &other :
       {set("Discretization/Polynomial degree=1"), set("Discretization/Cells=cut")})
    for (const std::string &dimension : {std::string(), plane})
    {
      solve(std::string(flat).append(other).append(dimension), 2);
      expect_field(field + "pvtu", linear);
    }
}

TEST_F(Tetrahedra, ASavedBasisGivesFieldsAndProbesOnOtherRanks)
{
  solve("box.prm" + set("Output/Save basis=true") + set("Sweep/Values=1; 3"), 2);
  const Table sweep =
      solve("--evaluate output box.prm" + set("Output/Probe points=0.9, 0.1, 0.4"), 3);
  EXPECT_TRUE(is_close(sweep.complex(1, "probe1"), 2 * quadratic(0.9, 0.1), 1e-7));
  expect_field(field + "pvtu", quadratic);
}

TEST_F(Tetrahedra, FieldsAndSavedBasesHoldAllShapesAndDegrees)
{
  const auto map = [](const MixedBox::Point &x) -> MixedBox::Point {
    return {x[0] / 4, x[1] / 2, x[2]};
  };
  folder.write("box.msh", MixedBox{{4, 2, 1}, Filling::all_shapes, map}.text());
  const std::string flat = "box.prm" + set("Definitions=u = mu*(1 + x - 3*y)");
  // The waves of the second region ask for higher degrees there.
  for (const std::string &degrees :
       {set("Discretization/Polynomial degree=3"),
        set("Discretization/Mesh tolerance=1e-2") +
            set("Model/Helmholtz/Reaction=1: mu^2; 2: mu^2*(1 + 8*i)") +
            set("Model/Helmholtz/Source=mu^2*u*if(x < 0.5, 1, 1 + 8*i)")})
  {
    solve(flat + degrees + set("Output/Save basis=true"), 2);
    expect_field(field + "pvtu", linear);
    const Table sweep =
        solve("--evaluate output box.prm" + set("Output/Probe points=0.9, 0.1, 0.4"), 3);
    EXPECT_TRUE(is_close(sweep.complex(1, "probe1"), 2 * linear(0.9, 0.1), 1e-7));
    expect_field(field + "pvtu", linear);
  }
}

TEST_F(Tetrahedra, TheLogOfACutMeshForetellsTheUnknowns)
{
  const std::string fine = "box.prm" + set("Mesh refinement/Initial global refinement=1");
  EXPECT_TRUE(contains(run(fine + set("Discretization/Cells=cut")).out,
                       "'Cells = as given' would have 729 unknowns"));
  EXPECT_TRUE(contains(run(fine).out, "System: 729 unknowns"));
}

TEST_F(Tetrahedra, WhatTheyCannotDoIsRefusedAndCutIsNamed)
{
  expect_refusal("box.prm" + set("Discretization/Polynomial degree=9") + plane,
                 "or set 'Cells = cut'", 2);
  expect_refusal("box.prm" + set("Mesh refinement/Adaptive refinement cycles=1"),
                 "or set 'Cells = cut'", 2);
}
} // namespace infgmres::test
