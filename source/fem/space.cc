#include "fem/space.h"

#include "algebra/maps.h"
#include "base/machine.h"
#include "fem/fem_parameters.h"
#include "fem/geometry.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_tools.h>

namespace infgmres
{
namespace
{
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> make_triangulation(const Communicator &communicator)
{
  if constexpr (dim > 1)
    return std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(
        communicator.handle());
  else
  {
    // p4est has no 1D meshes. Each rank holds all cells, and owns a run of them.
    using Shared = dealii::parallel::shared::Triangulation<1>;
    auto triangulation = std::make_unique<Shared>(communicator.handle(), Shared::none, false,
                                                  Shared::partition_custom_signal);
    const auto partition = [mesh = triangulation.get(), n_ranks = std::size_t(communicator.size())]
    {
      for (const auto &cell : mesh->active_cell_iterators())
        cell->set_subdomain_id(cell->active_cell_index() * n_ranks / mesh->n_active_cells());
    };
    triangulation->signals.create.connect(partition);
    triangulation->signals.post_refinement.connect(partition);
    return triangulation;
  }
}

/// Refuse a mesh that cannot even be assembled, before it is made.
template <int dim>
void check_size(double n_cells, const dealii::FiniteElement<dim> &element,
                const Setting &refinement, const Communicator &communicator)
{
  const double n_unknowns = n_cells * element.n_components() * std::pow(element.degree, dim);
  const double n_entries = n_unknowns * element.n_components() * std::pow(element.degree + 2, dim);
  const double needed = 400 * n_cells + 40 * n_entries;
  const double available = total_memory(communicator);
  if (needed > available)
    refinement.fail("about " + rounded_text(n_unknowns, 2) + " unknowns would need over " +
                    rounded_text(needed / 1e9, 2) + " GB, but there are " +
                    rounded_text(available / 1e9, 2) +
                    " GB. Refine less, lower the degree, or use more nodes.");
  if (std::max(n_unknowns, n_entries / communicator.size()) > 2e9)
    refinement.fail("about " + rounded_text(n_unknowns, 2) +
                    " unknowns are too many for 32-bit indices. Refine less.");
}
} // namespace

void declare_fem_parameters(Parameters &parameters)
{
  Parameters &geometry = parameters.declare_section("Geometry model");
  geometry.declare("Model name", "box", "One of: " + join(GeometryRegistry<2>::names()) + ".");
  GeometryRegistry<2>::declare_parameters(geometry);

  parameters.declare_section("Mesh refinement")
      .declare(
          "Initial global refinement", "automatic",
          "How often each cell is halved in each direction. `automatic` takes a mesh file as it "
          "is, and gives a box at least 500 cells.");
  parameters.declare_section("Discretization")
      .declare("Polynomial degree", "2",
               "Of the Lagrange elements: up to 32 in 1D, 16 in 2D and 8 in 3D.");
}

unsigned int polynomial_degree(const Parameters &parameters, const Context &context, int dimension)
{
  return context.formulas.integer(parameters.section("Discretization")["Polynomial degree"], 1,
                                  64 >> dimension);
}

template <int dim>
Space<dim>::Space(const Parameters &parameters, const Context &context,
                  const dealii::FiniteElement<dim> &element)
    : ranks(context.communicator), triangulation(make_triangulation<dim>(ranks))
{
  const Parameters &section = parameters.section("Geometry model");
  const auto geometry = GeometryRegistry<dim>::create(section["Model name"], section, context);
  const Setting &refinement = parameters.section("Mesh refinement")["Initial global refinement"];
  const unsigned int levels = refinement.is("automatic")
                                  ? geometry->default_refinement()
                                  : context.formulas.integer(refinement, 0, 29, "'automatic'");

  names = geometry->create(*triangulation);
  check_size(std::ldexp(triangulation->n_global_active_cells(), static_cast<int>(dim * levels)),
             element, refinement, ranks);
  for (unsigned int level = 1; level <= levels; ++level)
  {
    context.log.progress("refining the mesh: level " + std::to_string(level) + " of " +
                         std::to_string(levels));
    triangulation->refine_global();
  }

  dof_handler.reinit(*triangulation);
  dof_handler.distribute_dofs(element);
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      own_cells.push_back(cell);
  context.log.print("Mesh: " + count_of(triangulation->n_global_active_cells(), "cell") +
                    " of degree " + std::to_string(element.degree) + ", after " +
                    count_of(levels, "refinement"));
}

template <int dim>
Epetra_Map Space<dim>::rows(int n_extra) const
{
  // deal.II numbers the degrees of freedom rank by rank.
  const bool is_last = ranks.rank() == ranks.size() - 1;
  return consecutive_map(
      static_cast<int>(dof_handler.n_locally_owned_dofs()) + (is_last ? n_extra : 0), ranks);
}

template <int dim>
CellMesh Space<dim>::cell_mesh() const
{
  const std::vector<unsigned int> shapes =
      dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(element().degree);
  CellMesh mesh{dim, {}, {}, {}};
  for (unsigned int k = 0; k <= element().degree; ++k)
    mesh.nodes.push_back(element().unit_support_point(shapes[k])[0]);
  std::vector<dealii::types::global_dof_index> indices(element().n_dofs_per_cell());
  for (const auto &cell : own_cells)
  {
    for (const unsigned int v : cell->vertex_indices())
      for (int d = 0; d < dim; ++d)
        mesh.corners.push_back(cell->vertex(v)[d]);
    cell->get_dof_indices(indices);
    for (const unsigned int shape : shapes)
      mesh.unknowns.push_back(static_cast<int>(indices[shape]));
  }
  return mesh;
}

template class Space<1>;
template class Space<2>;
template class Space<3>;
} // namespace infgmres
