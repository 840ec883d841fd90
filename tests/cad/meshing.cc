// From CAD files to meshes, which are measured as Gmsh and the mesh reader see them.

#include "base/child_process.h"
#include "cad/cad_mesh.h"
#include "cad/model/cad_file.h"
#include "mesh/coarse_mesh.h"
#include "mesh/position.h"
#include "support/checks.h"
#include "support/scratch.h"

#include <gmsh.h>

#include <iomanip>
#include <regex>

namespace infgmres::test
{
namespace
{
const std::string shipped = PROJECT_DIRECTORY "/meshes/";
const std::string open_cascade = "SetFactory(\"OpenCASCADE\");\n";

std::vector<Condition> conditions_of(const std::string &text, unsigned int dimension = 3)
{
  std::vector<Condition> conditions;
  for (const Setting &item : Setting("Conditions", text).items())
    conditions.emplace_back(item, FormulaReader(), dimension);
  return conditions;
}

CadRequest request_for(const std::filesystem::path &file, unsigned int dimension = 3,
                       double scale = 1)
{
  return {{"File name", file.string()}, dimension, scale};
}

std::function<double(const Position &)> everywhere(double size)
{
  return [size](const Position &) { return size; };
}

std::string refusal_of(const CadRequest &request)
{
  return message_of<InputError>([&] { mesh_cad(request); });
}

/// So that this process keeps none of Gmsh's state.
std::string with_gmsh_on(const std::filesystem::path &file,
                         const std::function<std::string()> &work)
{
  const auto session = [&]
  {
    gmsh::initialize(0, nullptr, false);
    gmsh::open(file.string());
    return work();
  };
  return in_child_process(session, 60, 4e9).value();
}

std::filesystem::path exported(const std::string &script, const std::string &name,
                               const Scratch &folder)
{
  with_gmsh_on(folder.write("export.geo", open_cascade + script + "\n"),
               [&]
               {
                 gmsh::write((folder.path / name).string());
                 return "";
               });
  return folder.path / name;
}

/// A mesh as Gmsh reads it back, in the numbers of the CAD file.
class Measured
{
public:
  Measured(const CadMesh &mesh, int dimension) : file(folder.write("mesh.msh", mesh.bytes))
  {
    std::istringstream(with_gmsh_on(file, [&] { return measure(dimension); })) >> n_cells >> size >>
        worst_jacobian;
  }

  /// The length, area or volume of a group.
  double size_of(int dimension, const std::string &name) const
  {
    return std::stod(with_gmsh_on(file,
                                  [&]
                                  {
                                    gmsh::vectorpair groups;
                                    gmsh::model::getPhysicalGroups(groups, dimension);
                                    double sum = 0;
                                    for (const auto &group : groups)
                                    {
                                      std::string own;
                                      std::vector<int> tags;
                                      gmsh::model::getPhysicalName(dimension, group.second, own);
                                      if (own == name || std::to_string(group.second) == name)
                                        gmsh::model::getEntitiesForPhysicalGroup(
                                            dimension, group.second, tags);
                                      for (const int tag : tags)
                                        sum += integral(dimension, tag);
                                    }
                                    return exact_text(sum);
                                  }));
  }

  Scratch folder;
  std::filesystem::path file;
  std::size_t n_cells = 0;
  double size = 0;
  /// The smallest determinant of a cell over its largest, by Gmsh's bounds from Bézier forms.
  double worst_jacobian = 0;

private:
  static double integral(int dimension, int tag)
  {
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, dimension, tag);
    double sum = 0;
    for (const int type : types)
    {
      std::vector<double> points, weights, jacobians, determinants, places;
      gmsh::model::mesh::getIntegrationPoints(type, "Gauss9", points, weights);
      gmsh::model::mesh::getJacobians(type, points, jacobians, determinants, places, tag);
      for (std::size_t k = 0; k < determinants.size(); ++k)
        sum += weights[k % weights.size()] * determinants[k];
    }
    return sum;
  }

