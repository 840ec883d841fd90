#include "fem/geometries/triangulate.h"

#include <deal.II/grid/grid_tools.h>

namespace infgmres
{
namespace
{
template <int dim>
void create_cells(const CoarseMesh &mesh, const Setting &file,
                  dealii::Triangulation<dim> &triangulation)
{
  std::vector<dealii::Point<dim>> vertices(mesh.vertices.size());
  for (std::size_t v = 0; v < vertices.size(); ++v)
    std::copy_n(mesh.vertices[v].begin(), dim, vertices[v].begin_raw());
  std::vector<dealii::CellData<dim>> cells;
  for (const CoarseMesh::Cell &cell : mesh.cells)
  {
    dealii::CellData<dim> &data = cells.emplace_back();
    data.vertices.assign(cell.vertices.begin(), cell.vertices.begin() + cell.n_corners());
    data.material_id = cell.material;
  }

  try
  {
    if constexpr (dim > 1)
      if (mesh.has_only_cubes())
        dealii::GridTools::consistently_order_cells(cells);
    triangulation.create_triangulation(vertices, cells, {});
  }
  catch (const dealii::ExceptionBase &)
  {
    file.fail("the cells of '" + file.text() +
              "' overlap, or their edges cannot be oriented consistently. Refining the mesh once "
              "in Gmsh cures the latter.");
  }
}
} // namespace

template <int dim>
Domain triangulate(const CoarseMesh &mesh, const std::vector<Surface> &surfaces,
                   const Setting &file, dealii::Triangulation<dim> &triangulation)
{
  create_cells(mesh, file, triangulation);
  Domain domain{mesh.boundaries, mesh.regions, {}, mesh.inner_faces};
  for (const unsigned int id : all_ids(mesh.inner_faces))
    triangulation.set_manifold(id, dealii::FlatManifold<dim>());
  for (const auto &cell : triangulation.active_cell_iterators())
  {
    std::array<unsigned int, 8> vertices{};
    for (const unsigned int c : cell->vertex_indices())
      vertices[c] = cell->vertex_index(c);
    const CoarseMesh::Cell own = mesh.cells[cell->index()].turned(vertices);

    for (const unsigned int f : cell->face_indices())
      if (auto face = cell->face(f); face->at_boundary() || !mesh.inner_faces.empty())
      {
        const auto id = mesh.boundary_ids.find(own.key(own.unit_cell().faces[f]));
        if (face->at_boundary())
          face->set_boundary_id(id != mesh.boundary_ids.end() ? id->second
                                : own.material == carrier_id  ? carrier_id
                                                              : 0);
        else if (id != mesh.boundary_ids.end() && id->second >= first_inner_face_id)
          face->set_manifold_id(id->second);
      }
    if (CellMap map(mesh, own, surfaces); !map.is_straight)
      domain.curved_cells[cell->index()] = std::move(map.place);
  }
  return domain;
}

template Domain triangulate(const CoarseMesh &, const std::vector<Surface> &, const Setting &,
                            dealii::Triangulation<1> &);
template Domain triangulate(const CoarseMesh &, const std::vector<Surface> &, const Setting &,
                            dealii::Triangulation<2> &);
template Domain triangulate(const CoarseMesh &, const std::vector<Surface> &, const Setting &,
                            dealii::Triangulation<3> &);
} // namespace infgmres
