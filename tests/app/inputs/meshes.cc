// Mesh files as people export them.

#include "app/program.h"

namespace infgmres::test
{
/// Two materials between circles or cylinders of the radii 1, 2 and 3, with u = 1 inside and 0
/// outside.
class Meshes : public Program
{
protected:
  Meshes()
  {
    folder.write("ring.geo", R"(
      SetFactory("OpenCASCADE");
      DefineConstant[ solid = 0, groups = 1, flip = 0, size = 0.8 ];
      For r In {1:3}
        Circle(r) = {0, 0, 0, r};
        Curve Loop(r) = {r};
      EndFor
      Plane Surface(1) = {2, 1};
      Plane Surface(2) = {3, 2};
      Point(100) = {7, 7, 0};
      Mesh.CharacteristicLengthMax = size;
      If (flip)
        ReverseMesh Surface {2};
      EndIf
      If (solid == 1)
        Extrude {0, 0, 0.7} { Surface{1, 2}; }
      ElseIf (solid == 2)
        Extrude {0, 0, 0.7} { Surface{1, 2}; Layers{1}; Recombine; }
      EndIf
      If (groups && solid)
        Physical Volume("core") = {1};
        Physical Volume("shell") = {2};
        Physical Surface("inside") = Surface In BoundingBox {-1.1, -1.1, -1, 1.1, 1.1, 1};
      ElseIf (groups)
        Physical Surface("core") = {1};
        Physical Surface("shell") = {2};
        Physical Surface("both") = {1, 2};
        Physical Curve("inside") = {1};
        Physical Curve("interface") = {2};
        Physical Curve("rims") = {1, 3};
        Physical Point("unused") = {100};
      EndIf
    )");
    folder.write("ring.prm", R"(
      set Definitions = r = sqrt(x^2 + y^2); exact = if(r < 2, 1 - 4*log(r)/log(24), log(3/r)/log(24))
      subsection Model
        subsection Helmholtz
          set Diffusion = core: mu; shell: 4*mu
          set Reaction = 0
          set Dirichlet boundaries = all: exact
        end
      end
      subsection Geometry model
        set Model name = mesh file
        subsection Mesh file
          set File name = ring.msh
        end
      end
      subsection Discretization
        set Polynomial degree = 3
      end
      subsection Sweep
        set Values = 1
      end
      subsection Output
        set Probe points = 0.9, 1.2; -1.2, -1.6; 0, 3
      end)");
  }

  std::string exported(const std::string &options) const
  {
    return "gmsh ring.geo -o ring.msh " + options + " >gmsh.txt";
  }

  void expect_exact(const std::string &options, const std::string &arguments, double tolerance,
                    int ranks = 1) const
  {
    const Outcome outcome = run("ring.prm" + arguments, ranks, exported(options));
    ASSERT_EQ(outcome.exit_code, 0) << options << '\n' << outcome.error;
    const Table sweep(folder.read("output/sweep.csv"));
    EXPECT_NEAR(sweep.number(0, "probe1_re"), 1 - 4 * std::log(1.5) / std::log(24), tolerance)
        << options;
    EXPECT_NEAR(sweep.number(0, "probe2_re"), std::log(1.5) / std::log(24), tolerance) << options;
    EXPECT_NEAR(sweep.number(0, "probe3_re"), 0, tolerance) << options;
  }

