// What is read of a CAD file: its unit, its bodies and their names.

#include "cad/model/cad_file.h"
#include "cad_meshes.h"

#include <iomanip>
#include <regex>

namespace infgmres::test
{
namespace
{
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
} // namespace infgmres::test