  static std::string measure(int dimension)
  {
    const std::string plugin = "AnalyseMeshQuality";
    gmsh::plugin::setNumber(plugin, "JacobianDeterminant", 1);
    gmsh::plugin::setNumber(plugin, "CreateView", 1);
    gmsh::plugin::setNumber(plugin, "DimensionOfElements", dimension);
    gmsh::plugin::run(plugin);
    std::vector<int> views;
    gmsh::view::getTags(views);
    std::string kind;
    std::vector<std::size_t> cells;
    std::vector<double> ratios;
    double time = 0;
    int n_components = 0;
    gmsh::view::getHomogeneousModelData(views.back(), 0, kind, cells, ratios, time, n_components);
    return std::to_string(cells.size()) + " " + exact_text(integral(dimension, -1)) + " " +
           exact_text(*std::min_element(ratios.begin(), ratios.end()));
  }
};

CoarseMesh read_back(const CadMesh &mesh, unsigned int dimension)
{
  const Scratch folder;
  return read_coarse_mesh(
      {{"File name", folder.write("mesh.msh", mesh.bytes).string()}, dimension, Cells::as_given},
      Communicator());
}

/// The six sides of a cube of 2 by 2 by 2 inches as loose bilinear patches, or only the first few.
std::string iges_cube(int n_sides)
{
  std::map<char, int> counts;
  const auto record = [&](const std::string &text, char section)
  {
    std::ostringstream line;
    line << std::left << std::setw(72) << text << section << std::right << std::setw(7)
         << ++counts[section] << "\n";
    return line.str();
  };
  const auto columns = [](const std::vector<int> &numbers)
  {
    std::ostringstream text;
    for (const int number : numbers)
      text << std::setw(8) << number;
    return text.str();
  };
  std::string head = record("A cube", 'S');
  head += record("1H,,1H;,4Ha,b;,4Hcube,1Ha,1Ha,32,38,6,308,15,4Hcube,1.,1,4HINCH,", 'G');
  head += record("1,0.01,15H20200101.000000,1.E-7,2.,1Ha,1Ha,11,0;", 'G');
  std::string data;
  for (int side = 0; side < n_sides; ++side)
  {
    head += record(columns({128, 2 * side + 1, 0, 0, 0, 0, 0, 0}) + "00000000", 'D');
    head += record(columns({128, 0, 0, 2, 0}), 'D');
    std::string corners;
    for (int corner = 0; corner < 4; ++corner)
      for (int d = 0; d < 3; ++d)
        corners +=
            std::array{side % 2, corner % 2, corner / 2}[(d + side / 2) % 3] == 1 ? "2.," : "0.,";
    for (std::string text :
         {std::string("128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,"),
          corners + "0.,1.,0.,1.;"})
    {
      text.resize(64, ' ');
      data += record(text + columns({2 * side + 1}), 'P');
    }
  }
  std::string totals;
  for (const char section : {'S', 'G', 'D', 'P'})
    totals += section + columns({counts[section]}).substr(1);
  return head + data + record(totals, 'T');
}
} // namespace

TEST(Cad, SilencerHasFewValidCellsOfTheRightShape)
{
  CadRequest request = request_for(shipped + "silencer.step", 3, 1e-3);
  request.conditions.boundaries =
      conditions_of("inlet: y < -0.06 + 1e-6; ends: y < -0.06 + 1e-6; Ends: y > 0.36 - 1e-6");
  const CadMesh mesh = mesh_cad(request);
  const Measured measured(mesh, 3);
  EXPECT_LT(measured.n_cells, 1500);
  EXPECT_GT(measured.worst_jacobian, 0.1);
  EXPECT_TRUE(is_close(measured.size, M_PI * (75 * 75 * 300 + 25 * 25 * 120), 2e-4));
  EXPECT_TRUE(is_close(measured.size_of(2, "inlet"), M_PI * 25 * 25, 2e-5));
  EXPECT_TRUE(is_close(measured.size_of(2, "ends"), 2 * M_PI * 25 * 25, 2e-5));
  EXPECT_TRUE(contains(mesh.lines.at(0), "millimetres"));
  EXPECT_TRUE(mesh.warnings.empty());
  EXPECT_EQ(mesh.bytes, mesh_cad(request).bytes);

  ASSERT_EQ(mesh.inventory.size(), 8);
  EXPECT_EQ(mesh.inventory[6], "Surface 7: plane, area 0.001963, from (-0.025, -0.06, -0.025) to "
                               "(0.025, -0.06, 0.025), called 'inlet', 'ends'");
  EXPECT_TRUE(is_close(measured.size_of(2, "7"), M_PI * 25 * 25, 2e-5));
}

