#include "gmsh_meshes.h"
#include "support/mesh_files.h"

namespace infgmres::test
{
namespace
{
MeshRequest with_conditions(MeshRequest request, const std::string &boundaries,
                            const std::string &regions)
{
  const FormulaReader formulas{Setting()};
  for (const Setting &item : Setting("Boundaries", boundaries, "a.prm:3").items())
    request.conditions.boundaries.emplace_back(item, formulas, request.dimension);
  for (const Setting &item : Setting("Regions", regions, "a.prm:4").items())
    request.conditions.regions.emplace_back(item, formulas, request.dimension);
  return request;
}
} // namespace

TEST(CoarseMeshes, CuttingCountsWhatTheSimplicesHad)
{
  const CoarseMesh mesh = mesh_for(request_for(coarse_ball(3), 3, "", Cells::cut));
  EXPECT_TRUE(mesh.has_only_cubes());
  EXPECT_EQ(mesh.cells.size(), 32U);
  EXPECT_EQ(mesh.report.uncut_counts, (SimplexCounts{7, 18, 20, 8}));
}

TEST(CoarseMeshes, SimplicesOfEitherOrientationComeOutPositiveAndFillTheirBox)
{
  const CoarseMesh mesh = mesh_for(request_for(shuffled_box({1, 2, 3}, {2, 3, 2}, true), 3));
  double volume = 0;
  for (const CoarseMesh::Cell &cell : mesh.cells)
  {
    ASSERT_EQ(cell.shape, Shape::tetrahedron);
    Jacobian edges;
    for (int d = 0; d < 3; ++d)
      edges.columns[d] = mesh.vertices[cell.vertices[d + 1]] - mesh.vertices[cell.vertices[0]];
    EXPECT_GT(edges.determinant(), 0);
    volume += edges.determinant() / 6;
  }
  EXPECT_NEAR(volume, 6, 1e-13);
  EXPECT_EQ(mesh.boundary_ids.size(), 24U);
}

TEST(CoarseMeshes, NoSimplexHasTwoFacesOnOneSurface)
{
  // Both triangles of a square have two sides on the circle through its corners.
  const CoarseMesh mesh =
      mesh_for(request_for(shuffled_box({1, 1}, {1, 1}, true), 2, "circle(0.5, 0.5, sqrt(0.5))"));
  ASSERT_EQ(mesh.cells.size(), 6U);
  for (const CoarseMesh::Cell &cell : mesh.cells)
  {
    std::size_t count = 0;
    for (const UnitCell::Part &face : cell.unit_cell().faces)
      count += mesh.surfaces.count(cell.key(face));
    EXPECT_LE(count, 1U);
  }
}

TEST(CoarseMeshes, AllShapesAreDescribedAsGivenButPyramidsAreNotCut)
{
  const std::string text = meshed(all_shapes, "-3 -order 4");
  const CoarseMesh mesh = mesh_for(request_for(text, 3));
  for (const char *fact : {"'core' 0.7854", "'tower' 0.7854", "'tube' 2.356", "'floor' 3.142",
                           "Inner faces, with their areas: 'sheet' 0.7854"})
    EXPECT_TRUE(contains(join(mesh.report.lines), fact));
  EXPECT_TRUE(mesh.report.warnings.empty());
  EXPECT_TRUE(
      contains(message_of<InputError>([&] { mesh_for(request_for(text, 3, "", Cells::cut)); }),
               "Set 'Cells = as given'"));
}

TEST(CoarseMeshes, ConditionsAddNamesAfterScalingWhetherOrNotTheCellsAreCut)
{
  for (const Cells cells : {Cells::as_given, Cells::cut})
  {
    MeshRequest request = request_for(shuffled_box({4, 3, 1}, {4, 3, 1}, true), 3, "", cells);
    request.scale = 2;
    const std::string lines =
        join(mesh_for(with_conditions(request, "low: y < 2.1; ends: x < 0.1; Ends: x > 7.9",
                                      "middle: abs(x - 4) < 3.5; front: y < 2.1"))
                 .report.lines,
             "\n");
    EXPECT_TRUE(contains(lines, "volumes: '1' 48, '2' 48, 'front' 32, 'middle' 48\n"));
    EXPECT_TRUE(contains(lines, "areas: '0' 128, '1' 12, '2' 12, 'ends' 24, 'low' 56"));
  }
}

TEST(CoarseMeshes, AConditionThatNamesNothingOrTakesANameIsBlamed)
{
  const MeshRequest request = request_for(meshed(all_shapes, "-3"), 3);
  for (const auto &[boundaries, regions, start] :
       {std::tuple("a: z < 0.1; a: z > 5", "",
                   "a.prm:3: Boundaries: 'z > 5' holds at all corners of no face"),
        {"inside: abs(z - 0.5) < 0.01", "", "a.prm:3: Boundaries: 'abs(z - 0.5) < 0.01' holds"},
        {"", "a: z < 0.1", "a.prm:4: Regions: 'z < 0.1' holds at all corners of no cell"},
        {"Floor: z < 0.1", "", "a.prm:3: Boundaries: the mesh file has the name 'floor' already"}})
  {
    const MeshRequest faulty = with_conditions(request, boundaries, regions);
    const std::string message = message_of<InputError>([&] { mesh_for(faulty); });
    EXPECT_EQ(message.rfind(start, 0), 0U) << message;
  }
}
} // namespace infgmres::test
