#include "fem/assembly/local_cells.h"

#include "fem/discretization/quadrature.h"

#include <Epetra_BLAS.h>

namespace infgmres
{
namespace
{
template <int dim>
void take_rule(Shape shape, unsigned int n, UnitElement &unit)
{
  const dealii::Quadrature<dim> rule = gauss_rule<dim>(shape, n);
  for (const dealii::Point<dim> &point : rule.get_points())
    unit.points.push_back(to_position(point));
  unit.weights = rule.get_weights();
}

UnitElement::Jets jets_at(const LagrangeCell &polynomials, const std::vector<Position> &points)
{
  UnitElement::Jets jets;
  for (unsigned int jet = 0; jet <= polynomials.unit_cell().dimension; ++jet)
  {
    jets[jet].reinit(points.size(), polynomials.size());
    for (std::size_t q = 0; q < points.size(); ++q)
      std::copy_n(
          polynomials.values(points[q], jet > 0 ? std::optional(jet - 1) : std::nullopt).begin(),
          polynomials.size(), &jets[jet](q, 0));
  }
  return jets;
}

/// Those of the polynomials of a cell's @p map, at the points of an element.
const UnitElement::Jets &jets_of_map(const LagrangeCell &map, const UnitElement &unit)
{
  thread_local std::map<std::pair<const LagrangeCell *, const UnitElement *>, UnitElement::Jets>
      known;
  const auto [place, is_new] = known.try_emplace({&map, &unit});
  return is_new ? place->second = jets_at(map, unit.points) : place->second;
}
} // namespace

PointTable product(const PointTable &a, const PointTable &b, bool transposes_a)
{
  PointTable result(transposes_a ? a.n() : a.m(), b.n());
  const auto width = static_cast<int>(b.n());
  if (!a.empty() && !b.empty())
    Epetra_BLAS().GEMM('N', transposes_a ? 'T' : 'N', width, static_cast<int>(result.m()),
                       static_cast<int>(b.m()), 1, &b(0, 0), width, &a(0, 0),
                       static_cast<int>(a.n()), 0, &result(0, 0), width);
  return result;
}

PointTable &Strains::operator()(unsigned int strain, unsigned int component)
{
  const std::size_t k = std::size_t(strain) * width + component;
  if (k >= tables.size())
  {
    tables.resize(std::size_t(strain + 1) * width);
    is_used.resize(tables.size());
  }
  if (!is_used[k])
    tables[k].reinit(shape[0], shape[1]);
  is_used[k] = true;
  return tables[k];
}

const PointTable *Strains::find(unsigned int strain, unsigned int component) const
{
  const std::size_t k = std::size_t(strain) * width + component;
  return k < tables.size() && is_used[k] ? &tables[k] : nullptr;
}

void Strains::add(unsigned int strain, unsigned int component, const std::vector<double> &factors,
                  const PointTable &values)
{
  if (std::all_of(factors.begin(), factors.end(), [](double factor) { return factor == 0; }))
    return;
  double *sum = &(*this)(strain, component)(0, 0);
  const double *value = &values(0, 0);
  const unsigned int n_nodes = shape[1];
  for (const double factor : factors)
    for (unsigned int node = 0; node < n_nodes; ++node)
      *sum++ += factor * *value++;
}

void Strains::reset(unsigned int n_components, unsigned int n_points, unsigned int n_nodes)
{
  width = n_components;
  shape = {n_points, n_nodes};
  tables.resize(tables.size() / width * width);
  is_used.assign(tables.size(), false);
}

const UnitElement &unit_element(const LagrangeCell &polynomials)
{
  thread_local std::map<const LagrangeCell *, UnitElement> known;
  const auto [place, is_new] = known.try_emplace(&polynomials);
  UnitElement &unit = place->second;
  if (is_new)
  {
    const UnitCell &cell = polynomials.unit_cell();
    unit = {cell.dimension,
            polynomials.degree(),
            cell.is_cube(),
            polynomials.points(),
            {},
            {},
            {},
            [&polynomials](const std::vector<Position> &points)
            { return jets_at(polynomials, points); }};
    std::array{take_rule<1>, take_rule<2>, take_rule<3>}.at(cell.dimension -
                                                            1)(cell.shape, unit.degree + 1, unit);
    unit.jets = unit.tabulate(unit.points);
  }
  return unit;
}

template <int dim>
LocalCells<dim>::LocalCells(const Space<dim> &space, const Scope &scope)
    : space(space), first(scope.first), count(std::min(scope.count, space.element().n_components()))
{
  for (const CellKind<dim> &kind : space.kinds())
  {
    const std::vector<std::vector<unsigned int>> all =
        is_nodal(*kind.element) ? shapes_at_nodes(kind) : decltype(all)();
    std::vector<unsigned int> &own = shapes.emplace_back();
    for (unsigned int c = first; c < first + count; ++c)
    {
      if (all.empty() || all[c].size() != all[first].size())
        throw InputError("a law needs Lagrange elements of one degree for all components of its "
                         "field. Use add_term() instead.");
      own.insert(own.end(), all[c].begin(), all[c].end());
    }
    polynomials.push_back(
        &LagrangeCell::of(kind.shape, nodes_of(*base_elements(*kind.element)[first].element)));
  }
}

template <int dim>
unsigned int LocalCells<dim>::n_components(const Site &site) const
{
  return count +
         (site.sheet != nullptr && space.homes().anchor == first ? space.homes().n_extra : 0);
}

template <int dim>
LocalCell LocalCells<dim>::operator()(const Site &site) const
{
  const LagrangeCell &own = *polynomials[space.kind_number(site.cell)];
  // At the degree of the field, a sheet can turn as a rigid body without any strain.
  const CellGeometry geometry = site.sheet != nullptr ? space.geometry(*site.sheet, own.degree())
                                                      : space.mesh().geometry(site.cell);
  LocalCell cell{unit_element(site.sheet != nullptr ? geometry.polynomials : own), site.region()};
  const UnitElement &unit = cell.unit;
  if (site.sheet != nullptr)
    cell.nodes = geometry.points;
  for (unsigned int d = 0; d < dim && site.sheet == nullptr; ++d)
    cell.gradients[d].reinit(unit.points.size(), unit.nodes.size());

  const UnitElement::Jets &map = jets_of_map(geometry.polynomials, unit);
  const auto sum = [&](const PointTable &table, std::size_t q) {
    return geometry.from_corner({&table(q, 0), &table(q, 0) + table.n()});
  };
  for (std::size_t q = 0; q < unit.points.size(); ++q)
  {
    Jacobian jacobian;
    for (unsigned int a = 0; a < unit.dimension; ++a)
      jacobian.columns[a] = sum(map[a + 1], q);
    const double size = site.sheet == nullptr ? jacobian.determinant()
                        : dim == 2            ? length(jacobian.columns[0])
                                   : length(cross(jacobian.columns[0], jacobian.columns[1]));
    const Position &x = cell.points.emplace_back(geometry.points[0] + sum(map[0], q));
    cell.measures.push_back(unit.weights[q] * size *
                            (space.is_axisymmetric() ? 2 * M_PI * x[0] : 1));
    for (unsigned int d = 0; d < dim && site.sheet == nullptr; ++d)
    {
      Position axis{};
      axis[d] = 1;
      const Position slopes = jacobian.solve(axis);
      for (unsigned int a = 0; a < dim; ++a)
        std::transform(&unit.jets[a + 1](q, 0), &unit.jets[a + 1](q, 0) + unit.nodes.size(),
                       &cell.gradients[d](q, 0), &cell.gradients[d](q, 0),
                       [&](double slope, double before) { return before + slopes[a] * slope; });
    }
  }
  return cell;
}

template <int dim>
auto LocalCells<dim>::unknowns(const Site &site) const -> Unknowns
{
  Unknowns result;
  std::vector<int> &numbers = result.numbers;
  if (site.sheet != nullptr)
  {
    for (unsigned int c = 0; c < count; ++c)
      for (const int unknown : space.unknowns(*site.sheet, first + c))
        numbers.push_back(unknown);
    for (std::size_t k = 0, n_nodes = numbers.size() / count;
         k < (n_components(site) - count) * n_nodes; ++k)
      numbers.push_back(numbers[k % n_nodes] + 1 + static_cast<int>(k / n_nodes));
    return result;
  }

  const std::vector<int> all = space.unknowns(site.cell);
  const std::vector<unsigned int> &own = shapes[space.kind_number(site.cell)];
  if (all.size() == space.kind(site.cell).shapes.size())
  {
    for (const unsigned int shape : own)
      numbers.push_back(all[shape]);
    return result;
  }
  // Beside a lower degree. The shapes of such a cell are in the order of the nodes.
  const LocalBasis &basis = space.basis(site.cell);
  const auto is_own = [&](const LocalFunction &function)
  { return function.component - first < count; };
  result.combination.reinit(own.size(), std::count_if(basis.begin(), basis.end(), is_own));
  for (std::size_t k = 0; k < basis.size(); ++k)
    if (is_own(basis[k]))
    {
      for (const auto &[shape, weight] : basis[k].shapes)
        result.combination(shape - own.front(), numbers.size()) = weight;
      numbers.push_back(all[k]);
    }
  return result;
}

template class LocalCells<1>;
template class LocalCells<2>;
template class LocalCells<3>;
} // namespace infgmres