TEST(Cad, KeepsTheFilesNumbersAndWarnsOfAnotherScale)
{
  CadRequest request = request_for(shipped + "room.step");
  request.cell_size = everywhere(0.7);
  request.order = 1;
  const CadMesh room = mesh_cad(request);
  const Measured measured(room, 3);
  EXPECT_TRUE(is_close(measured.size, 30, 1e-10));
  EXPECT_NEAR(measured.n_cells, 700, 150);
  EXPECT_TRUE(contains(room.lines.at(0), "in metres"));
  EXPECT_TRUE(room.warnings.empty());

  EXPECT_TRUE(contains(join(mesh_cad(request_for(shipped + "silencer.step")).warnings),
                       "set 'Scale = 0.001'"));
  EXPECT_TRUE(mesh_cad(request_for(shipped + "room.step", 3, 0.125)).warnings.empty());

  const Scratch folder;
  const std::string in_inches =
      std::regex_replace(content_of(shipped + "room.step"), std::regex(R"(\( LENGTH_UNIT\(\).*;)"),
                         "( CONVERSION_BASED_UNIT('INCH',#901) LENGTH_UNIT() NAMED_UNIT(#903) );\n"
                         "#901 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),#902);\n"
                         "#902 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.CENTI.,.METRE.) );\n"
                         "#903 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);");
  const CadMesh box = mesh_cad(request_for(folder.write("box.STP", in_inches), 3, 0.0254));
  EXPECT_TRUE(contains(box.lines.at(0), "in inches"));
  EXPECT_TRUE(is_close(Measured(box, 3).size, 30, 1e-10));
}

TEST(Cad, UnitsThatReferToEachOtherGiveNone)
{
  std::string references;
  for (int k = 0; k < 100; ++k)
    references += "#1,";
  EXPECT_FALSE(cad::unit_of_step("#1 = NAMED_UNIT(" + references +
                                 "); #2 = GLOBAL_UNIT_ASSIGNED_CONTEXT((#1));"));
}

TEST(Cad, SizesFollowTheRequestAfterScaling)
{
  CadRequest request = request_for(shipped + "room.step", 3, 10);
  request.order = 1;
  request.cell_size = [](const Position &point) { return point[0] < 10 ? 3 : 15; };
  const CoarseMesh mesh = read_back(mesh_cad(request), 3);
  const auto count_between = [&](double low, double high)
  {
    return std::count_if(mesh.vertices.begin(), mesh.vertices.end(),
                         [&](const Position &x) { return x[0] >= low && x[0] <= high; });
  };
  EXPECT_GT(count_between(0, 1), 8 * count_between(3, 4));
}

