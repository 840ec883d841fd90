// The cells that are made of a CAD model: their sizes, their shape and their limits.

#include "cad_meshes.h"

namespace infgmres::test
{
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
