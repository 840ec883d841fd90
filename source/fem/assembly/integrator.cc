#include "fem/assembly/integrator.h"

#include "fem/assembly/accumulator.h"
#include "fem/assembly/load_check.h"
#include "formula/node.h"

namespace infgmres
{
namespace
{
/// All that is multiplied by one function of mu. Each array has a real and an imaginary part, which
/// stay empty while they are zero.
struct Group
{
  Formula function;
  bool is_matrix = false;
  std::optional<std::size_t> source;
  std::set<std::string> keys;

  /// On the current site, and summed over those before.
  std::array<std::vector<double>, 2> entries;
  std::array<std::vector<double>, 2> sums;
};

/// Add to each of the @p sums its row of the @p table, weighted. Several rows at a time keep the
/// processor from waiting for each addition.
template <std::size_t width = 4>
void add_weighted_rows(const double *table, std::size_t n_rows, const double *weights,
                       std::size_t n_points, double *sums)
{
  for (; n_rows >= width; n_rows -= width, table += width * n_points, sums += width)
  {
    double own[width] = {};
    for (std::size_t q = 0; q < n_points; ++q)
#pragma GCC unroll 4
      for (std::size_t j = 0; j < width; ++j)
        own[j] += weights[q] * table[j * n_points + q];
    std::transform(own, own + width, sums, sums, std::plus<>());
  }
  if constexpr (width > 1)
    add_weighted_rows<width - 1>(table, n_rows, weights, n_points, sums);
}

template <int dim>
class Integrator
{
public:
  Integrator(const FormContents<dim> &form, const Sites<dim> &sites,
             const std::vector<const Integral<dim> *> &integrals, const Epetra_Map &rows,
             bool are_equations)
      : are_equations(are_equations), form(form), space(form.space), sites(sites),
        shapes(list_shapes()),
        accumulator(rows, list_unknowns(), shapes[0].size() * (sites.hanging ? 2 : 1),
                    HangingNodes(sites.hanging ? *sites.hanging : space.constraints()))
  {
    for (const bool is_curved : {false, true})
      if (sites.kind == Kind::cells)
        on_cell[is_curved].emplace(space.mesh().mapping(is_curved), space.element(),
                                   space.quadrature(), flags());
      else if (sites.kind != Kind::points)
        on_face[is_curved].emplace(space.mesh().mapping(is_curved), space.element(),
                                   space.face_quadrature(),
                                   flags() | dealii::update_normal_vectors);

    for (const Integral<dim> *integral : integrals)
      for (const Coefficient::Piece &piece : integral->coefficient.pieces())
        add_part(*integral, piece);
  }

  /// Does not communicate.
  void integrate()
  {
    for (std::size_t e = 0; e < sites.list.size(); ++e)
    {
      const Values &values = move_to(e);
      for (Part &part : parts)
        if (part.applies_to(sites.list[e]))
        {
          add(part, values, sites.list[e]);
          if (!part.masses.empty())
            part.masses[e] =
                std::accumulate(weights.begin(), weights.end(), 0.0,
                                [](double sum, double w) { return sum + std::abs(w); });
        }

      accumulator.select(e);
      for (auto &[key, group] : groups)
        for (const int p : {0, 1})
        {
          if (!form.units.empty())
            scale(group.entries[p], shapes[sites.list[e].face], group.is_matrix);
          if (!group.entries[p].empty() && group.is_matrix)
            accumulator.add_matrix(
                (sites.hanging ? for_jumps(group.entries[p]) : group.entries[p]).data(),
                group.sums[p]);
          else if (!group.entries[p].empty())
            accumulator.add_vector(group.entries[p].data(), group.sums[p]);
          group.entries[p].clear();
        }
      if (e % 256 == 0)
        form.log.progress("assembling: " + std::to_string(100 * e / sites.list.size()) + "%");
    }
  }

  std::vector<Assembled> finish()
  {
    for (const Part &part : parts)
      if (is_checked(part))
        check_load(part);
    std::vector<Assembled> results;
    for (auto &[key, group] : groups)
      for (const int p : {0, 1})
      {
        Assembled one{
            group.function,           p == 0 ? 1 : Complex(0, 1), group.source, group.keys, {}, {},
            sites.kind != Kind::cells};
        if (group.is_matrix)
          one.matrix = accumulator.to_matrix(std::move(group.sums[p]));
        else
          one.vector = accumulator.to_vector(group.sums[p]);
        if (one.matrix || one.vector)
          results.push_back(std::move(one));
      }
    return results;
  }

private:
  using Values = dealii::FEValuesBase<dim>;
  using Kind = typename Sites<dim>::Kind;
  using Site = typename Sites<dim>::Site;