TEST(Cad, JoinsBodiesThatTouchAndNamesThem)
{
  const std::string lined_pipe = "Cylinder(1) = {0, -1, 0, 0, 4, 0, 1};"
                                 "Cylinder(2) = {0, 0, 0, 0, 2, 0, 2};"
                                 "Cylinder(3) = {0, 0, 0, 0, 2, 0, 1};"
                                 "BooleanDifference(4) = {Volume{2}; Delete;}{Volume{3}; Delete;};";
  const Scratch folder;
  CadRequest request = request_for(exported(lined_pipe, "lined.brep", folder));
  request.order = 2;
  request.conditions = {conditions_of("sheet: abs(x^2 + z^2 - 1) < 1e-6 && abs(y - 1) < 1.001"),
                        conditions_of("wool: x^2 + z^2 > 0.999")};
  const CadMesh mesh = mesh_cad(request);
  const Measured measured(mesh, 3);
  EXPECT_TRUE(is_close(measured.size_of(3, "wool"), 6 * M_PI, 3e-3));
  EXPECT_TRUE(is_close(measured.size_of(2, "sheet"), 4 * M_PI, 3e-3));
  EXPECT_TRUE(contains(join(mesh.inventory), "inner cylinder"));

  const CoarseMesh read = read_back(mesh, 3);
  EXPECT_EQ(read.inner_faces.count("sheet"), 1);
  EXPECT_EQ(read.regions.at("wool").size(), 1);
  EXPECT_TRUE(read.report.warnings.empty());
}

TEST(Cad, AConditionMustHoldInsideOfABodyToo)
{
  const Scratch folder;
  CadRequest request = request_for(
      exported("Sphere(1) = {0, 0, 0, 1}; Sphere(2) = {0, 0, 0, 0.5};", "balls.brep", folder));
  request.conditions.regions = conditions_of("shell: x^2 + y^2 + z^2 > 0.499^2");
  const CadMesh mesh = mesh_cad(request);
  EXPECT_TRUE(is_close(Measured(mesh, 3).size_of(3, "shell"), 4 * M_PI / 3 * 0.875, 1e-3));
  EXPECT_TRUE(contains(join(mesh.warnings), "overlap"));
}

TEST(Cad, CurvedCellsAreValidWhereGmshTanglesThem)
{
  const std::string cut = "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}";
  const Scratch folder;
  for (const auto &[script, volume] : std::map<std::string, double>{
           {"Cylinder(1) = {0, 0, 0, 0, 30, 0, 1};", 30 * M_PI},
           {"Torus(1) = {0, 0, 0, 3, 1};", 6 * M_PI * M_PI},
           {"Cone(1) = {0, 0, 0, 0, 0, 3, 1, 0};", M_PI},
           {"Sphere(1) = {0, 0, 0, 1}; Sphere(2) = {0.1, 0, 0, 0.3};" + cut, 4 * M_PI / 3 * 0.973},
           {"Cylinder(1) = {0, 0, 0, 0, 0, 1, 1}; Cylinder(2) = {0, 0, 0, 0, 0, 1, 0.95};"
            "Rotate{{0, 0, 1}, {0, 0, 0}, 0.4}{Volume{2};}" +
                cut,
            M_PI * (1 - 0.95 * 0.95)}})
  {
    const Measured measured(mesh_cad(request_for(exported(script, "body.brep", folder))), 3);
    EXPECT_GT(measured.worst_jacobian, 0) << script;
    EXPECT_TRUE(is_close(measured.size, volume, 1e-3)) << script;
  }
}

TEST(Cad, SaysWhereItLeavesACusp)
{
  const Scratch folder;
  const CadMesh mesh =
      mesh_cad(request_for(exported("Rectangle(1) = {-1, 0, 0, 2, 2}; Disk(2) = {0, 0.5, 0, 0.5};"
                                    "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}",
                                    "cusp.brep", folder),
                           2));
  const Measured measured(mesh, 2);
  EXPECT_GT(measured.worst_jacobian, 0);
  EXPECT_TRUE(is_close(measured.size, 4 - M_PI / 4, 2e-3));
  EXPECT_TRUE(contains(join(mesh.warnings), "leaves the CAD model"));
}

