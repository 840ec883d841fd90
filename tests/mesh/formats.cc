// One mesh in every format, and small files from the specifications of formats that no free tool
// writes.

#include "mesh/coarse_mesh.h"
#include "mesh/position.h"
#include "support/checks.h"
#include "support/scratch.h"

namespace infgmres::test
{
namespace
{
CoarseMesh read_file(const std::filesystem::path &file, unsigned int dimension,
                     Cells cells = Cells::cut)
{
  return read_coarse_mesh({{"File name", file.string()}, dimension, cells}, Communicator());
}

/// The middles of all parts of the cells in a group, or of its faces. It goes by name or else by
/// number.
std::vector<Position> points_of(const CoarseMesh &mesh, bool is_region, const std::string &name,
                                const std::string &number)
{
  const Names &names = is_region ? mesh.regions : mesh.boundaries;
  const Ids ids = names.count(name) > 0     ? names.at(name)
                  : names.count(number) > 0 ? names.at(number)
                                            : Ids();
  std::vector<Position> points;
  const auto is_in_group = [&](const CoarseMesh::Cell &cell, const UnitCell::Part &part)
  {
    if (is_region)
      return ids.count(cell.material) > 0;
    const auto face = part.dimension + 1 == mesh.dimension ? mesh.boundary_ids.find(cell.key(part))
                                                           : mesh.boundary_ids.end();
    return face != mesh.boundary_ids.end() && ids.count(face->second) > 0;
  };
  for (const CoarseMesh::Cell &cell : mesh.cells)
    for (const UnitCell::Part &part : cell.unit_cell().parts)
      if (is_in_group(cell, part))
        points.push_back(CellMap(mesh, cell, {}).place(part.middle));
  return points;
}

/// What the log says of a file with this @p text, or else the refusal.
std::string report_on(const std::string &name, const std::string &text, unsigned int dimension,
                      const Scratch &folder = {}, Cells cells = Cells::cut)
{
  try
  {
    const MeshReport report = read_file(folder.write(name, text), dimension, cells).report;
    return join(report.lines, "\n") + "\n" + join(report.warnings, "\n");
  }
  catch (const InputError &error)
  {
    return error.what();
  }
}

std::string sample(const std::string &name)
{
  return content_of(PROJECT_DIRECTORY "/tests/fuzz/" + name);
}

/// The dimension, the shape, and the order, with an i if it is incomplete.
using EveryFormat = testing::TestWithParam<std::string>;
} // namespace

TEST_P(EveryFormat, GivesTheMeshOfGmshsOwnFile)
{
  const Scratch folder;
  ASSERT_EQ(
      std::system(("cd '" + folder.path.string() +
                   "' && /usr/bin/python3 '" PROJECT_DIRECTORY "/tests/mesh/export_meshes.py' " +
                   GetParam())
                      .c_str()),
      0);
  const unsigned int dimension = GetParam()[0] - '0';
  const CoarseMesh right = read_file(folder.path / "gmsh.msh", dimension);
  EXPECT_EQ(right.report.order, GetParam().back() == '1' ? 1U : 2U);
  int n_files = 0;
  for (const auto &entry : std::filesystem::directory_iterator(folder.path))
  {
    const std::filesystem::path &file = entry.path();
    if (mentions(file.extension().string(), "h5 bin"))
      continue;
    SCOPED_TRACE(file.filename());
    CoarseMesh mesh;
    EXPECT_NO_THROW(mesh = read_file(file, dimension));
    EXPECT_TRUE(mesh.report.warnings.empty());
    int number = 0;
    for (const char *name : {"core", "shell", "inside", "outside"})
    {
      ++number;
      const std::vector<Position> found =
          points_of(mesh, number <= 2, name, std::to_string(number));
      const std::vector<Position> wanted = points_of(right, number <= 2, name, "");
      EXPECT_EQ(found.size(), wanted.size()) << name;
      // Nastran's small fields have 7 digits.
      const auto is_found = [&](const Position &x)
      {
        return std::any_of(found.begin(), found.end(),
                           [&](const Position &y) { return length(x - y) < 1e-4; });
      };
      EXPECT_TRUE(!wanted.empty() && std::all_of(wanted.begin(), wanted.end(), is_found)) << name;
    }
    ++n_files;
  }
  EXPECT_GE(n_files, 8);
}

INSTANTIATE_TEST_SUITE_P(Meshes, EveryFormat,
                         testing::Values("2 simplex 1", "2 simplex 2", "2 cube 1", "2 cube 2",
                                         "2 cube 2i", "3 simplex 1", "3 simplex 2", "3 cube 1",
                                         "3 cube 2", "3 cube 2i", "3 prism 1", "3 prism 2",
                                         "3 prism 2i"));

TEST(MeshFiles, AnAbaqusAssemblyMovesItsInstancesAndKeepsTheirNames)
{
  const std::string report = report_on("a.inp", sample("abaqus/assembly.inp"), 2);
  for (const char *fact : {"from (-1, 0) to (3, 5)", "'Air' 4", "'Turned.Wide' 2", "'Wide' 4",
                           "'Turned' 3", "'Material-7' 2", "'Inlet 4' 1", "'Floor' 3", "'Rim' 8"})
    EXPECT_TRUE(contains(report, fact));
  const Scratch folder;
  const CoarseMesh mesh = read_file(folder.write("a.inp", sample("abaqus/assembly.inp")), 2);
  EXPECT_EQ(points_of(mesh, true, "7", ""), points_of(mesh, true, "Material-7", ""));
  EXPECT_EQ(points_of(mesh, true, "0", ""), points_of(mesh, true, "Air", ""));
  EXPECT_EQ(points_of(mesh, false, "4", ""), points_of(mesh, false, "Inlet 4", ""));
}

TEST(MeshFiles, WhatWouldChangeAnAbaqusMeshIsRefused)
{
  const std::string nodes = "*Node\n1, 0, 0\n2, 1, 0\n3, 0, 1\n";
  for (const auto &[more, message] :
       {std::pair("*Ngen\n1, 2", "line 5: '*Ngen' makes or moves nodes"),
        {"*System\n1, 0, 0", "'*System' makes or moves"},
        {"*Include, input=a.inp", "includes itself"},
        {"*Include, input=b.inp", "b.inp': No such file"},
        {"*Element, type=U1\n1, 1, 2, 3", "type 'U1' is not known"},
        {"*Element, type=CPS3\n1, 1, 2", "line 6: an element of the type"},
        {"*Element, type=CPS3\n1, 1, 2, 4", "has the node 4, which"},
        {"*Elset, elset=a, generate\n1, 999999999999", "far more nodes and members"}})
    EXPECT_TRUE(contains(report_on("a.inp", nodes + more, 2), message));
}

TEST(MeshFiles, ComsolsEntitiesHaveTheNumbersThatItShows)
{
  // The bulge of the second-order side adds 2/3 of 0.3.
  const std::string report = report_on("a.mphtxt", sample("comsol/two.mphtxt"), 2);
  for (const char *fact : {"'1' 1.2", "'Wool fleece' 0.5", "'1' 1,", "'Outlet' 1.414"})
    EXPECT_TRUE(contains(report, fact));
}

TEST(MeshFiles, NastranMixesItsFieldsAndLeavesOutTheE)
{
  const std::string deck = sample("nastran/mixed.bdf");
  EXPECT_TRUE(contains(report_on("a.dat", deck, 3),
                       "volumes: '12' 0.1\nBoundaries, with their areas: '0' "));
  EXPECT_TRUE(contains(report_on("a.dat", deck, 3), "'5' 1\n"));
  EXPECT_TRUE(contains(report_on("a.bdf", "GRID,1,2,0.,0.,0.\n", 3),
                       "the coordinate system 2 has no CORD2R"));
  EXPECT_TRUE(
      contains(report_on("a.bdf", "GRID,1,,0.,0.,0.\nINCLUDE 'b.bdf'\n", 3), "line 2: cannot"));
}

TEST(MeshFiles, NastranHasCoordinateSystemsNamesAndIncludedFiles)
{
  // A tetrahedron with edges of 2, 2 and 3 along axes that are shifted by 10 and turned by 90°.
  const std::string deck = sample("nastran/systems.bdf");
  const std::string report = report_on("a.bdf", deck, 3);
  for (const char *fact :
       {"from (8, 0, 0) to (10, 2, 3)", "'pipe' 2", "'floor' 2", "'side wall' 3"})
    EXPECT_TRUE(contains(report, fact));

  const Scratch folder;
  const std::size_t first = deck.find("GRDSET");
  const std::size_t end = deck.find("CORD2C");
  folder.write("parts/nodes.inc", deck.substr(first, end - first));
  const std::string main =
      deck.substr(0, first) + "include 'parts\\\n   nodes.inc'\n" + deck.substr(end);
  EXPECT_EQ(report_on("a.bdf", main, 3, folder), report);
  folder.write("parts/nodes.inc", "INCLUDE 'nodes.inc'\n");
  EXPECT_TRUE(contains(report_on("a.bdf", main, 3, folder), "includes itself"));
  folder.write("parts/nodes.inc", deck);
  EXPECT_TRUE(contains(report_on("a.bdf", main, 3, folder), "after which Nastran reads nothing"));
  EXPECT_TRUE(contains(report_on("a.bdf", "GRID,1,1\nCORD2R,1,1\n", 3), "rests on itself"));
}

TEST(MeshFiles, AnAnsysArchiveHasMaterialsComponentsAndDroppedNodes)
{
  // A unit cube, and on it a wedge of half that. One edge of the wedge has no midside node.
  const std::string archive = sample("ansys/blocks.cdb");
  const std::string report = report_on("a.cdb", archive, 3, {}, Cells::as_given);
  for (const char *fact : {"from (0, 0, 0) to (1, 1, 2)", "'1' 1,", "'2' 0.5", "'ALL_CELLS' 1.5",
                           "'FLOOR' 1", "springs, masses and joints are left out"})
    EXPECT_TRUE(contains(report, fact));
  for (const auto &[more, message] :
       {std::pair("NGEN,2,100,ALL,,,1\n", "'NGEN,2,100,ALL,,,1' changes the mesh"),
        {"/COM, $N,1\ne_steel = 2e11\n/INPUT,more,cdb\n", "'/INPUT,more,cdb' changes"},
        {"n,99,1,2,3\n", "changes the mesh"},
        {"CSYS,1\nNBLOCK,6,SOLID\n", "a CSYS other than 0"}})
    EXPECT_TRUE(contains(report_on("a.cdb", archive + more, 3), message));
  EXPECT_TRUE(contains(report_on("a.cdb", archive.substr(0, archive.find("       -1\nCMBLOCK")), 3),
                       "cut off"));
}

TEST(MeshFiles, FenicsxsTagsOfCellsAndFacetsNameParts)
{
  const Scratch folder;
  std::filesystem::copy(PROJECT_DIRECTORY "/tests/data/fenicsx", folder.path);
  const std::string text = folder.read("box.xdmf");
  const std::string report = report_on("box.xdmf", text, 3, folder, Cells::as_given);
  for (const char *fact : {"'1' 3, '2' 3", "'0' 16, '7' 3, '8' 3"})
    EXPECT_TRUE(contains(report, fact));
  EXPECT_TRUE(contains(report_on("box.xdmf", text, 3), "box.h5', which is missing"));
  folder.write("box.h5", folder.read("box.h5").substr(0, 2000));
  EXPECT_TRUE(contains(report_on("box.xdmf", text, 3, folder), "copy both files again"));
}

TEST(MeshFiles, AHexahedronThatHasANodeTwiceIsTheShapeThatIsLeft)
{
  std::string nodes = "*Node\n";
  for (int k = 0; k < 27; ++k)
    nodes += std::to_string(k + 1) + ", " + std::to_string(k % 3) + ", " +
             std::to_string(k / 3 % 3) + ", " + std::to_string(k / 9) + "\n";
  const auto deck_for = [&](std::vector<int> labels, bool is_quadratic)
  {
    for (const std::string_view edge : split_words("01 12 23 30 45 56 67 74 04 15 26 37"))
      if (is_quadratic)
        labels.push_back((labels[edge[0] - '0'] + labels[edge[1] - '0']) / 2);
    std::string deck = nodes + "*Element, type=C3D" + std::to_string(labels.size()) + "\n1";
    for (const int label : labels)
      deck += ", " + std::to_string(label);
    return deck + "\n";
  };
  for (const bool is_quadratic : {false, true})
    for (const auto &[labels, volume] :
         std::map<std::vector<int>, std::string>{{{1, 3, 7, 7, 19, 21, 25, 25}, "4\n"},
                                                 {{1, 3, 9, 7, 19, 19, 25, 25}, "4\n"},
                                                 {{1, 3, 9, 7, 19, 19, 19, 19}, "2.667\n"},
                                                 {{1, 3, 7, 7, 19, 19, 19, 19}, "1.333\n"}})
      EXPECT_TRUE(
          contains(report_on("a.inp", deck_for(labels, is_quadratic), 3, {}, Cells::as_given),
                   "volumes: '0' " + volume));
  EXPECT_TRUE(contains(report_on("a.inp", deck_for({1, 3, 9, 7, 19, 21, 27, 27}, false), 3),
                       "has a node twice"));
}

TEST(MeshFiles, SalomesGroupsOfElementsAndOfNodesNameParts)
{
  const std::string report = report_on("a.unv", sample("unv/salome.unv"), 2);
  for (const char *fact : {"'air' 1", "'floor' 2", "'left nodes' 1"})
    EXPECT_TRUE(contains(report, fact));
}

TEST(MeshFiles, TextIsReadAsWindowsAndOldMacsSaveIt)
{
  for (const auto &[name, dimension] : {std::pair("abaqus/assembly.inp", 2),
                                        {"ansys/blocks.cdb", 3},
                                        {"comsol/two.mphtxt", 2},
                                        {"gmsh/square.msh", 2},
                                        {"medit/square.mesh", 2},
                                        {"nastran/mixed.bdf", 3},
                                        {"ucd/square.ucd", 2},
                                        {"unv/salome.unv", 2},
                                        {"vtk/square.vtk", 2},
                                        {"vtu/square.vtu", 2},
                                        {"xdmf/square.xdmf", 2}})
  {
    const std::string file = std::filesystem::path(name).filename();
    const std::string clean = report_on(file, sample(name), dimension);
    EXPECT_TRUE(contains(clean, "Regions, with"));
    std::array<std::string, 4> forms{"\xEF\xBB\xBF", "", "\xFF\xFE", ""};
    for (const char letter : sample(name))
    {
      forms[0] += letter == '\n' ? "\r\n" : std::string(1, letter);
      forms[1] += letter == '\n' ? '\r' : letter;
      forms[2] += {letter, '\0'};
      forms[3] += letter == ' ' ? "\u00A0" : letter == '-' ? "\u2212" : std::string(1, letter);
    }
    for (const std::string &form : forms)
      EXPECT_EQ(report_on(file, form, dimension), clean) << name;
  }
}

TEST(MeshFiles, AMissingEndShowsThatAFileIsCutOff)
{
  const std::string bulk = sample("nastran/mixed.bdf");
  EXPECT_TRUE(contains(report_on("a.bdf", bulk.substr(0, bulk.find("CTRIA3")), 3), "cut off"));
  const std::string deck = sample("abaqus/assembly.inp");
  EXPECT_TRUE(contains(report_on("a.inp", deck.substr(0, deck.find("*Instance, name=Turned")), 2),
                       "cut off"));
}

TEST(MeshFiles, VtksStringsAreSkipped)
{
  std::string text = sample("vtk/square.vtk");
  text.insert(text.find("POINTS"), "FIELD FieldData 1\nlabels 1 2 string\na%20b\n\n");
  EXPECT_TRUE(contains(report_on("a.vtk", text, 2), "'1' 1, '2' 1"));
}

TEST(MeshFiles, ARefusalNamesTheFormat)
{
  EXPECT_TRUE(contains(report_on("a.step", "ISO-10303-21;", 3), "a CAD model"));
  EXPECT_TRUE(contains(report_on("a.msh", "(0 \"Fluent\")", 3), "a Fluent mesh"));
  EXPECT_TRUE(
      contains(report_on("a.vtk", "# vtk DataFile Version 5.1\n\nASCII\nDATASET POLYDATA\n", 3),
               "as a VTK file: line 4: its dataset is 'POLYDATA'"));
  EXPECT_TRUE(contains(report_on("a.vtu", sample("vtu/square.vtu").substr(0, 300), 2),
                       "no whole XML file"));
}

TEST(MeshFiles, ACellThatLeansOnTheMiddleOfAFaceIsALooseContact)
{
  const auto with_gap = [](const std::string &x)
  {
    return report_on("a.ucd",
                     "7 2 0 0 0\n1 0 0 0\n2 1 0 0\n3 1 3 0\n4 0 3 0\n5 " + x +
                         " 0.2 0\n6 2 0 0\n7 " + x + " 0.9 0\n1 1 quad 1 2 3 4\n2 2 tri 5 6 7\n",
                     2);
  };
  EXPECT_TRUE(contains(with_gap("1"), "touch and share no nodes"));
  EXPECT_FALSE(contains(with_gap("1.01"), "touch and share no nodes"));
}
} // namespace infgmres::test
