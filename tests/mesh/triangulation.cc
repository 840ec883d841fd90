#include "fem/geometries/triangulate.h"
#include "gmsh_meshes.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace infgmres::test
{
namespace
{
Position position_of(const dealii::Point<3> &point)
{
  return {point[0], point[1], point[2]};
}

void expect_maps_to_hit_vertices(const dealii::Triangulation<3> &cells, const Domain &domain)
{
  ASSERT_FALSE(domain.curved_cells.empty());
  std::map<unsigned int, Position> middles;
  for (const auto &cell : cells.active_cell_iterators())
    if (const auto map = domain.curved_cells.find(cell->index()); map != domain.curved_cells.end())
    {
      const UnitCell &shape = UnitCell::of(shape_with(3, cell->n_vertices()).value());
      for (const unsigned int c : cell->vertex_indices())
        EXPECT_LT(length(map->second(shape.corners[c]) - position_of(cell->vertex(c))), 1e-12);
      for (const unsigned int f : cell->face_indices())
      {
        const Position middle = map->second(shape.faces[f].middle);
        EXPECT_LT(length(middles.try_emplace(cell->face_index(f), middle).first->second - middle),
                  1e-8);
      }
    }
}
} // namespace

TEST(Triangulations, AllShapesInAnyOrientationKeepTheirNeighboursAndLabels)
{
  const std::string text = meshed(all_shapes, "-3");
  for (const unsigned int seed : {1, 2, 3, 4})
  {
    MeshRequest request = request_for(shuffled(text, seed), 3, its_cylinders);
    const bool is_slit = seed % 2 == 0;
    if (is_slit)
      request.slits.emplace_back("Slits", "sheet");
    dealii::Triangulation<3> cells;
    const CoarseMesh mesh = mesh_for(request);
    const Domain domain = triangulate(mesh, request.surfaces, request.file, cells);
    for (const auto &cell : cells.active_cell_iterators())
      for (const unsigned int c : cell->vertex_indices())
        ASSERT_EQ(cell->vertex_index(c), mesh.cells[cell->index()].vertices[c]);
    ASSERT_EQ(cells.get_reference_cells().size(), 4U);
    expect_maps_to_hit_vertices(cells, domain);

    for (const auto &cell : cells.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
      {
        const auto face = cell->face(f);
        std::vector<Position> corners;
        for (const unsigned int c : face->vertex_indices())
          corners.push_back(position_of(face->vertex(c)));
        const auto is_at = [&](double z, double least_radius, double largest_radius)
        {
          return std::all_of(corners.begin(), corners.end(),
                             [&](const Position &x)
                             {
                               const double radius = std::hypot(x[0], x[1]);
                               return std::abs(x[2] - z) < 1e-9 && radius > least_radius - 1e-9 &&
                                      radius < largest_radius + 1e-9;
                             });
        };
        const bool is_sheet = is_at(1, 0, 0.5);
        const unsigned int id = face->at_boundary() ? face->boundary_id() : face->manifold_id();
        EXPECT_EQ(domain.inner_faces.at("sheet").count(id) > 0, is_sheet);
        EXPECT_EQ(domain.boundaries.at("floor").count(id) > 0, is_at(0, 0, 1));
        EXPECT_TRUE(!is_sheet || face->at_boundary() == is_slit);
        if (!face->at_boundary())
        {
          const auto other = cell->neighbor(f);
          EXPECT_EQ(other->face_index(cell->neighbor_face_no(f)), cell->face_index(f));
        }
      }
  }
}

TEST(Triangulations, CurvedCubesKeepTheirShapesWhenTheirEdgesAreOriented)
{
  const MeshRequest request =
      request_for(meshed("Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 0.6;", "-3 -order 3"), 3, "",
                  Cells::cut);
  dealii::Triangulation<3> cells;
  const Domain domain = triangulate(mesh_for(request), {}, request.file, cells);
  expect_maps_to_hit_vertices(cells, domain);
}
} // namespace infgmres::test