TEST(Cad, PlaneModelIsFinerAtItsReentrantCornerOnly)
{
  const Scratch folder;
  CadRequest request =
      request_for(exported("Rectangle(1) = {-1, -1, 0, 2, 2}; Rectangle(2) = {0, 0, 0, 1, 1};"
                           "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}",
                           "corner.step", folder),
                  2);
  request.conditions.boundaries = conditions_of("notch: x > -1e-6 && y > -1e-6", 2);
  const CadMesh mesh = mesh_cad(request);
  EXPECT_TRUE(is_close(Measured(mesh, 2).size_of(1, "notch"), 2, 1e-10));
  const std::vector<Position> vertices = read_back(mesh, 2).vertices;
  const auto count_near = [&](const Position &corner)
  {
    return std::count_if(vertices.begin(), vertices.end(),
                         [&](const Position &x) { return length(x - corner) < 0.3; });
  };
  EXPECT_GT(count_near({0, 0, 0}), 5);
  EXPECT_EQ(count_near({-1, -1, 0}), 1);
}

TEST(Cad, SewsTheSurfacesOfAnIgesFile)
{
  const Scratch folder;
  const CadMesh mesh = mesh_cad(request_for(folder.write("cube.igs", iges_cube(6)), 3, 0.0254));
  EXPECT_TRUE(contains(mesh.lines.at(0), "in inches"));
  EXPECT_TRUE(is_close(Measured(mesh, 3).size, 8, 1e-10));
  EXPECT_TRUE(
      contains(refusal_of(request_for(folder.write("cup.igs", iges_cube(5)))), "surface model"));

  // A letter of two bytes moves the column that names the section.
  const std::string shifted = std::regex_replace(iges_cube(6), std::regex("4Hcube"), "4Hcub\u00e9");
  EXPECT_TRUE(contains(refusal_of(request_for(folder.write("shifted.igs", shifted))), "no unit"));
}

TEST(Cad, ScriptKeepsItsGroupsAndSizes)
{
  const std::string boxes = open_cascade + "Box(1) = {0, 0, 0, 1, 1, 1};"
                                           "Box(2) = {1, 0, 0, 1, 1, 2};"
                                           "Box(3) = {5, 0, 0, 1, 1, 1};"
                                           "Physical Surface(\"left\", 2) = {1};"
                                           "Physical Surface(\"step\", 3) = {7};"
                                           "Physical Volume(\"air\", 1) = {1, 2};\n";
  const Scratch folder;
  CadRequest request = request_for(folder.write("boxes.geo", boxes));
  request.order = 1;
  request.conditions.boundaries = conditions_of("left: y < 1e-6");
  const CadMesh mesh = mesh_cad(request);
  const Measured coarse(mesh, 3);
  EXPECT_TRUE(is_close(coarse.size, 3, 1e-10));
  EXPECT_TRUE(is_close(coarse.size_of(3, "air"), 3, 1e-10));
  EXPECT_TRUE(is_close(coarse.size_of(2, "2"), 4, 1e-10));
  EXPECT_TRUE(is_close(coarse.size_of(2, "step"), 2, 1e-10));
  EXPECT_TRUE(is_close(coarse.size_of(3, "102"), 2, 1e-10));
  EXPECT_TRUE(read_back(mesh, 3).report.warnings.empty());
  EXPECT_LT(coarse.n_cells, 300);

  for (const char *sizes : {"MeshSize{PointsOf{Volume{:};}} = 0.2;\n", "Mesh.MeshSizeMax = 0.2;\n"})
  {
    folder.write("boxes.geo", boxes + sizes);
    EXPECT_NEAR(Measured(mesh_cad(request), 3).n_cells, 2200, 600) << sizes;
  }
}

TEST(Cad, ScriptMayHaveAStructuredMesh)
{
  CadRequest request = request_for(shipped + "muffler.geo");
  request.order = 2;
  const Measured measured(mesh_cad(request), 3);
  EXPECT_EQ(measured.n_cells, 328);
  EXPECT_TRUE(is_close(measured.size, M_PI * (0.075 * 0.075 * 0.3 + 0.025 * 0.025 * 0.1), 2e-3));
}