  const std::string circles = set(
      "Geometry model/Mesh file/Curved surfaces=circle(0, 0, 1); circle(0, 0, 2); circle(0, 0, 3)");
  const std::string quadrilaterals =
      " -string 'Mesh.RecombineAll = 1; Mesh.SubdivisionAlgorithm = 1;'";
};

TEST_F(Meshes, EveryFormOfAPlaneMeshGivesTheSolution)
{
  for (const std::string format : {"msh22", "msh41", "msh22 -bin", "msh41 -bin"})
    for (const std::string &cells : {std::string(), quadrilaterals})
      for (const std::string order : {"1", "2"})
        expect_exact(std::string("-2 -format ")
                         .append(format)
                         .append(" -order ")
                         .append(order)
                         .append(cells),
                     circles, 2e-5);
  expect_exact("-2 -setnumber flip 1", circles, 2e-5, 2);
  expect_exact("-2 -string 'Mesh.RecombineAll = 1; Mesh.RecombinationAlgorithm = 0;'", circles,
               2e-5);
  expect_exact("-2 -setnumber groups 0",
               set("Model/Helmholtz/Diffusion=if(r < 2, 1, 4)") +
                   set("Geometry model/Mesh file/Curved surfaces=circle(0, 0, 3)") +
                   set("Mesh refinement/Initial global refinement=2"),
               5e-3);
}

TEST_F(Meshes, ASecondOrderMeshIsCurvedByItself)
{
  expect_exact("-2 -order 2", "", 1e-4);
  expect_exact("-2 -order 2" + quadrilaterals, set("Mesh refinement/Initial global refinement=1"),
               1e-4, 3);
}

TEST_F(Meshes, CellsAsGivenFollowTheirCurves)
{
  const std::string as_given =
      set("Discretization/Cells=as given") + set("Discretization/Polynomial degree=2");
  const std::string fine = as_given + set("Mesh refinement/Initial global refinement=2");
  expect_exact("-2", fine + circles, 2e-5, 3);
  expect_exact("-2 -order 2 -setnumber flip 1", fine, 1e-4);
  expect_exact("-2" + quadrilaterals, fine + circles, 2e-5, 2);
  const std::string solid =
      set("Dimension=3") + set("Output/Probe points=0.9, 1.2, 0.3; -1.2, -1.6, 0.3; 0, 3, 0.3");
  expect_exact("-3 -setnumber solid 1 -order 2",
               as_given + solid + set("Mesh refinement/Initial global refinement=1"), 1e-3, 2);
}

TEST_F(Meshes, ConditionsNameThePartsOfAMeshWithoutGroups)
{
  const std::string key = "Geometry model/Mesh file/";
  const std::string named = circles + set(key + "Regions=core: r < 2.001; shell: r > 1.999") +
                            set(key + "Boundaries=rims: r < 1.001; rims: r > 2.999") +
                            set("Model/Helmholtz/Dirichlet boundaries=rims: exact");
  expect_exact("-2 -setnumber groups 0", named, 2e-5, 2);
  expect_refusal("ring.prm" + set(key + "Boundaries=rims: r > 4"), "'rims' names nothing", 2);
}

TEST_F(Meshes, TetrahedraPrismsAndHexahedraGiveTheSolution)
{
  const std::string solid =
      set("Dimension=3") + set("Discretization/Polynomial degree=2") +
      set("Output/Probe points=0.9, 1.2, 0.3; -1.2, -1.6, 0.3; 0, 3, 0.3") +
      set("Geometry model/Mesh file/Curved surfaces=cylinder(0, 0, 0, 0, 0, 1, 1); cylinder(0, 0, "
          "0, 0, 0, 1, 2); cylinder(0, 0, 5, 0, 0, -2, 3)");
  expect_exact("-3 -setnumber solid 1 -format msh22", solid, 1e-3);
  expect_exact("-3 -setnumber solid 1 -order 2 -bin", solid, 1e-3, 2);
  expect_exact("-3 -setnumber solid 2", solid, 1e-3);
  expect_exact("-3 -setnumber solid 2 -order 2 -string 'Mesh.RecombineAll = 1;'", solid, 1e-3);
}

TEST_F(Meshes, BothPortsOfARoundDuctOrientTheirModesAlike)
{
  folder.write("duct.geo", R"(
    SetFactory("OpenCASCADE");
    Cylinder(1) = {0, 0, 0, 0, 0, 0.3, 0.5};
    Rotate {{0, 0, 1}, {0, 0, 0}, 0.7} { Volume{1}; }
    Mesh.MeshSizeMax = 0.15;
    MeshSize {Point In BoundingBox {-1, -1, -0.1, 1, 1, 0.1}} = 0.11;
    Physical Volume(1) = Volume{:};
    Physical Surface(1) = Surface In BoundingBox {-1, -1, -0.1, 1, 1, 0.1};
    Physical Surface(2) = Surface In BoundingBox {-1, -1, 0.2, 1, 1, 0.4};
  )");
  run("--version", 1, "gmsh -3 -order 2 duct.geo -o ring.msh >gmsh.txt");
  const std::string key = "Model/Helmholtz/";
  const Table sweep =
      solve("ring.prm" + set("Dimension=3") + set("Discretization/Cells=as given") +
                set("Discretization/Polynomial degree=2") + set(key + "Diffusion=1") +
                set(key + "Reaction=mu^2") + set(key + "Dirichlet boundaries=") +
                set(key + "Port boundaries=1, 2: outgoing") +
                set(key + "Incident modes=1: 2; 1: 3; 1: 4; 1: 5") + set("Sweep/Values=7") +
                set("Output/Probe points=0.3, 0, 0"),
            2);
  // The first zeros of the derivatives of J1 and J2. The modes with sin mθ vanish at the probe.
  for (const std::size_t row : {0, 1, 2, 3})
  {
    const double across = (row < 2 ? 1.84118 : 3.05424) / 0.5;
    EXPECT_TRUE(is_close(sweep.complex(row, "transmission"),
                         std::polar(1.0, 0.3 * std::sqrt(49 - across * across)), 0.02))
        << row;
    EXPECT_EQ(std::abs(sweep.complex(row, "probe1")) < 0.05, row % 2 == 1) << row;
  }
}

TEST_F(Meshes, ASphereStaysRoundUnderRefinement)
{
  folder.write("ring.geo",
               "SetFactory(\"OpenCASCADE\"); Sphere(1) = {0, 0, 0, 1}; "
               "Mesh.CharacteristicLengthMin = 0.7; Mesh.CharacteristicLengthMax = 0.7;");
  const std::string key = "Model/Helmholtz/";
  const Outcome outcome = run(
      "ring.prm" + set("Dimension=3") + set(key + "Diffusion=1") + set(key + "Reaction=mu^2") +
          set(key + "Dirichlet boundaries=all: 1") + set("Discretization/Polynomial degree=2") +
          set("Mesh refinement/Initial global refinement=1") + set("Output/Probe points=0, 0, 0") +
          set("Geometry model/Mesh file/Curved surfaces=sphere(0, 0, 0, 1)"),
      1, exported("-3"));
  ASSERT_EQ(outcome.exit_code, 0) << outcome.error;
  EXPECT_NEAR(Table(folder.read("output/sweep.csv")).number(0, "probe1_re"), 1 / std::sin(1), 2e-5);
}

TEST_F(Meshes, UcdVtkAndAbaqusGiveTheBoxUnlessTheyAreCutOff)
{
  const std::string arguments = "small.prm" + set("Model/Helmholtz/Dirichlet boundaries=all: y") +
                                set("Model/Helmholtz/Robin boundaries=");
  const Table box = solve(arguments);
  const std::vector<std::pair<std::string, std::string>> files{
      {"a.inp", "4 1 0 0 0\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n1 7 quad 1 2 3 4\n"},
      {"b.inp",
       "*Heading\n*Node\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n*Element, type=CPS4\n1, 1, 2, 3, 4\n"},
      {"c.vtk", "# vtk DataFile Version 3.0\nsquare\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 "
                "double\n0 0 0\n1 0 0\n1 1 0\n0 1 0\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n9\n"}};
  for (const auto &[name, content] : files)
  {
    const std::string from_file = arguments + set("Geometry model/Model name=mesh file") +
                                  set("Geometry model/Mesh file/File name=" + name);
    folder.write(name, content);
    expect_same_sweep(solve(from_file), box, 1e-7);
    folder.write(name, content.substr(0, content.size() - 22));
    expect_refusal(from_file, "'" + name + "' ");
  }
}

TEST_F(Meshes, ANameOrASurfaceThatIsNotThereIsRefused)
{
  run("--version", 1, exported("-2"));
  expect_refusal("ring.prm" + set("Model/Helmholtz/Diffusion=kernel: 1"),
                 "unknown region 'kernel'. The regions are: all, 1, 2, 3, both, core, shell.");
  expect_refusal("ring.prm" + set("Model/Helmholtz/Diffusion=core: 1"),
                 "there is no value for the regions called 2, 3, both, shell");
  expect_refusal("ring.prm" + set("Model/Helmholtz/Dirichlet boundaries=interface: 1"),
                 "'interface' is made of inner faces");
  expect_refusal("ring.prm" + set("Geometry model/Mesh file/Curved surfaces=circle(0, 0, 1.1)"),
                 "has no boundary or interface on 'circle(0, 0, 1.1)'", 2);
  expect_refusal("ring.prm" + set("Model/Helmholtz/PML boundaries=inside: 0.1"),
                 "'inside' does not lie in the sides of the box");
}

TEST_F(Meshes, NoDamageToABinaryFileCrashesTheProgram)
{
  run("--version", 1, exported("-2 -bin"));
  const std::string whole = folder.read("ring.msh");
  for (std::size_t k = 1; k <= 8; ++k)
  {
    folder.write("ring.msh", std::string(whole).replace(whole.size() * k * k / 70, 16, 16, '\x7F'));
    const int code = run("--validate ring.prm" + circles).exit_code;
    EXPECT_TRUE(code == 0 || code == 2) << folder.read("stderr.txt");
  }
}
} // namespace infgmres::test
