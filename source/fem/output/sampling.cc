#include "fem/output/sampling.h"

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"
#include "fem/discretization/hanging_nodes.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

namespace infgmres
{
namespace
{
/// Those of deal.II's Lagrange elements along one edge.
std::vector<double> usual_nodes(unsigned int degree)
{
  std::vector<double> nodes;
  const dealii::QGaussLobatto<1> rule(std::max(degree, 1U) + 1);
  for (const dealii::Point<1> &point : rule.get_points())
    nodes.push_back(point[0]);
  return nodes;
}

/// Those that a scalar Lagrange @p element has.
template <int dim>
std::vector<double> nodes_of(const dealii::FiniteElement<dim> &element)
{
  std::vector<double> nodes;
  for (const dealii::Point<dim> &point : element.get_unit_support_points())
    if (const Position x = to_position(point); x[1] == 0 && x[2] == 0)
      nodes.push_back(x[0]);
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

/// For each point of @p cell, the index of the nearest of the @p points.
template <int dim>
std::vector<unsigned int> match(const LagrangeCell &cell,
                                const std::vector<dealii::Point<dim>> &points)
{
  std::vector<unsigned int> indices;
  for (const Position &position : cell.points())
    indices.push_back(std::min_element(points.begin(), points.end(),
                                       [x = to_point<dim>(position)](const auto &a, const auto &b)
                                       { return x.distance_square(a) < x.distance_square(b); }) -
                      points.begin());
  return indices;
}

/// The fields and the shapes of the @p cells, with no node numbers yet.
template <int dim>
FieldMesh geometry_of(const Space<dim> &space, const std::vector<typename Space<dim>::Cell> &cells)
{
  using Data = dealii::FiniteElementData<dim>;
  FieldMesh mesh;
  mesh.dimension = dim;
  mesh.is_simplex = space.mesh().is_simplex();
  mesh.is_nodal = is_nodal(space.element());
  mesh.field_names = space.field_names();
  for (const auto &[base, first] : base_elements(space.element()))
  {
    mesh.nodes.insert(mesh.nodes.end(), base->n_components(),
                      mesh.is_nodal ? nodes_of(*base) : usual_nodes(space.element().degree));
    if (base->n_components() == dim && base->conforms(Data::Hcurl) != base->conforms(Data::Hdiv))
      mesh.mapped_vectors.push_back({first, base->conforms(Data::Hcurl)});
  }
  const unsigned int degree = space.mesh().curved_degree();
  mesh.curved_nodes = usual_nodes(degree);
  mesh.set_up();

  const std::vector<unsigned int> curved_order = match(
      mesh.shape(true), mesh.is_simplex ? dealii::FE_SimplexP<dim>(degree).get_unit_support_points()
                                        : dealii::FE_Q<dim>(degree).get_unit_support_points());
  const auto add_point = [&](const dealii::Point<dim> &point)
  { mesh.coordinates.insert(mesh.coordinates.end(), point.begin_raw(), point.end_raw()); };
  std::vector<double> &materials = mesh.cell_data["material"];
  for (const auto &cell : cells)
  {
    if (space.mesh().is_curved(cell))
    {
      const std::vector<dealii::Point<dim>> points = space.mesh().support_points(cell);
      for (const unsigned int k : curved_order)
        add_point(points[k]);
    }
    else
      for (const unsigned int v : cell->vertex_indices())
        add_point(cell->vertex(v));
    mesh.starts.push_back(mesh.coordinates.size());
    materials.push_back(cell->material_id());
  }
  return mesh;
}

/// For Lagrange elements, a node has the number of its unknown. Only hanging nodes and units need a
/// matrix.
template <int dim>
FieldMesh nodal_mesh_of(const Space<dim> &space,
                        const std::vector<typename Space<dim>::Cell> &cells, const Epetra_Map &rows)
{
  FieldMesh mesh = geometry_of(space, cells);
  std::vector<unsigned int> shapes;
  for (const auto &[base, component] : base_elements(space.element()))
    for (const unsigned int k : match(mesh.polynomials(component), base->get_unit_support_points()))
      shapes.push_back(space.element().component_to_system_index(component, k));

  std::vector<dealii::types::global_dof_index> indices(shapes.size());
  for (const auto &cell : cells)
  {
    cell->get_dof_indices(indices);
    for (const unsigned int shape : shapes)
      mesh.node_numbers.push_back(static_cast<int>(indices[shape]));
  }

  const std::vector<double> units = space.own_units();
  if (space.communicator().any(space.constraints().n_constraints() > 0 || !units.empty()))
  {
    const HangingNodes hanging(space.constraints());
    std::vector<Entry> entries;
    for (int i = 0; i < static_cast<int>(space.dof_handler().n_locally_owned_dofs()); ++i)
      hanging.expand(
          rows.GID(i),
          [&](int unknown, double weight) {
            entries.push_back({rows.GID(i), unknown, units.empty() ? weight : units[i] * weight});
          });
    mesh.sampling = make_matrix(rows, rows, std::move(entries));
  }
  return mesh;
}

/// For any other element, each cell has nodes of its own, at which FEValues gives the weights.
template <int dim>
FieldMesh sampled_mesh_of(const Space<dim> &space, const Epetra_Map &rows)
{
  FieldMesh mesh = geometry_of(space, space.cells());
  const Epetra_Map nodes = consecutive_map(static_cast<int>(mesh.n_cells() * mesh.nodes_per_cell()),
                                           space.communicator());
  std::vector<dealii::Point<dim>> points;
  for (const Position &unit : mesh.polynomials(0).points())
    points.push_back(to_point<dim>(unit));
  dealii::FEValues<dim> fe(space.mapping(), space.element(),
                           dealii::Quadrature<dim>(points, std::vector(points.size(), 1.0)),
                           dealii::update_values);

  std::vector<Entry> entries;
  std::vector<dealii::types::global_dof_index> indices(fe.dofs_per_cell);
  for (const auto &cell : space.cells())
  {
    fe.reinit(cell);
    cell->get_dof_indices(indices);
    for (std::size_t k = 0; k < mesh.nodes_per_cell(); ++k)
    {
      const int node =
          mesh.node_numbers.emplace_back(nodes.GID(static_cast<int>(mesh.node_numbers.size())));
      for (const unsigned int i : fe.dof_indices())
        if (const double weight = fe.shape_value_component(i, k % points.size(), k / points.size());
            weight != 0)
          entries.push_back({node, static_cast<int>(indices[i]), weight});
    }
  }
  mesh.sampling = make_matrix(nodes, rows, std::move(entries));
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
FieldMesh field_mesh_of(const Space<dim> &space, const Epetra_Map &rows)
{
  return is_nodal(space.element()) ? nodal_mesh_of(space, space.cells(), rows)
                                   : sampled_mesh_of(space, rows);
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
  result.mesh = nodal_mesh_of(space, cells, rows);
  return result;
}

#define INSTANTIATE(dim)                                                                           \
  template FieldMesh field_mesh_of(const Space<dim> &, const Epetra_Map &);                        \
  template Neighborhood neighborhood_of(const Space<dim> &, const Epetra_Map &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