TEST(Cad, PerforatedPipeHasSmallCellsInALargeChamber)
{
  CadRequest request = request_for(shipped + "perforated.geo", 3, 1e-3);
  request.order = 2;
  const CadMesh mesh = mesh_cad(request);
  const Measured measured(mesh, 3);
  EXPECT_LT(measured.n_cells, 12000);
  EXPECT_GT(measured.worst_jacobian, 0);
  const double without_holes = M_PI * (25 * 25 * 420 + (75 * 75 - 28 * 28) * 300);
  EXPECT_TRUE(is_close(measured.size_of(3, "air"), without_holes, 3e-3));
  EXPECT_TRUE(contains(mesh.lines.at(0), "1 volume with 31 surfaces"));
}

TEST(Cad, ShapeFollowsTheTolerance)
{
  const Scratch folder;
  CadRequest request = request_for(exported("Sphere(1) = {0, 0, 0, 1};", "ball.brep", folder));
  for (const double tolerance : {1e-2, 1e-4})
  {
    request.tolerance = tolerance;
    const CadMesh mesh = mesh_cad(request);
    const Measured measured(mesh, 3);
    EXPECT_TRUE(is_close(measured.size, 4 * M_PI / 3, tolerance / 100));
    EXPECT_LT(measured.n_cells, 400);
    EXPECT_TRUE(mesh.warnings.empty());
  }
}

TEST(Cad, WarnsOfAShapeThatItCannotImprove)
{
  const Scratch folder;
  const std::string script = "Disk(1) = {0, 0, 0, 1}; Transfinite Curve{1} = 6;\n";
  CadRequest request = request_for(folder.write("disk.geo", open_cascade + script), 2);
  request.tolerance = 1e-9;
  EXPECT_TRUE(contains(join(mesh_cad(request).warnings), "'mesh_error' does not include"));
}

TEST(Cad, PeriodicScriptLeavesNoLinksToReadBack)
{
  const Scratch folder;
  const std::string script =
      "Box(1) = {0, 0, 0, 1, 1, 4}; Periodic Surface{2} = {1} Translate{1, 0, 0};\n";
  const CadMesh mesh = mesh_cad(request_for(folder.write("cell.geo", open_cascade + script)));
  EXPECT_LT(mesh.bytes.size() - mesh.bytes.find("$Periodic"), 40);
  EXPECT_TRUE(read_back(mesh, 3).report.is_periodic);
}

TEST(Cad, ScriptMayExtrudePrismsAndHexahedra)
{
  const Scratch folder;
  for (const char *base : {"", "Recombine Surface{1};"})
  {
    const std::string script = open_cascade + "Disk(1) = {0, 0, 0, 1};" + base +
                               "Extrude{0, 0, 2}{Surface{1}; Layers{2}; Recombine;}\n";
    CadRequest request = request_for(folder.write("rod.geo", script));
    request.seconds = 2; // Gmsh's own gradients would take longer.
    EXPECT_GE(read_back(mesh_cad(request), 3).report.order, 4) << base;
  }
}

TEST(Cad, TakesASmallModelInMillimetresForOneInMetres)
{
  const Scratch folder;
  const CadMesh mesh =
      mesh_cad(request_for(exported("Box(1) = {0, 0, 0, 4, 3, 2};", "room.step", folder)));
  EXPECT_TRUE(contains(mesh.lines.at(0), "in millimetres"));
  EXPECT_TRUE(mesh.warnings.empty());
}

TEST(Cad, RunsNoScriptUnderAnotherName)
{
  const Scratch folder;
  const std::string script = "Printf(\"ran\") > \"" + (folder.path / "ran").string() + "\";\n";
  for (const char *name : {"a.step", "a.iges", "a.brep", "a.txt"})
    for (const char *disguise : {"", "// ISO-10303-21; END-ISO-10303-21;\n"})
      EXPECT_TRUE(contains(refusal_of(request_for(folder.write(name, script + disguise))), name));
  EXPECT_FALSE(folder.has("ran"));
}

