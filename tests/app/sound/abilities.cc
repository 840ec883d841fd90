// What every model can do, on Helmholtz's equation and elasticity: against closed forms, and with
// bad input.

#include "app/sound/sound.h"

namespace infgmres::test
{
class Abilities : public Sound
{
protected:
  static std::string helmholtz(const std::string &assignment)
  {
    return set("Model/Helmholtz/" + assignment);
  }
  static std::string elasticity(const std::string &assignment)
  {
    return set("Model/Elasticity/" + assignment);
  }

  const std::string plain = "small.prm" + helmholtz("Reaction=mu^2") + helmholtz("Source=0") +
                            helmholtz("Dirichlet boundaries=") + helmholtz("Robin boundaries=");
  const std::string from_file = set("Geometry model/Model name=mesh file") +
                                set("Geometry model/Mesh file/File name=mesh.msh") +
                                set("Mesh refinement/Initial global refinement=1");
  const std::string adapted = set("Mesh refinement/Adaptive refinement cycles=3");

  /// The unit square or cube, periodic in y and z, with a sheet at x = 0.5.
  void mesh_with_sheet(int dimension) const
  {
    const std::string face = dimension == 2 ? "Curve" : "Surface";
    const std::string cell = dimension == 2 ? "Surface" : "Volume";
    std::string text = "SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMin = 0.25; Mesh.MeshSizeMax = "
                       "0.25; e = 1e-3;\n";
    text += dimension == 2
                ? "Rectangle(1) = {0, 0, 0, 0.5, 1}; Rectangle(2) = {0.5, 0, 0, 0.5, 1};\n"
                : "Box(1) = {0, 0, 0, 0.5, 1, 1}; Box(2) = {0.5, 0, 0, 0.5, 1, 1};\n";
    text += "BooleanFragments{" + cell + "{:}; Delete;}{}\nPhysical " + cell + "(1) = {1, 2};\n";
    for (const auto &[name, x] : {std::pair("left", "0"), {"sheet", "0.5"}, {"right", "1"}})
      text += "Physical " + face + "(\"" + name + "\") = " + face + " In BoundingBox{" + x +
              " - e, -e, -e, " + x + " + e, 2, 2};\n";
    for (const auto &[low, high, axis] : {std::tuple("front", "back", 0), {"bottom", "top", 1}})
      if (axis + 2 <= dimension)
      {
        const std::string in = face + " In BoundingBox";
        text.append("a[] = ").append(in).append(axis == 0 ? "{-e, -e, -e, 2, e, 2};\n"
                                                          : "{-e, -e, -e, 2, 2, e};\n");
        text.append("b[] = ").append(in).append(axis == 0 ? "{-e, 1 - e, -e, 2, 2, 2};\n"
                                                          : "{-e, -e, 1 - e, 2, 2, 2};\n");
        text.append("Periodic ")
            .append(face)
            .append(axis == 0 ? "{b[]} = {a[]} Translate{0, 1, 0};\n"
                              : "{b[]} = {a[]} Translate{0, 0, 1};\n");
        text.append("Physical ")
            .append(face)
            .append("(\"")
            .append(low)
            .append("\") = {a[]}; Physical ")
            .append(face)
            .append("(\"")
            .append(high)
            .append("\") = {b[]};\n");
      }
    mesh(text, dimension);
  }

