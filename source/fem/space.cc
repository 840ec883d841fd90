#include "fem/space.h"

#include "algebra/vectors/maps.h"
#include "base/machine.h"
#include "base/text.h"
#include "fem/fem_parameters.h"
#include <infgmres/fem/geometry.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/affine_constraints.h>

namespace infgmres
{
namespace
{
template <int dim>
using GeometryRegistry = Registry<Geometry<dim>, const FormulaReader &>;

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

/// Drop the names of what is not there, such as groups of inner faces, and name the rest by its id.
void tidy(Names &names, const Ids &used)
{
  Names kept;
  Ids nameless = used;
  for (const auto &[name, ids] : names)
    for (const unsigned int id : ids)
      if (used.count(id) > 0)
      {
        kept[name].insert(id);
        nameless.erase(id);
      }
  for (const unsigned int id : nameless)
    kept[std::to_string(id)].insert(id);
  names = kept;
}

template <int dim, typename Face>
int side_of(const Face &face, const Outline &outline)
{
  for (int side = 0; side < 2 * dim; ++side)
  {
    const int d = side / 2;
    double distance = 0;
    for (unsigned int v = 0; v < dealii::GeometryInfo<dim>::vertices_per_face; ++v)
      distance += std::abs(face->vertex(v)[d] - (side % 2 == 0 ? outline.low : outline.high)[d]);
    if (distance < 1e-8 * (outline.high[d] - outline.low[d]))
      return side;
  }
  return Outline::nowhere;
}

/// Find the outline of the coarse mesh, and make the names of @p domain fit it.
template <int dim>
Outline survey(const dealii::Triangulation<dim> &triangulation, Domain &domain)
{
  Outline outline;
  outline.low = outline.high = to_position(triangulation.begin(0)->vertex(0));
  for (const dealii::Point<dim> &vertex : triangulation.get_vertices())
    for (int d = 0; d < dim; ++d)
    {
      outline.low[d] = std::min(outline.low[d], vertex[d]);
      outline.high[d] = std::max(outline.high[d], vertex[d]);
    }

  Ids regions;
  Ids boundaries;
  for (const auto &cell : triangulation.cell_iterators_on_level(0))
  {
    regions.insert(cell->material_id());
    for (const auto &face : cell->face_iterators())
      if (face->at_boundary())
      {
        boundaries.insert(face->boundary_id());
        outline.sides[face->boundary_id()].insert(side_of<dim>(face, outline));
      }
  }
  tidy(domain.regions, regions);
  tidy(domain.boundaries, boundaries);
  return outline;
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
    : ranks(context.communicator),
      cycles(parameters.section("Mesh refinement")["Adaptive refinement cycles"]),
      triangulation(make_triangulation<dim>(ranks)), finite_element(element.clone())
{
  const Parameters &section = parameters.section("Geometry model");
  const auto geometry =
      GeometryRegistry<dim>::create(section["Model name"], section, context.formulas);
  const Setting &refinement = parameters.section("Mesh refinement")["Initial global refinement"];
  const unsigned int levels = refinement.is("automatic")
                                  ? geometry->default_refinement()
                                  : context.formulas.integer(refinement, 0, 29, "'automatic'");

  parts = geometry->create(*triangulation);
  box = survey(*triangulation, parts);
  for (const dealii::types::manifold_id id : triangulation->get_manifold_ids())
    has_manifolds = has_manifolds || id != dealii::numbers::flat_manifold_id;

  // For degree 1, deal.II would take cells that look alike in the straight mesh to be alike.
  const bool has_curves = has_manifolds || !parts.curved_cells.empty();
  mappings = {
      std::make_unique<CurvedMapping<dim>>(1, parts),
      std::make_unique<CurvedMapping<dim>>(has_curves ? std::max(element.degree, 2U) : 1, parts)};

  check_size(std::ldexp(triangulation->n_global_active_cells(), static_cast<int>(dim * levels)),
             element, refinement, ranks);
  for (unsigned int level = 1; level <= levels; ++level)
  {
    context.log.progress("refining the mesh: level " + std::to_string(level) + " of " +
                         std::to_string(levels));
    triangulation->refine_global();
  }
  distribute();
  context.log.print("Mesh: " + count_of(triangulation->n_global_active_cells(), "cell") +
                    " of degree " + std::to_string(element.degree) + ", after " +
                    count_of(levels, "refinement"));
}

template <int dim>
void Space<dim>::distribute()
{
  dof_handler.reinit(*triangulation);
  dof_handler.distribute_dofs(*finite_element);
  own_cells.clear();
  const int finest_level = static_cast<int>(triangulation->n_global_levels()) - 1;
  bool is_uniform = true;
  for (const Cell &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      is_uniform = own_cells.emplace_back(cell)->level() == finest_level && is_uniform;

  hanging = {};
  if (ranks.all(is_uniform))
    return;
  dealii::IndexSet relevant;
  dealii::DoFTools::extract_locally_relevant_dofs(dof_handler, relevant);
  dealii::AffineConstraints<double> constraints(relevant);
  dealii::DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  constraints.close();
  for (const auto &line : constraints.get_lines())
    hanging.add(static_cast<int>(line.index), {line.entries.begin(), line.entries.end()});
}

template <int dim>
void Space<dim>::adapt(const std::vector<Mark> &marks)
{
  const auto n_refined = static_cast<double>(std::count(marks.begin(), marks.end(), Mark::refine));
  check_size(triangulation->n_global_active_cells() + ranks.sum(n_refined) * ((1 << dim) - 1),
             *finite_element, cycles, ranks);

  // In 1D each rank holds all cells, and needs all marks.
  std::vector<Cell> marked = dim == 1 ? std::vector<Cell>() : own_cells;
  for (const Cell &cell : dof_handler.active_cell_iterators())
    if (dim == 1)
      marked.push_back(cell);
  const std::vector<Mark> all_marks = dim == 1 ? ranks.concatenate(marks) : marks;

  constexpr int deepest_level = dim == 3 ? 17 : 28; // Within the limits of p4est.
  for (std::size_t k = 0; k < marked.size(); ++k)
    if (all_marks[k] == Mark::refine && marked[k]->level() < deepest_level)
      marked[k]->set_refine_flag();
    else if (all_marks[k] == Mark::coarsen)
      marked[k]->set_coarsen_flag();
  dof_handler.clear();
  triangulation->execute_coarsening_and_refinement();
  distribute();
}

template <int dim>
bool Space<dim>::is_curved(const Cell &cell) const
{
  typename dealii::Triangulation<dim>::cell_iterator coarse = cell;
  while (coarse->level() > 0 && !parts.curved_cells.empty())
    coarse = coarse->parent();
  return has_manifolds || parts.curved_cells.count(coarse->index()) > 0;
}

template <int dim>
Epetra_Map Space<dim>::rows(int n_extra) const
{
  // deal.II numbers the degrees of freedom rank by rank.
  const bool is_last = ranks.rank() == ranks.size() - 1;
  return consecutive_map(
      static_cast<int>(dof_handler.n_locally_owned_dofs()) + (is_last ? n_extra : 0), ranks);
}

template class Space<1>;
template class Space<2>;
template class Space<3>;
} // namespace infgmres