TEST(Cad, RefusesFilesThatAreOfNoUse)
{
  const Scratch folder;
  const std::string step = content_of(shipped + "silencer.step");
  const std::string brep = content_of(exported("Box(1) = {0, 0, 0, 1, 1, 1};", "box.brep", folder));
  const std::string tent = "Rectangle(1) = {0, 0, 0, 1, 1}; Extrude{0, 0, 1}{Curve{1};}";
  const auto holed = [&](std::size_t start) { return std::string(step).erase(start, 1500); };
  for (const auto &[file, dimension, cause] :
       std::vector<std::tuple<std::filesystem::path, unsigned int, std::string>>{
           {folder.path / "none.step", 3, "No such file"},
           {folder.write("empty.step", ""), 3, "is empty"},
           {folder.write("part.sldprt", step), 3, "does not end in"},
           {shipped + "room.msh", 3, "mesh file"},
           {folder.write("half.step", step.substr(0, 6000)), 3, "cut off"},
           {folder.write("half.brep", brep.substr(0, brep.size() - 200)), 3, "cut off"},
           {folder.write("half.igs", iges_cube(6).substr(0, 1500)), 3, "cut off"},
           {folder.write("holed.step", holed(1500)), 3, "damaged"},
           {folder.write("other.step", holed(6000)), 3, "damaged"},
           {folder.write("wrong.geo", "Point(1) = {0, 0;\n"), 3, "line 1"},
           {folder.write("exit.geo", "Exit;\n"), 3, "Remove any 'Exit'"},
           {folder.write("curve.geo", open_cascade + "Circle(1) = {0, 0, 0, 1};\n"), 2,
            "no surfaces"},
           {exported(tent, "tent.step", folder), 3, "surface model"},
           {folder.path / "tent.step", 2, "xy plane"},
           {shipped + "room.step", 2, "has solids"},
           {shipped + "room.step", 1, "2 or 3"}})
  {
    const std::string message = refusal_of(request_for(file, dimension));
    EXPECT_TRUE(contains(message, "File name: ")) << file;
    EXPECT_TRUE(contains(message, cause)) << file;
  }
}

TEST(Cad, RefusesAConditionThatNamesNothing)
{
  CadRequest request = request_for(shipped + "silencer.step", 3, 1e-3);
  request.conditions.boundaries = conditions_of("outlet: y > 360 - 1e-6");
  const std::string message = refusal_of(request);
  EXPECT_EQ(message.find("Conditions: 'outlet' names nothing"), 0) << message;
  EXPECT_TRUE(contains(message, "from (-0.075, -0.06, -0.075) to (0.075, 0.36, 0.075)"));
}

TEST(Cad, RefusesAbsurdSizesBeforeItMeshes)
{
  CadRequest request = request_for(shipped + "room.step");
  request.cell_size = everywhere(0.01);
  EXPECT_TRUE(contains(refusal_of(request), "about 1.4e+08 cells"));
  request.cell_size = everywhere(0);
  EXPECT_TRUE(contains(refusal_of(request), "above 0"));
  request.cell_size = [](const Position &point)
  { return point[0] < 3.99 ? 1.0 : throw InputError("Cell size: not here."); };
  EXPECT_EQ(refusal_of(request), "Cell size: not here.");

  const Scratch folder;
  const std::string script = "Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 0.002;\n";
  EXPECT_TRUE(contains(refusal_of(request_for(folder.write("fine.geo", open_cascade + script))),
                       "are the most"));
}

TEST(Cad, StopsGmshAtTheTimeLimit)
{
  CadRequest request = request_for(shipped + "room.step");
  request.cell_size = everywhere(0.06);
  request.seconds = 1;
  request.time_limit = {"Time limit", "1"};
  EXPECT_TRUE(contains(refusal_of(request), "Time limit: Gmsh did not finish meshing"));
}
} // namespace infgmres::test