  static dealii::UpdateFlags flags()
  {
    using namespace dealii;
    return update_values | update_gradients | update_quadrature_points | update_JxW_values;
  }

  /// An integral over the regions in which its coefficient has one formula.
  struct Part
  {
    const Integral<dim> *integral;
    const Coefficient::Piece *piece;
    Separated coefficient;
    /// For each term of the coefficient.
    std::vector<Group *> targets;
    /// For a load that is to be checked, how much of it each site has.
    std::vector<double> masses;

    bool applies_to(const Site &site) const
    {
      return piece->covers(site.cell->material_id()) &&
             (!integral->boundary || integral->boundary->count(site.label()) > 0);
    }
  };

  void add_part(const Integral<dim> &integral, const Coefficient::Piece &piece)
  {
    Part part{&integral, &piece, {}, {}, {}};
    const Setting &origin = integral.coefficient.setting();
    if (!on_face[0] && internal::Node::of(piece.formula).has_normal)
      origin.fail(
          "nx, ny and nz are the normal of a boundary, and there is none here. Remove them.");
    part.coefficient =
        form.separator(piece.formula, origin, [&] { return quadrature_points(part); });
    if (integral.wave)
      part.coefficient = part.coefficient.times(
          form.separator.shared(*integral.wave, origin, [&] { return hull_points(); }));
    part.masses.resize(is_checked(part) ? sites.list.size() : 0);
    for (const Formula &function : part.coefficient.functions)
    {
      Group &group =
          groups
              .try_emplace({integral.is_bilinear, integral.source, function.to_string()},
                           Group{function, integral.is_bilinear, integral.source, {}, {}, {}})
              .first->second;
      if (!origin.key().empty())
        group.keys.insert(origin.key());
      part.targets.push_back(&group);
    }
    if (!part.targets.empty())
      parts.push_back(std::move(part));
  }

  bool is_checked(const Part &part) const
  {
    return !part.integral->is_bilinear && !part.integral->wave && sites.kind != Kind::points &&
           part.piece->formula.space_dimension() > 0 && !form.demand.values.empty();
  }

  void check_load(const Part &part) const
  {
    const SweepPoint value = form.demand.typical_value();
    const std::string &key = part.integral->coefficient.setting().key();
    if (const auto place =
            find_unresolved_load(space, sites, part.piece->formula, value, part.masses))
      form.warnings.insert((key.empty() ? "a load" : key) +
                           " changes too fast for the quadrature near " + text_of(*place, dim) +
                           ", so its strength may be far off. Use a point source, give it a region "
                           "of its own, or refine the mesh there.");
  }

  /// Points all over this rank's cells, out to their faces.
  std::vector<Position> hull_points() const
  {
    std::vector<Position> points;
    for (const auto &cell : space.cells())
      for (const dealii::Point<dim> &point : space.mesh().support_points(cell))
        points.push_back(to_position(point));
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
  }

  /// From the shape functions as they are to the form's units and weights.
  void scale(std::vector<double> &entries, const std::vector<unsigned int> &used,
             bool is_matrix) const
  {
    const auto factor_of = [&](const std::map<unsigned int, double> &factors, unsigned int shape)
    {
      const auto found = factors.find(space.element().system_to_component_index(shape).first);
      return found == factors.end() ? 1 : found->second;
    };
    for (std::size_t k = 0; k < entries.size(); ++k)
    {
      const unsigned int row = used[is_matrix ? k / used.size() : k];
      entries[k] *= factor_of(form.units, row) *
                    (are_equations ? factor_of(form.weights, row) : 1) *
                    (is_matrix ? factor_of(form.units, used[k % used.size()]) : 1);
    }
  }

  /// From a matrix for the values on one side, that side's half of the one for the jumps.
  const std::vector<double> &for_jumps(const std::vector<double> &matrix)
  {
    const std::size_t n = shapes[0].size();
    table.resize(4 * n * n);
    for (std::size_t i = 0; i < 2 * n; ++i)
      for (std::size_t j = 0; j < 2 * n; ++j)
        table[2 * n * i + j] = (i / n == j / n ? 0.5 : -0.5) * matrix[n * (i % n) + j % n];
    return table;
  }

  std::vector<Position> quadrature_points(const Part &part)
  {
    std::vector<Position> points;
    for (std::size_t e = 0; e < sites.list.size(); ++e)
      if (part.applies_to(sites.list[e]))
        for (const dealii::Point<dim> &point : move_to(e).get_quadrature_points())
          points.push_back(to_position(point));
    return points;
  }

