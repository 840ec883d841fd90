#include "mesh/coarse_mesh.h"

#include "mesh/position.h"
#include "support/checks.h"
#include "support/mesh_files.h"
#include "support/scratch.h"

#include <random>

namespace infgmres::test
{
namespace
{
CoarseMesh read(const std::string &text, unsigned int dimension, Cells cells,
                const std::vector<Surface> &surfaces = {})
{
  const Scratch folder;
  return read_coarse_mesh(
      {{"File name", folder.write("a.msh", text).string()}, dimension, cells, surfaces},
      Communicator());
}
} // namespace

TEST(CoarseMeshes, CuttingCountsWhatTheSimplicesHad)
{
  const CoarseMesh mesh = read(coarse_ball(3), 3, Cells::cut);
  EXPECT_FALSE(mesh.is_simplex);
  EXPECT_EQ(mesh.materials.size(), 32U);
  EXPECT_EQ(mesh.report.uncut_counts, (SimplexCounts{7, 18, 20, 8}));
}

TEST(CoarseMeshes, SimplicesOfEitherOrientationComeOutPositiveAndFillTheirBox)
{
  const CoarseMesh mesh = read(shuffled_box({1, 2, 3}, {2, 3, 2}, true), 3, Cells::as_given);
  ASSERT_TRUE(mesh.is_simplex);
  double volume = 0;
  for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
  {
    Jacobian edges;
    for (int d = 0; d < 3; ++d)
      edges.columns[d] =
          mesh.vertices[mesh.corners(cell)[d + 1]] - mesh.vertices[mesh.corners(cell)[0]];
    EXPECT_GT(edges.determinant(), 0);
    volume += edges.determinant() / 6;
  }
  EXPECT_NEAR(volume, 6, 1e-13);
  EXPECT_EQ(mesh.boundary_ids.size(), 24U);
}

TEST(CoarseMeshes, NoSimplexHasTwoFacesOnOneSurface)
{
  // Both triangles of a square have two sides on the circle through its corners.
  const std::vector<Surface> circle{
      {{"", "circle(0.5, 0.5, sqrt(0.5))"}, FormulaReader(Setting()), 2}};
  const CoarseMesh mesh = read(shuffled_box({1, 1}, {1, 1}, true), 2, Cells::as_given, circle);
  ASSERT_EQ(mesh.materials.size(), 6U);
  for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
    EXPECT_LE(Bends(mesh, mesh.corners(cell), circle).attachments.size(), 1U);
}

TEST(CoarseMeshes, CurvedTetrahedraFollowTheSphereAndFitTogether)
{
  const std::vector<Surface> sphere{{{"", "sphere(0, 0, 0, 1)"}, FormulaReader(Setting()), 3}};
  const CoarseMesh mesh = read(coarse_ball(3), 3, Cells::as_given, sphere);
  std::mt19937 generator(3);
  for (int trial = 0; trial < 20; ++trial)
  {
    // The same weights for the vertices of a face must give the same point from both sides.
    std::vector<double> weights(mesh.vertices.size());
    for (double &weight : weights)
      weight = std::exponential_distribution<>()(generator);
    std::map<CellPart::Key, Position> seen;
    for (std::size_t cell = 0; cell < mesh.materials.size(); ++cell)
      for (const CellPart &face : mesh.parts())
        if (const unsigned int *vertices = mesh.corners(cell); face.dimension == 2)
        {
          Position unit{};
          double sum = 0;
          bool is_outer = true;
          for (const unsigned int c : face.corners)
          {
            sum += weights[vertices[c]];
            if (c > 0)
              unit[c - 1] = weights[vertices[c]];
            is_outer = is_outer && length(mesh.vertices[vertices[c]]) > 0;
          }
          const Position point = CellMap(mesh, vertices, sphere).place(1 / sum * unit);
          EXPECT_EQ(std::abs(length(point) - 1) < 1e-13, is_outer);
          EXPECT_LT(length(seen.try_emplace(face.key(vertices), point).first->second - point),
                    1e-13);
        }
  }
}
} // namespace infgmres::test
