#include "fem/discretization/distributed_mesh.h"

#include "base/process/machine.h"
#include "base/text.h"
#include "fem/discretization/elements.h"
#include "fem/discretization/fem_parameters.h"
#include "fem/discretization/partition.h"
#include "fem/discretization/survey.h"
#include "fem/geometries/mesh_file.h"

namespace infgmres
{
namespace
{
template <int dim>
std::set<Shape> shapes_in(const dealii::Triangulation<dim> &whole)
{
  std::set<Shape> shapes;
  for (const auto &cell : whole.cell_iterators_on_level(0))
    shapes.insert(shape_of(cell));
  return shapes;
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
  double sum = 0;
  for (const BaseElement<dim> &base : base_elements(element))
  {
    const double p = base.element->degree;
    sum += counts[0] + (p - 1) * (counts[1] + (p - 2) / 2 * (counts[2] + (p - 3) / 3 * counts[3]));
  }
  return sum;
}
} // namespace

template <int dim>
DistributedMesh<dim>::DistributedMesh(const Parameters &parameters, const Context &context,
                                      const dealii::FiniteElement<dim> &element,
                                      const MeshWishes &wishes)
    : ranks(context.communicator),
      cycles(parameters.section("Mesh refinement")["Adaptive refinement cycles"])
{
  const Parameters &section = parameters.section("Geometry model");
  const auto geometry = Registry<Geometry<dim>, const FormulaReader &>::create(
      section["Model name"], section, context.formulas);
  const bool has_tolerance = mesh_tolerance(parameters, context.formulas).has_value();
  const Setting &refinement = parameters.section("Mesh refinement")["Initial global refinement"];
  const unsigned int levels = refinement.is("automatic")
                                  ? geometry->default_refinement()
                                  : context.formulas.integer(refinement, 0, 29, "'automatic'");

  const std::size_t choice =
      parameters.section("Discretization")["Cells"].choice({"cut", "as given", "automatic"});
  const bool names_sheets = wishes.sheets && !wishes.sheets->items().empty();
  const bool keeps_cells =
      dim > 1 &&
      (choice == 1 || (choice == 2 && is_nodal(element) &&
                       (has_tolerance || names_sheets || section["Model name"].is("cad"))));
  // Edge elements orient themselves by vertex numbers, which differ between the ranks of p4est.
  create(*geometry, keeps_cells ? Cells::as_given : Cells::cut, wishes,
         has_tolerance || names_sheets || !is_nodal(element));
  if (names_sheets || has_carriers)
    check_sheets(parameters, context.formulas, element);
  check_element(element, has_only_cubes(), parameters, context.formulas);
  is_numbered_by_us = is_nodal(element) &&
                      (has_tolerance || names_sheets || has_carriers ||
                       !(has_only_cubes() ||
                         (has_only_simplices() && element.degree <= highest_degree_of_simplex_p)));
  inspect(section["Axisymmetric"]);

  // The matrices of a carrier are those of its one face.
  const double p = element.degree;
  double n_cells = 0;
  for (const auto &cell : cells->cell_iterators_on_level(0))
    n_cells += cell->material_id() != carrier_id
                   ? 1
                   : std::ldexp(4 / (p * (p + 2)), -static_cast<int>(levels));
  n_cells = std::ldexp(has_carriers ? n_cells : static_cast<double>(cells->n_global_active_cells()),
                       static_cast<int>(dim * levels));
  check_size(n_cells, element, refinement);
  context.hooks.foresee(forecast(n_cells, element));
  refine(levels, context.log);
  if (!has_tolerance)
    describe(levels, element);
}

template <int dim>
void DistributedMesh<dim>::create(const Geometry<dim> &geometry, Cells choice,
                                  const MeshWishes &wishes, bool is_seen_by_all)
{
  const auto *file = dynamic_cast<const FileGeometry<dim> *>(&geometry);
  std::optional<CoarseMesh> coarse;
  facts.order = 0;
  if (file != nullptr)
  {
    coarse = file->read(choice, wishes, ranks);
    facts = coarse->report;
    named_edges = NamedEdges(*coarse);
    file_thicknesses = coarse->thicknesses;
    has_carriers = coarse->has_carriers();
  }
  const auto fill = [&](std::unique_ptr<dealii::Triangulation<dim>> empty)
  {
    cells = std::move(empty);
    parts = coarse ? file->fill(*cells, *coarse) : geometry.create(*cells);
    cell_shapes = shapes_in(*cells);
  };
  if (coarse ? has_carriers || !coarse->has_only_cubes() : choice == Cells::as_given)
    fill(std::make_unique<dealii::Triangulation<dim>>());
  if (has_only_cubes() && !has_carriers)
    fill(is_seen_by_all ? seen_by_all<dim>(ranks) : on_p4est<dim>(ranks));
}

template <int dim>
void DistributedMesh<dim>::check_sheets(const Parameters &parameters, const FormulaReader &formulas,
                                        const dealii::FiniteElement<dim> &element) const
{
  const Parameters &section = parameters.section("Discretization");
  if (dim == 1 || !is_nodal(element))
    parameters.section("Model")["Model name"].fail(
        "shells need Lagrange elements, in two or three dimensions. Remove them.");
  if (section["Cells"].is("cut"))
    section["Cells"].fail("a model with shells takes its cells as they are. Remove this key.");
  if (element.degree > highest_degree)
    section["Polynomial degree"].fail("a model with shells has the degrees 1 to 8. Lower it.");
  if (formulas.real(cycles) > 0)
    cycles.fail("a model with shells cannot be refined in cycles. Set this to 0, and give a 'Mesh "
                "tolerance'.");
}

template <int dim>
void DistributedMesh<dim>::inspect(const Setting &axisymmetric)
{
  box = survey(*cells, parts);
  box.is_axisymmetric = axisymmetric.flag();
  if (box.is_axisymmetric && dim != 2)
    axisymmetric.fail("a body of revolution has a 2D mesh. Set 'Dimension = 2'.");
  if (box.is_axisymmetric && box.low[0] < 0 && !box.is_on_axis(box.low[0]))
    axisymmetric.fail("x is the radius, but the mesh reaches x = " + rounded_text(box.low[0]) +
                      ". Mesh only the half with x >= 0, with y along the axis.");
  for (const dealii::types::manifold_id id : cells->get_manifold_ids())
    has_manifolds = has_manifolds || id < first_inner_face_id;
}

template <int dim>
void DistributedMesh<dim>::refine(unsigned int levels, Log &log)
{
  const bool is_mixed = has_carriers || (!has_only_cubes() && !has_only_simplices());
  for (unsigned int level = 1; level <= levels && !is_mixed; ++level)
  {
    log.progress("refining the mesh: level " + std::to_string(level) + " of " +
                 std::to_string(levels));
    if constexpr (dim == 3)
      if (has_only_simplices())
        cells = turned_for_refinement(*cells, parts).mesh;
    cells->refine_global();
  }
  if constexpr (dim > 1)
    if (is_mixed) // Even with no levels, since that sorts the cells as deal.II needs them.
    {
      cells = subdivided(*cells, 1 << levels, parts).mesh;
      cell_shapes = shapes_in(*cells);
    }
  if (has_carriers || !has_only_cubes())
    cells = is_numbered_by_us ? seen_by_all(*cells, ranks) : shared_out(*cells, ranks);
}

template <int dim>
void DistributedMesh<dim>::describe(unsigned int levels, const dealii::FiniteElement<dim> &element)
{
  facts.lines.push_back("Mesh: " + count_of(cells->n_global_active_cells(), "cell") +
                        " of degree " + std::to_string(element.degree) + ", after " +
                        count_of(levels, "refinement"));
  if (facts.uncut_counts[0] > 0 && is_nodal(element) && element.degree <= highest_degree)
    facts.lines.push_back(
        std::string("The ") + (dim == 2 ? "triangles" : "tetrahedra") +
        " were cut. 'Cells = as given' would have " +
        count_of(static_cast<std::size_t>(count_unknowns(facts.uncut_counts, levels, element)),
                 "unknown"));
}

template <int dim>
bool DistributedMesh<dim>::has_only_cubes() const
{
  return std::all_of(cell_shapes.begin(), cell_shapes.end(),
                     [](Shape shape) { return UnitCell::of(shape).is_cube(); });
}

template <int dim>
bool DistributedMesh<dim>::has_only_simplices() const
{
  return cell_shapes == std::set{dim == 2 ? Shape::triangle : Shape::tetrahedron};
}

/// About how many unknowns and matrix entries so many cells have.
template <int dim>
std::pair<double, double>
DistributedMesh<dim>::rough_counts(double n_cells, const dealii::FiniteElement<dim> &element) const
{
  // A cube holds dim! simplices.
  const double n_cubes = n_cells / (has_only_cubes()       ? 1
                                    : has_only_simplices() ? std::tgamma(dim + 1)
                                                           : dim);
  const double n_unknowns = n_cubes * element.n_components() * std::pow(element.degree, dim);
  const double n_entries = n_unknowns * element.n_components() * std::pow(element.degree + 2, dim);
  // At high degrees, the matrices of all simplices together have far fewer.
  const double per_simplex = element.n_components() * std::tgamma(element.degree + dim + 1) /
                             (std::tgamma(element.degree + 1) * std::tgamma(dim + 1));
  return {n_unknowns, has_only_simplices()
                          ? std::min(n_entries, n_cells * per_simplex * per_simplex)
                          : n_entries};
}

/// Refuse a mesh that cannot even be assembled, before it is made.
template <int dim>
void DistributedMesh<dim>::check_size(double n_cells, const dealii::FiniteElement<dim> &element,
                                      const Setting &culprit) const
{
  const auto [n_unknowns, n_entries] = rough_counts(n_cells, element);
  const double needed = 400 * n_cells + 40 * n_entries;
  const double available = free_memory(ranks);
  if (needed > available)
    culprit.fail("about " + rounded_text(n_unknowns, 2) + " unknowns would need over " +
                 rounded_text(needed / 1e9, 2) + " GB, but there are " +
                 rounded_text(available / 1e9, 2) +
                 " GB free. Refine less, lower the degree, or use more nodes. If the mesh is from "
                 "a CAD file, check its 'Scale', the materials and the frequencies.");
  if (std::max(n_unknowns, n_entries / ranks.size()) > 2e9)
    culprit.fail("about " + rounded_text(n_unknowns, 2) +
                 " unknowns are too many for 32-bit indices. Refine less.");
}

template <int dim>
Forecast DistributedMesh<dim>::forecast(double n_cells,
                                        const dealii::FiniteElement<dim> &element) const
{
  constexpr double bytes_per_whole_cell = 2000;
  const bool is_whole = !has_only_cubes() || dim == 1 || is_numbered_by_us || !is_nodal(element);
  return {rough_counts(n_cells, element).second,
          bytes_per_whole_cell * (is_whole ? n_cells : cells->n_cells(0))};
}

template <int dim>
void DistributedMesh<dim>::follow_curves_to(unsigned int element_degree)
{
  // For degree 1, deal.II would take cells that look alike in the straight mesh to be alike.
  mapping_degree =
      !has_manifolds && parts.curved_cells.empty()
          ? 1
          : std::max(2U, std::min(element_degree, facts.order > 0 ? facts.order : ~0U));
  for (const Shape shape : cell_shapes)
    for (const bool for_curved : {false, true})
      if (const unsigned int degree = for_curved ? mapping_degree : 1;
          UnitCell::of(shape).is_cube())
        mappings[{shape, for_curved}] = std::make_unique<CubeMapping<dim>>(shape, degree, parts);
      else
        mappings[{shape, for_curved}] = std::make_unique<ShapeMapping<dim>>(shape, degree, parts);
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
  check_size(cells->n_global_active_cells() + ranks.sum(n_refined) * ((1 << dim) - 1), element,
             cycles);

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

template <int dim>
std::vector<unsigned int> DistributedMesh<dim>::halve_all()
{
  if constexpr (dim > 1)
    if (has_carriers || !has_only_cubes())
      return replace([](const auto &whole, Domain &domain)
                     { return subdivided(whole, 2, domain); });
  std::map<Cell, unsigned int> numbers;
  for (const auto &cell : cells->active_cell_iterators())
    numbers[cell] = cell->active_cell_index();
  cells->refine_global();
  std::vector<unsigned int> parents;
  for (const auto &cell : cells->active_cell_iterators())
    parents.push_back(numbers.at(cell->parent()));
  return parents;
}

template <int dim>
std::vector<unsigned int> DistributedMesh<dim>::replace(
    const std::function<Subdivision<dim>(const dealii::Triangulation<dim> &, Domain &)> &work)
{
  const Subdivision<dim> finer = work(*cells, parts);
  cells = seen_by_all(*finer.mesh, ranks);
  cell_shapes = shapes_in(*cells);
  return finer.parents;
}

template class DistributedMesh<1>;
template class DistributedMesh<2>;
template class DistributedMesh<3>;
} // namespace infgmres