  const Values &move_to(std::size_t e)
  {
    const auto &[cell, face, share] = sites.list[e];
    const bool is_curved = space.mesh().is_curved(cell);
    if (on_face[is_curved])
    {
      on_face[is_curved]->reinit(cell, face);
      return *on_face[is_curved];
    }
    if (sites.kind == Kind::points)
    {
      on_cell[is_curved].emplace(space.mesh().mapping(is_curved), space.element(), sites.rules[e],
                                 flags());
      point_weight = sites.rules[e].weight(0);
    }
    on_cell[is_curved]->reinit(cell);
    return *on_cell[is_curved];
  }

  /// The integrand is tabulated once, for all terms of the coefficient.
  void add(const Part &part, const Values &values, const Site &site)
  {
    const std::vector<unsigned int> &used = shapes[site.face];
    const std::size_t n_points = values.n_quadrature_points;
    const std::size_t n_rows = part.integral->is_bilinear ? used.size() : 1;
    weigh(part.coefficient, values, site.share);

    active.clear();
    for (std::size_t k = 0; k < 2 * part.targets.size(); ++k)
      if (const double *first = &weights[k * n_points];
          std::any_of(first, first + n_points, [](double w) { return w != 0; }))
      {
        std::vector<double> &entries = part.targets[k / 2]->entries[k % 2];
        entries.resize(n_rows * used.size());
        active.emplace_back(first, entries.data());
      }

    table.resize(used.size() * n_points);
    for (std::size_t i = 0; i < n_rows && !active.empty(); ++i)
    {
      part.integral->kernel(values, used[i], used, table.data());
      for (const auto &[weight, entries] : active)
        add_weighted_rows(table.data(), used.size(), weight, n_points, entries + i * used.size());
    }
  }

  /// The quadrature weights times the real and the imaginary part of each c_j(x).
  void weigh(const Separated &coefficient, const Values &values, double share)
  {
    const std::size_t n_points = values.n_quadrature_points;
    weights.resize(2 * coefficient.functions.size() * n_points);
    for (unsigned int q = 0; q < n_points; ++q)
    {
      coefficient.evaluate(to_position(values.quadrature_point(q)),
                           on_face[0] ? to_position(dealii::Point<dim>(values.normal_vector(q)))
                                      : Position{},
                           at_point);
      const double weight =
          sites.kind == Kind::points ? point_weight : share * space.measure(values, q);
      for (std::size_t j = 0; j < at_point.size(); ++j)
      {
        weights[2 * j * n_points + q] = at_point[j].real() * weight;
        weights[(2 * j + 1) * n_points + q] = at_point[j].imag() * weight;
      }
    }
  }

  /// For each face number, the shape functions that take part.
  std::vector<std::vector<unsigned int>> list_shapes() const
  {
    std::vector<std::vector<unsigned int>> lists;
    for (const unsigned int face : space.element().reference_cell().face_indices())
      lists.push_back(sites.shapes(space.element(), face));
    return lists;
  }

  std::vector<int> list_unknowns() const
  {
    std::vector<int> unknowns;
    std::vector<dealii::types::global_dof_index> indices(space.element().n_dofs_per_cell());
    auto opposite = sites.opposites.begin();
    for (const auto &[cell, face, share] : sites.list)
    {
      cell->get_dof_indices(indices);
      for (const unsigned int shape : shapes[face])
        unknowns.push_back(static_cast<int>(indices[shape]));
      for (std::size_t k = 0; sites.hanging && k < shapes[face].size(); ++k)
        unknowns.push_back(*opposite++);
    }
    return unknowns;
  }

  bool are_equations;
  const FormContents<dim> &form;
  const Space<dim> &space;
  const Sites<dim> &sites;
  std::vector<std::vector<unsigned int>> shapes;
  Accumulator accumulator;

  /// For straight and for curved cells.
  std::array<std::optional<dealii::FEValues<dim>>, 2> on_cell;
  std::array<std::optional<dealii::FEFaceValues<dim>>, 2> on_face;

  std::map<std::tuple<bool, std::optional<std::size_t>, std::string>, Group> groups;
  std::vector<Part> parts;

  // Room to work in.
  double point_weight = 0;
  SmallVector at_point;
  std::vector<double> weights;
  std::vector<double> table;
  std::vector<std::pair<const double *, double *>> active;
};
} // namespace

template <int dim>
std::vector<Assembled> integrate(const FormContents<dim> &form, const Sites<dim> &sites,
                                 const std::vector<const Integral<dim> *> &integrals,
                                 const Epetra_Map &rows, bool are_equations)
{
  Integrator<dim> integrator(form, sites, integrals, rows, are_equations);
  form.space.communicator().together([&] { integrator.integrate(); });
  return integrator.finish();
}

#define INSTANTIATE(dim)                                                                           \
  template std::vector<Assembled> integrate(const FormContents<dim> &, const Sites<dim> &,         \
                                            const std::vector<const Integral<(dim)> *> &,          \
                                            const Epetra_Map &, bool);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
