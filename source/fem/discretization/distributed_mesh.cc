#include "fem/discretization/distributed_mesh.h"

#include "base/machine.h"
#include "base/text.h"
#include "fem/discretization/elements.h"
#include "fem/discretization/fem_parameters.h"
#include "fem/discretization/survey.h"
#include "fem/discretization/tetrahedra.h"
#include "fem/geometries/mesh_file.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>

namespace infgmres
{
namespace
{
template <int dim>
using GeometryRegistry = Registry<Geometry<dim>, const FormulaReader &>;

template <int dim>
void partition_into_runs(dealii::Triangulation<dim> &triangulation, std::size_t n_ranks)
{
  for (const auto &cell : triangulation.active_cell_iterators())
    cell->set_subdomain_id(cell->active_cell_index() * n_ranks / triangulation.n_active_cells());
}

/**
 * On p4est, unless each rank has to hold all cells. It does in 1D, which p4est lacks, and for edge
 * elements, which orient themselves by vertex numbers that differ between the ranks of p4est.
 */
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> make_cubes(const Communicator &ranks, bool is_nodal)
{
  if constexpr (dim > 1)
    if (is_nodal)
      return std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(ranks.handle());

  using Shared = dealii::parallel::shared::Triangulation<dim>;
  auto triangulation = std::make_unique<Shared>(ranks.handle(), Shared::none, false,
                                                Shared::partition_custom_signal);
  const auto partition = [mesh = triangulation.get(), n_ranks = ranks.size()]
  { partition_into_runs(*mesh, n_ranks); };
  triangulation->signals.create.connect(partition);
  triangulation->signals.post_refinement.connect(partition);
  return triangulation;
}

/// Each rank keeps its share of the @p whole mesh, and the cells that touch it.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> share_out(dealii::Triangulation<dim> &whole,
                                                      const Communicator &ranks)
{
  // METIS can leave a rank empty, or fail, if it has only a few cells for each.
  constexpr unsigned int least_cells_per_rank = 16;
  if (whole.n_active_cells() < least_cells_per_rank * ranks.size())
    partition_into_runs(whole, ranks.size());
  else
    dealii::GridTools::partition_triangulation(ranks.size(), whole);

  auto share =
      std::make_unique<dealii::parallel::fullydistributed::Triangulation<dim>>(ranks.handle());
  copy_manifolds(whole, *share);
  share->create_triangulation(
      dealii::TriangulationDescription::Utilities::create_description_from_triangulation(
          whole, ranks.handle()));
  return share;
}

/// About how many unknowns and matrix entries so many cells have.
template <int dim>
std::pair<double, double> rough_counts(double n_cells, bool is_simplex,
                                       const dealii::FiniteElement<dim> &element)
{
  // A cube holds dim! simplices.
  const double n_cubes = is_simplex ? n_cells / std::tgamma(dim + 1) : n_cells;
  const double n_unknowns = n_cubes * element.n_components() * std::pow(element.degree, dim);
  return {n_unknowns, n_unknowns * element.n_components() * std::pow(element.degree + 2, dim)};
}

/// Refuse a mesh that cannot even be assembled, before it is made.
template <int dim>
void check_size(double n_cells, bool is_simplex, const dealii::FiniteElement<dim> &element,
                const Setting &refinement, const Communicator &communicator)
{
  const auto [n_unknowns, n_entries] = rough_counts(n_cells, is_simplex, element);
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

/// What the nodal @p element would have on the uncut simplices, after so many refinements.
template <int dim>
double count_unknowns(SimplexCounts counts, unsigned int levels,
                      const dealii::FiniteElement<dim> &element)
{
  for (unsigned int level = 0; level < levels; ++level)
  {
    const auto [vertices, edges, triangles, tetrahedra] = counts;
    counts = {vertices + edges, 2 * edges + 3 * triangles + tetrahedra,
              4 * triangles + 8 * tetrahedra, 8 * tetrahedra};
  }
  return counts[0] * element.n_dofs_per_vertex() + counts[1] * element.n_dofs_per_line();
}
} // namespace

void declare_fem_parameters(Parameters &parameters)
{
  Parameters &geometry = parameters.declare_section("Geometry model");
  geometry.declare("Model name", "box", "One of: " + join(GeometryRegistry<2>::names()) + ".");
  geometry.declare("Axisymmetric", "false",
                   "Whether the 2D mesh is turned about the y axis, with x as the radius. The "
                   "solution is then the same at every angle.");
  GeometryRegistry<2>::declare_parameters(geometry);

  parameters.declare_section("Mesh refinement")
      .declare(
          "Initial global refinement", "automatic",
          "How often each cell is halved in each direction. `automatic` takes a mesh file as it "
          "is, and gives a box at least 500 cells.");
  parameters.declare_section("Discretization")
      .declare("Polynomial degree", "2",
               "Of the elements: up to 32 in 1D, 16 in 2D and 8 in 3D; on triangles and "
               "tetrahedra, 1 or 2.");
  parameters.declare_section("Discretization")
      .declare("Cells", "cut",
               "`as given` solves on triangles and tetrahedra as they are, with far fewer "
               "unknowns. `cut` cuts them into quadrilaterals or hexahedra, which allow any degree "
               "and adaptive refinement.");
}

unsigned int polynomial_degree(const Parameters &parameters, const Context &context, int dimension)
{
  return context.formulas.integer(parameters.section("Discretization")["Polynomial degree"], 1,
                                  64 >> dimension);
}

template <int dim>
DistributedMesh<dim>::DistributedMesh(const Parameters &parameters, const Context &context,
                                      const dealii::FiniteElement<dim> &element,
                                      const std::vector<Setting> &slits)
    : ranks(context.communicator),
      cycles(parameters.section("Mesh refinement")["Adaptive refinement cycles"])
{
  const Parameters &section = parameters.section("Geometry model");
  const auto geometry =
      GeometryRegistry<dim>::create(section["Model name"], section, context.formulas);
  const Setting &refinement = parameters.section("Mesh refinement")["Initial global refinement"];
  const unsigned int levels = refinement.is("automatic")
                                  ? geometry->default_refinement()
                                  : context.formulas.integer(refinement, 0, 29, "'automatic'");

  MeshReport report;
  if (const Setting &choice = parameters.section("Discretization")["Cells"];
      choice.choice({"cut", "as given"}) == 1 && dim > 1)
    cells = create_simplices(*geometry, choice, slits, report);
  has_simplices = cells != nullptr;
  if (!has_simplices)
  {
    cells = make_cubes<dim>(ranks, is_nodal(element));
    const auto *file = dynamic_cast<const FileGeometry<dim> *>(geometry.get());
    parts = file != nullptr ? file->read(*cells, Cells::cut, slits, ranks, report)
                            : geometry->create(*cells);
  }
  for (const std::string &line : report.lines)
    context.log.print(line);
  for (const std::string &warning : report.warnings)
    context.log.warn(warning);
  check_element(element, has_simplices, parameters, context.formulas);
  box = survey(*cells, parts);
  is_periodic = report.is_periodic;
  box.is_axisymmetric = section["Axisymmetric"].flag();
  if (box.is_axisymmetric && dim != 2)
    section["Axisymmetric"].fail("a body of revolution has a 2D mesh. Set 'Dimension = 2'.");
  if (box.is_axisymmetric && box.low[0] < 0 && !box.is_on_axis(box.low[0]))
    section["Axisymmetric"].fail(
        "x is the radius, but the mesh reaches x = " + rounded_text(box.low[0]) +
        ". Mesh only the half with x >= 0, with y along the axis.");
  for (const dealii::types::manifold_id id : cells->get_manifold_ids())
    has_manifolds = has_manifolds || id < first_inner_face_id;
  make_mappings(element.degree);

  const double n_cells = std::ldexp(cells->n_global_active_cells(), static_cast<int>(dim * levels));
  check_size(n_cells, has_simplices, element, refinement, ranks);
  context.foresee(forecast(n_cells, element));
  for (unsigned int level = 1; level <= levels; ++level)
  {
    context.log.progress("refining the mesh: level " + std::to_string(level) + " of " +
                         std::to_string(levels));
    if constexpr (dim == 3)
      if (has_simplices)
        cells = turned_for_refinement(*cells, parts);
    cells->refine_global();
  }
  if (has_simplices)
    cells = share_out(*cells, ranks);

  context.log.print("Mesh: " + count_of(cells->n_global_active_cells(), "cell") + " of degree " +
                    std::to_string(element.degree) + ", after " + count_of(levels, "refinement"));
  if (report.uncut_counts[0] > 0 && is_nodal(element) && element.degree <= highest_simplex_degree)
    context.log.print(
        std::string("The ") + (dim == 2 ? "triangles" : "tetrahedra") +
        " were cut. 'Cells = as given' would have " +
        count_of(static_cast<std::size_t>(count_unknowns(report.uncut_counts, levels, element)),
                 "unknown"));
}

template <int dim>
std::unique_ptr<dealii::Triangulation<dim>>
DistributedMesh<dim>::create_simplices(const Geometry<dim> &geometry, const Setting &choice,
                                       const std::vector<Setting> &slits, MeshReport &report)
{
  auto whole = std::make_unique<dealii::Triangulation<dim>>();
  const auto *file = dynamic_cast<const FileGeometry<dim> *>(&geometry);
  parts = file != nullptr ? file->read(*whole, Cells::as_given, slits, ranks, report)
                          : geometry.create(*whole);
  if (whole->all_reference_cells_are_hyper_cube())
    return nullptr;
  if (whole->get_reference_cells().size() > 1 || !whole->get_reference_cells().front().is_simplex())
    choice.fail("the geometry has prisms, pyramids, or cells of several shapes. Give it cubes or "
                "simplices alone.");
  return whole;
}

template <int dim>
Forecast DistributedMesh<dim>::forecast(double n_cells,
                                        const dealii::FiniteElement<dim> &element) const
{
  constexpr double bytes_per_whole_cell = 2000;
  const bool is_whole = has_simplices || dim == 1 || !is_nodal(element);
  return {rough_counts(n_cells, has_simplices, element).second,
          bytes_per_whole_cell * (is_whole ? n_cells : cells->n_cells(0))};
}

template <int dim>
void DistributedMesh<dim>::make_mappings(unsigned int element_degree)
{
  // For degree 1, deal.II would take cells that look alike in the straight mesh to be alike.
  mapping_degree = has_manifolds || !parts.curved_cells.empty() ? std::max(element_degree, 2U) : 1;
  for (const bool for_curved : {false, true})
    if (const unsigned int degree = for_curved ? mapping_degree : 1; has_simplices)
      mappings[for_curved] = std::make_unique<CurvedSimplexMapping<dim>>(degree, parts);
    else
      mappings[for_curved] = std::make_unique<CurvedCubeMapping<dim>>(degree, parts);
}

template <int dim>
std::vector<dealii::Point<dim>> DistributedMesh<dim>::support_points(const Cell &cell) const
{
  return has_simplices ? static_cast<const CurvedSimplexMapping<dim> &>(mapping(true))
                             .compute_mapping_support_points(cell)
                       : static_cast<const CurvedCubeMapping<dim> &>(mapping(true))
                             .compute_mapping_support_points(cell);
}

template <int dim>
bool DistributedMesh<dim>::is_curved(const Cell &cell) const
{
  return has_manifolds || (!parts.curved_cells.empty() &&
                           parts.curved_cells.count(coarse_number(coarse_ancestor(cell))) > 0);
}

template <int dim>
void DistributedMesh<dim>::adapt(std::vector<Mark> marks, const dealii::FiniteElement<dim> &element)
{
  const auto n_refined = static_cast<double>(std::count(marks.begin(), marks.end(), Mark::refine));
  check_size(cells->n_global_active_cells() + ranks.sum(n_refined) * ((1 << dim) - 1),
             has_simplices, element, cycles, ranks);

  // In 1D each rank holds all cells, and needs all marks.
  if (dim == 1)
    marks = ranks.concatenate(marks);
  constexpr int deepest_level = dim == 3 ? 17 : 28; // Within the limits of p4est.
  auto next = marks.begin();
  for (const auto &cell : cells->active_cell_iterators())
  {
    const Mark mark = dim == 1 || cell->is_locally_owned() ? *next++ : Mark::keep;
    if (mark == Mark::refine && cell->level() < deepest_level)
      cell->set_refine_flag();
    else if (mark == Mark::coarsen)
      cell->set_coarsen_flag();
  }
  cells->execute_coarsening_and_refinement();
}

template class DistributedMesh<1>;
template class DistributedMesh<2>;
template class DistributedMesh<3>;
} // namespace infgmres