  bool warns(const std::string &arguments, const std::string &words, int ranks = 1) const
  {
    return contains(run(arguments, ranks).out, words);
  }
};

TEST_F(Abilities, PointSourcesGiveGreensFunctions)
{
  const Table line =
      solve(plain + set("Dimension=1") + helmholtz("Robin boundaries=all: i*mu") +
                helmholtz("Point sources=0.25: 1; 0.5: i*mu") +
                set("Mesh refinement/Initial global refinement=6") + set("Output/Probe points=0.9"),
            3);
  EXPECT_TRUE(is_close(line.complex(8, "probe1"), std::polar(1.0, 3 * 0.65) / (6.0 * I), 1e-6));
  EXPECT_TRUE(is_close(line.complex(9, "probe1"), std::polar(0.5, 3 * 0.4), 1e-6));

  // On the axis, with layers on all other sides.
  const Table space =
      solve(plain + set("Geometry model/Axisymmetric=true") +
                helmholtz("PML boundaries=all: 0.25") + helmholtz("Point sources=0, 0.5: 1") +
                set("Sweep/Values=12") + set("Mesh refinement/Initial global refinement=5") +
                set("Discretization/Polynomial degree=3"),
            2);
  EXPECT_TRUE(is_close(space.complex(0, "probe1"),
                       -std::polar(1.0, 12 * std::sqrt(0.1)) / (4 * M_PI * std::sqrt(0.1)), 1e-4));

  const Table bar =
      solve(plain + set("Dimension=1") + set("Model/Model name=elasticity") +
            elasticity("Poisson ratio=0") + elasticity("Clamped boundaries=left") +
            elasticity("Point forces=0.5: 2") + set("Mesh refinement/Initial global refinement=5") +
            set("Output/Probe points=1"));
  EXPECT_TRUE(is_close(bar.complex(0, "probe1"), 2 * std::sin(0.5) / std::cos(1), 1e-6));

  expect_refusal(plain + helmholtz("Point sources=0.5, 1.1: 1"), "outside the domain", 2);
  expect_refusal(plain + helmholtz("Point sources=0.5, 0.9: 1") +
                     helmholtz("PML boundaries=top: 0.2"),
                 "is in a perfectly matched layer");
  expect_refusal(plain + helmholtz("Point sources=0.5, 0.5"), "'coordinates: strength'");
}

TEST_F(Abilities, ABlochWaveCrossesASheetOnAllKindsOfCells)
{
  for (const int dimension : {2, 3})
    for (const std::string &cells : {set("Discretization/Cells=as given"),
                                     adapted + set("Mesh refinement/Initial global refinement=0") +
                                         set("Mesh refinement/Unknowns to stop at=12000")})
    {
      mesh_with_sheet(dimension);
      const bool is_solid = dimension == 3;
      const Table sweep = solve(
          plain + from_file + cells + set("Dimension=" + std::to_string(dimension)) +
              helmholtz("Contact faces=sheet: 2") +
              helmholtz(is_solid ? "Periodic boundaries=front, back; top, bottom"
                                 : "Periodic boundaries=front, back") +
              helmholtz(is_solid ? "Bloch vector=0, 0.48*mu, 0.36*mu" : "Bloch vector=0, 0.6*mu") +
              helmholtz("Port boundaries=left, right: outgoing") + helmholtz("Port modes=2") +
              helmholtz("Incident modes=left: 1") + set("Sweep/Values=1.5; 2") +
              set(is_solid ? "Output/Probe points=0.7, 1, 1" : "Output/Probe points=0.7, 1"),
          dimension);
      const Complex through = 1.0 / (1.0 - I * 1.6 / 4.0);
      EXPECT_TRUE(is_close(sweep.complex(1, "transmission"), through * std::polar(1.0, 1.6), 1e-4))
          << dimension << cells;
      EXPECT_TRUE(is_close(sweep.complex(1, "probe1"),
                           through * std::polar(1.0, 1.6 * 0.7 + (is_solid ? 1.68 : 1.2)), 1e-3))
          << dimension << cells;
      EXPECT_LT(std::abs(sweep.complex(1, "port2_mode2")), 1e-3);
    }
  EXPECT_TRUE(
      warns("--validate " + plain + from_file + set("Dimension=3") + set("Output/Probe points="),
            "$Periodic"));
  expect_refusal(plain + from_file + set("Dimension=3") +
                     helmholtz("Periodic boundaries=left, top"),
                 "do not match", 2);
  expect_refusal(plain + from_file + set("Dimension=3") +
                     helmholtz("Periodic boundaries=front, back") +
                     helmholtz("Port boundaries=left: outgoing"),
                 "no whole cell");
}

TEST_F(Abilities, PeriodicSolutionsSurviveRefinementAtOneSide)
{
  // A narrow bump g beside the periodic boundary, with the second derivative h.
  const std::string bump = set("Definitions=s = sin(2*pi*(x - 0.1)); g = exp(8*(cos(2*pi*(x - "
                               "0.1)) - 1)); h = 4*pi^2*g*(64*s^2 - 8*cos(2*pi*(x - 0.1)))");
  const std::string common = plain + bump + set("Mesh refinement/Adaptive refinement cycles=7") +
                             set("Discretization/Polynomial degree=3") + set("Sweep/Values=1.5") +
                             set("Output/Probe points=1, 0.3");
  const double g = std::exp(8 * (std::cos(0.2 * M_PI) - 1));
  EXPECT_TRUE(is_close(solve(common + helmholtz("Periodic boundaries=right, left") +
                                 helmholtz("Dirichlet boundaries=all: g*y") +
                                 helmholtz("Source=(h + mu^2*g)*y"),
                             3)
                           .complex(0, "probe1"),
                       0.3 * g, 1e-4));
  EXPECT_TRUE(is_close(solve(common + helmholtz("Periodic boundaries=left, right; bottom, top") +
                                 helmholtz("Source=(h + (mu^2 - 4*pi^2)*g)*cos(2*pi*y)"),
                             2)
                           .complex(0, "probe1"),
                       std::cos(0.6 * M_PI) * g, 1e-4));
  EXPECT_TRUE(is_close(solve(common + helmholtz("Periodic boundaries=left, right; bottom, top") +
                                 helmholtz("Bloch vector=0, mu/2") +
                                 helmholtz("Source=(h + 0.75*mu^2*g)*exp(i*mu*y/2)"),
                             3)
                           .complex(0, "probe1"),
                       std::polar(g, 0.225), 1e-4));
  expect_refusal(plain + helmholtz("Periodic boundaries=left, right") +
                     helmholtz("Dirichlet boundaries=left: 0"),
                 "overlaps");
  expect_refusal(plain + helmholtz("Bloch vector=mu, 0"), "there are no 'Periodic boundaries'");
}

TEST_F(Abilities, ElasticBodiesOfRevolutionAndSpringsMatchStatics)
{
  const std::string solid = plain + set("Model/Model name=elasticity") + set("Sweep/Values=0");
  // Lamé's tube in plane strain, with the radii 1 and 2 and a pressure of 1 inside.
  const std::string tube = solid + set("Geometry model/Axisymmetric=true") +
                           elasticity("Clamped boundaries=bottom, top: free, 0") +
                           set("Mesh refinement/Initial global refinement=4");
  const Table hollow = solve(tube + set("Geometry model/Box/Lower corner=1, 0") +
                                 set("Geometry model/Box/Upper corner=2, 1") +
                                 elasticity("Traction boundaries=left: -nx, -ny") +
                                 set("Output/Probe points=1, 0.4"),
                             2);
  EXPECT_TRUE(is_close(hollow.complex(0, "probe1_x"), 1.3 / 3 * (0.4 + 4), 1e-5));
  EXPECT_TRUE(
      is_close(solve(tube + elasticity("Traction boundaries=right: 1, 0")).complex(0, "probe1_x"),
               1.3 * 0.4 * 0.3, 1e-7));

  mesh_with_sheet(2);
  const Table bar = solve(
      solid + from_file + elasticity("Poisson ratio=0") + elasticity("Clamped boundaries=left") +
          elasticity("Traction boundaries=right: 1, 0") + elasticity("Spring faces=sheet: 4") +
          set("Output/Probe points=0.8, 0.5"),
      3);
  EXPECT_TRUE(is_close(bar.complex(0, "probe1_x"), 0.8 + 0.25, 1e-7));

  expect_refusal(tube + set("Geometry model/Box/Lower corner=-0.1, 0"), "x is the radius", 2);
  expect_refusal(example("../examples/plugin/transport.prm") +
                     set("Additional shared libraries=" PLUGINS "/libtransport.so") +
                     set("Geometry model/Axisymmetric=true"),
                 "supports_axisymmetry()");
}

TEST_F(Abilities, NormalsAndBesselFunctionsServeAsBoundaryData)
{
  const std::string fine = plain + set("Mesh refinement/Initial global refinement=3") +
                           set("Discretization/Polynomial degree=4");
  const Table wave = solve(
      fine + helmholtz("Robin boundaries=all: i*mu") +
          helmholtz("Flux boundaries=all: i*mu*(0.6*nx + 0.8*ny - 1)*exp(i*mu*(0.6*x + 0.8*y))"),
      2);
  EXPECT_TRUE(is_close(wave.complex(4, "probe1"), std::polar(1.0, 1.5), 1e-6));
  const Table ring = solve(fine + set("Definitions=r = sqrt((x + 0.9)^2 + (y + 0.5)^2)") +
                           helmholtz("Dirichlet boundaries=all: hankel1(0, mu*r)"));
  EXPECT_TRUE(is_close(ring.complex(4, "probe1"),
                       {std::cyl_bessel_j(0, 4.5), std::cyl_neumann(0, 4.5)}, 1e-6));
  EXPECT_TRUE(is_close(
      solve(fine + helmholtz("Reaction=0") + helmholtz("Dirichlet boundaries=left, right: nx"))
          .complex(0, "probe1"),
      -0.4, 1e-7));
  expect_refusal(plain + helmholtz("Source=nx"), "normal of a boundary");
  // Files that define these names keep their meaning.
  expect_same_sweep(solve("small.prm" + set("Definitions=nx = x; table = 1; besselj = y") +
                          helmholtz("Reaction=mu^2*(table + nx*besselj)")),
                    solve("small.prm"), 1e-12);
}

TEST_F(Abilities, ATableIsKeptByASavedBasisAndByTheParametersOfItsRun)
{
  std::string rows = "mu;re;im\n";
  for (int k = 10; k <= 30; ++k)
    rows +=
        std::to_string(k / 10) + "," + std::to_string(k % 10) + ";0;" + std::to_string(k) + "\n";
  folder.write("wall.csv", rows);
  const std::string measured = "small.prm" + set("Definitions=wall = 0") +
                               " --define 'wall=table(\"wall.csv\")'" +
                               helmholtz("Robin boundaries=right: wall/10");
  const Table exact = solve("small.prm");
  expect_same_sweep(solve(measured + set("Output/Save basis=true"), 2), exact, 1e-7);
  EXPECT_TRUE(contains(folder.read("output/log.txt"), "21 rows, fitted with 0 poles"));
  expect_same_sweep(solve("output/parameters.prm"), exact, 1e-7);
  expect_refusal(measured + set("Sweep/Values=3.1"), "outside the table", 2);

  folder.write("wall.csv", "1 1\n3 1\n2 1\n");
  expect_refusal(measured, "wall.csv:3: mu = 2 is below", 2);
  folder.write("wall.csv", "1 1\n1 2\n3 1\n");
  expect_refusal(measured, "is repeated");
  folder.write("wall.csv", "f,Magnitude,Phase\n1,1,0\n2,1,0\n3,1,0\n");
  expect_refusal(measured, "'Phase' leave open");
  expect_refusal("--evaluate output " + measured + set("Sweep/Values=0.9"), "outside the table");
  expect_same_sweep(solve("--evaluate output " + measured), exact, 1e-7);
  EXPECT_TRUE(contains(folder.read("output/log.txt"), "--define says of them has no effect"));
  expect_refusal("small.prm --define wall=1", "not among the 'Definitions'");
}

TEST_F(Abilities, SilentMistakesAreNamed)
{
  const std::string check = "--validate small.prm";
  EXPECT_FALSE(warns(check + helmholtz("Reaction=mu^2*(1 + 0.1*i)"), "Warning"));
  EXPECT_TRUE(warns(check + helmholtz("Reaction=mu^2*(1 - 0.1*i*(x > 0.8))"),
                    "Reaction makes a material gain energy", 3));
  EXPECT_TRUE(
      warns(check + helmholtz("Robin boundaries=right: -i*mu"), "convention here is exp(-iwt)"));
  EXPECT_TRUE(
      warns(check + set("Model/Model name=elasticity") + elasticity("Young modulus=1 + 0.1*i"),
            "Young modulus makes a material gain"));
  EXPECT_TRUE(
      warns("--validate " + example("elastic_layer.prm") + acoustics("Time convention=exp(+iwt)"),
            "convention here is exp(+iwt)"));
  for (const std::string words : {"makes a wall gain", "with a negative real part"})
    EXPECT_TRUE(warns("--validate " + example("perforate.prm") + " --define resistance=-1", words));

  EXPECT_TRUE(warns("--validate " + example("piston.prm") + set("Output/Probe points=0.4, 0"),
                    "is in a perfectly matched layer"));

  const auto gaussian = [](const std::string &width)
  { return helmholtz("Source=exp(-((x - 0.4)^2 + (y - 0.6)^2)/" + width + "^2)"); };
  EXPECT_TRUE(warns(check + gaussian("0.01"), "too fast for the quadrature", 2));
  EXPECT_TRUE(warns(check + helmholtz("Flux boundaries=top: exp(-(x - 0.4)^2/1e-4)"),
                    "too fast for the quadrature"));
  EXPECT_FALSE(warns(check + gaussian("0.2"), "Warning"));

  for (const std::string &unlike :
       {helmholtz("Reaction=struve(1, mu)"), helmholtz("Wall boundaries=left")})
    EXPECT_FALSE(contains(run(check + unlike).error, "Did you mean")) << unlike;
  EXPECT_TRUE(contains(run(check + helmholtz("Reaction=sqtr(mu)")).error, "Did you mean 'sqrt'?"));
}

TEST_F(Abilities, FieldsAreZeroWhereTheyDoNotLiveAndAdaptTogether)
{
  const std::string layer = example("elastic_layer.prm") + set("Sweep/Values=20000");
  const Table given = solve(layer + set("Output/Save basis=true"));
  const Table saved = solve("--evaluate output " + layer, 2);
  EXPECT_EQ(saved.complex(0, "probe2_p"), 0.0);
  for (const auto &[array, has_plate] : {std::pair("p_abs", false), {"u_abs", true}})
  {
    run("--version", 1,
        std::string("/usr/bin/python3 '" PROJECT_DIRECTORY
                    "/tests/app/decode_vtu.py' output/solution/*.pvtu ") +
            array + " >cells.csv");
    const Table cells(folder.read("cells.csv"));
    EXPECT_GT(cells.size(), 100U);
    for (std::size_t k = 0; k < cells.size(); ++k)
      EXPECT_EQ(cells.number(k, "u0") != 0, (cells.number(k, "material") == 6) == has_plate);
  }
  const Table refined = solve(layer + set("Discretization/Cells=cut") + adapted, 3);
  for (const std::string name : {"transmission", "probe1_p", "probe2_y"})
    EXPECT_TRUE(is_close(refined.complex(0, name), given.complex(0, name), 1e-3)) << name;
  expect_refusal(layer + acoustics("Point sources=0.01, 0.01: 1"), "outside the regions", 2);
  expect_refusal(layer + elasticity("Clamped boundaries=inlet"), "does not border");
}
} // namespace infgmres::test
