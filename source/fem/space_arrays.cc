// A space as plain arrays, for the code that does without deal.II.

#include "algebra/matrices/sparse.h"
#include "fem/space.h"

#include <deal.II/base/quadrature_lib.h>

namespace infgmres
{
namespace
{
/// The @p indices of some @p points of a grid, with x varying fastest.
template <int dim>
std::vector<unsigned int> in_grid_order(std::vector<unsigned int> indices,
                                        const std::vector<dealii::Point<dim>> &points)
{
  const auto key = [&](unsigned int i)
  {
    const Position x = to_position(points[i]);
    return std::array{std::lround(1e9 * x[2]), std::lround(1e9 * x[1]), std::lround(1e9 * x[0])};
  };
  std::sort(indices.begin(), indices.end(),
            [&](unsigned int a, unsigned int b) { return key(a) < key(b); });
  return indices;
}

/// Adds the nodes of each component to @p nodes. Returns the shape functions in the order of a
/// CellMesh.
template <int dim>
std::vector<unsigned int> describe(const dealii::FiniteElement<dim> &element,
                                   std::vector<std::vector<double>> &nodes)
{
  std::vector<std::vector<unsigned int>> by_component(element.n_components());
  for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
    by_component[element.system_to_component_index(i).first].push_back(i);

  std::vector<unsigned int> all;
  for (const std::vector<unsigned int> &unsorted : by_component)
  {
    const std::vector<unsigned int> shapes =
        in_grid_order(unsorted, element.get_unit_support_points());
    all.insert(all.end(), shapes.begin(), shapes.end());
    nodes.emplace_back();
    for (long k = 0; k < std::lround(std::pow(shapes.size(), 1.0 / dim)); ++k)
      nodes.back().push_back(element.unit_support_point(shapes[k])[0]);
  }
  return all;
}

SplitForm::Matrix matrix_of(const HangingNodes &hanging, const Epetra_Map &rows,
                            const Communicator &communicator)
{
  std::vector<Entry> entries;
  for (const auto &[node, parents] : hanging.all())
    for (const auto &[parent, weight] : parents)
      entries.push_back({node, parent, weight});
  return communicator.all(entries.empty()) ? nullptr : make_matrix(rows, rows, std::move(entries));
}

template <int dim>
CellMesh arrays_of(const Space<dim> &space, const std::vector<typename Space<dim>::Cell> &cells,
                   const Epetra_Map &rows)
{
  CellMesh mesh;
  mesh.dimension = dim;
  mesh.hanging = matrix_of(space.hanging_nodes(), rows, space.communicator());
  const std::vector<unsigned int> shapes = describe(space.element(), mesh.nodes);
  std::vector<std::vector<double>> curved_nodes;
  const std::vector<unsigned int> curved_order =
      describe(dealii::FE_Q<dim>(space.mapping().get_degree()), curved_nodes);
  mesh.curved_nodes = curved_nodes.front();

  const auto add_point = [&](const dealii::Point<dim> &point)
  { mesh.coordinates.insert(mesh.coordinates.end(), point.begin_raw(), point.end_raw()); };
  std::vector<double> &materials = mesh.cell_data["material"];
  std::vector<dealii::types::global_dof_index> indices(shapes.size());
  for (const auto &cell : cells)
  {
    if (space.is_curved(cell))
    {
      const std::vector<dealii::Point<dim>> points =
          space.mapping().compute_mapping_support_points(cell);
      for (const unsigned int k : curved_order)
        add_point(points[k]);
    }
    else
      for (const unsigned int v : cell->vertex_indices())
        add_point(cell->vertex(v));
    mesh.starts.push_back(mesh.coordinates.size());

    cell->get_dof_indices(indices);
    for (const unsigned int shape : shapes)
      mesh.unknowns.push_back(static_cast<int>(indices[shape]));
    materials.push_back(cell->material_id());
  }
  return mesh;
}

/// The active cells beyond a face that is not on the boundary.
template <int dim>
std::vector<typename Space<dim>::Cell> cells_beyond(const typename Space<dim>::Cell &cell,
                                                    unsigned int face)
{
  auto neighbor = cell->neighbor(face);
  while (dim == 1 && neighbor->has_children())
    neighbor = neighbor->child(1 - face);
  if (neighbor->is_active())
    return {neighbor};

  std::vector<typename Space<dim>::Cell> children;
  for (unsigned int k = 0; k < 1U << (dim - 1); ++k)
    children.emplace_back(cell->neighbor_child_on_subface(face, k));
  return children;
}
} // namespace

template <int dim>
CellMesh cell_mesh_of(const Space<dim> &space, const Epetra_Map &rows)
{
  return arrays_of(space, space.cells(), rows);
}

template <int dim>
Neighborhood neighborhood_of(const Space<dim> &space, const Epetra_Map &rows)
{
  Neighborhood result;
  std::vector<typename Space<dim>::Cell> cells = space.cells();
  result.n_own_cells = cells.size();
  std::unordered_map<unsigned int, std::size_t> places;
  for (std::size_t k = 0; k < cells.size(); ++k)
    places[cells[k]->active_cell_index()] = k;

  for (std::size_t k = 0; k < result.n_own_cells; ++k)
    for (unsigned int face = 0; face < 2 * dim; ++face)
      if (const auto cell = cells[k]; !cell->at_boundary(face))
        for (const auto &neighbor : cells_beyond<dim>(cell, face))
        {
          const auto [place, is_new] =
              places.try_emplace(neighbor->active_cell_index(), cells.size());
          if (is_new)
            cells.push_back(neighbor);
          result.contacts.push_back(
              {k, face, place->second, dim == 1 ? 1 - face : cell->neighbor_face_no(face)});
        }
  result.mesh = arrays_of(space, cells, rows);
  return result;
}

#define INSTANTIATE(dim)                                                                           \
  template CellMesh cell_mesh_of(const Space<dim> &, const Epetra_Map &);                          \
  template Neighborhood neighborhood_of(const Space<dim> &, const Epetra_Map &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
} // namespace infgmres
