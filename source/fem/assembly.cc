#include "fem/assembly.h"

#include "base/text.h"
#include "fem/accumulator.h"

#include <deal.II/base/quadrature_lib.h>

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

  /// On the current element, and summed over those before.
  std::array<std::vector<double>, 2> entries;
  std::array<std::vector<double>, 2> sums;
};

/// Integrates either over the cells or over the boundary.
template <int dim>
class Assembler
{
public:
  Assembler(const Statement<dim> &form, Separator &separator, const Epetra_Map &rows,
            bool on_boundary)
      : space(form.space), on_boundary(on_boundary), shapes(list_shapes()),
        elements(list_elements(form)),
        accumulator(rows, list_unknowns(), shapes[0].size(), space.hanging_nodes())
  {
    using namespace dealii;
    const UpdateFlags flags =
        update_values | update_gradients | update_quadrature_points | update_JxW_values;
    const unsigned int n_points = space.element().degree + 1;
    for (const bool is_curved : {false, true})
      if (on_boundary)
        on_face[is_curved].emplace(space.mapping(is_curved), space.element(),
                                   QGauss<dim - 1>(n_points), flags | update_normal_vectors);
      else
        on_cell[is_curved].emplace(space.mapping(is_curved), space.element(), QGauss<dim>(n_points),
                                   flags);

    for (const Integral &integral : form.integrals)
      if (integral.boundary.has_value() == on_boundary)
        for (const Coefficient::Piece &piece : integral.coefficient.pieces())
          add_part(integral, piece, separator);
  }

  /// Does not communicate.
  void integrate(Log &log)
  {
    for (std::size_t e = 0; e < elements.size(); ++e)
    {
      const Values &values = move_to(elements[e]);
      for (const Part &part : parts)
        if (part.applies_to(elements[e]))
          add(part, values, shapes[elements[e].face]);

      accumulator.select(e);
      for (auto &[key, group] : groups)
        for (const int p : {0, 1})
        {
          if (!group.entries[p].empty() && group.is_matrix)
            accumulator.add_matrix(group.entries[p].data(), group.sums[p]);
          else if (!group.entries[p].empty())
            accumulator.add_vector(group.entries[p].data(), group.sums[p]);
          group.entries[p].clear();
        }
      if (e % 256 == 0)
        log.progress("assembling: " + std::to_string(100 * e / elements.size()) + "%");
    }
  }

  void move_into(Draft &draft)
  {
    for (auto &[key, group] : groups)
      for (const int p : {0, 1})
      {
        const Complex unit = p == 0 ? 1 : Complex(0, 1);
        if (!group.is_matrix)
        {
          const Vector load = accumulator.to_vector(group.sums[p]);
          for (std::size_t s = 0; s < draft.sources.size(); ++s)
            if (group.source.value_or(s) == s)
              draft.sources[s].add(group.function, unit, load);
        }
        else if (const auto matrix = accumulator.to_matrix(std::move(group.sums[p])))
          draft.terms.push_back({group.keys.empty()
                                     ? "the model"
                                     : join({group.keys.begin(), group.keys.end()}, " and "),
                                 unit * group.function, matrix, on_boundary});
      }
  }

private:
  using Values = dealii::FEValuesBase<dim>;
  using Integral = typename Statement<dim>::Integral;

  /// A cell, or one of its faces on the boundary.
  struct Element
  {
    typename Space<dim>::Cell cell;
    unsigned int face;
  };

  /// An integral over the regions in which its coefficient has one formula.
  struct Part
  {
    const Integral *integral;
    const Coefficient::Piece *piece;
    Separated coefficient;
    /// For each term of the coefficient.
    std::vector<Group *> targets;

    bool applies_to(const Element &element) const
    {
      return piece->covers(element.cell->material_id()) &&
             (!integral->boundary ||
              integral->boundary->count(element.cell->face(element.face)->boundary_id()) > 0);
    }
  };

  void add_part(const Integral &integral, const Coefficient::Piece &piece, Separator &separator)
  {
    Part part{&integral, &piece, {}, {}};
    const Setting &origin = integral.coefficient.setting();
    part.coefficient = separator(piece.formula, origin, [&] { return quadrature_points(part); });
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

  std::vector<Position> quadrature_points(const Part &part)
  {
    std::vector<Position> points;
    for (const Element &element : elements)
      if (part.applies_to(element))
        for (const dealii::Point<dim> &point : move_to(element).get_quadrature_points())
          points.push_back(to_position(point));
    return points;
  }

  const Values &move_to(const Element &element)
  {
    const bool is_curved = space.is_curved(element.cell);
    if (on_boundary)
    {
      on_face[is_curved]->reinit(element.cell, element.face);
      return *on_face[is_curved];
    }
    on_cell[is_curved]->reinit(element.cell);
    return *on_cell[is_curved];
  }

  /// The integrand is tabulated once, for all terms of the coefficient.
  void add(const Part &part, const Values &values, const std::vector<unsigned int> &used)
  {
    const std::size_t n_points = values.n_quadrature_points;
    const std::size_t n_rows = part.integral->is_bilinear ? used.size() : 1;
    weigh(part.coefficient, values);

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
      for (auto &[weight, entry] : active)
        for (std::size_t j = 0; j < used.size(); ++j)
          *entry++ += std::inner_product(weight, weight + n_points, &table[j * n_points], 0.0);
    }
  }

  /// The quadrature weights times the real and the imaginary part of each c_j(x).
  void weigh(const Separated &coefficient, const Values &values)
  {
    const std::size_t n_points = values.n_quadrature_points;
    weights.resize(2 * coefficient.functions.size() * n_points);
    for (unsigned int q = 0; q < n_points; ++q)
    {
      coefficient.evaluate(to_position(values.quadrature_point(q)), at_point);
      for (std::size_t j = 0; j < at_point.size(); ++j)
      {
        weights[2 * j * n_points + q] = at_point[j].real() * values.JxW(q);
        weights[(2 * j + 1) * n_points + q] = at_point[j].imag() * values.JxW(q);
      }
    }
  }

  /// The shape functions that matter on each face, or else one list of all.
  std::vector<std::vector<unsigned int>> list_shapes() const
  {
    std::vector<std::vector<unsigned int>> lists;
    for (unsigned int face = 0; on_boundary && face < 2 * dim; ++face)
      lists.push_back(shapes_on_face(space.element(), face));
    if (!on_boundary)
    {
      std::vector<unsigned int> &all = lists.emplace_back(space.element().n_dofs_per_cell());
      std::iota(all.begin(), all.end(), 0);
    }
    return lists;
  }

  std::vector<Element> list_elements(const Statement<dim> &form) const
  {
    Ids boundary;
    for (const Integral &integral : form.integrals)
      boundary.merge(integral.boundary.value_or(Ids()));

    std::vector<Element> list;
    for (const auto &cell : space.cells())
      for (unsigned int face = 0; face < shapes.size() && !(on_boundary && boundary.empty());
           ++face)
        if (!on_boundary ||
            (cell->at_boundary(face) && boundary.count(cell->face(face)->boundary_id()) > 0))
          list.push_back({cell, face});
    return list;
  }

  std::vector<int> list_unknowns() const
  {
    std::vector<int> unknowns;
    std::vector<dealii::types::global_dof_index> indices(space.element().n_dofs_per_cell());
    for (const auto &[cell, face] : elements)
    {
      cell->get_dof_indices(indices);
      for (const unsigned int shape : shapes[face])
        unknowns.push_back(static_cast<int>(indices[shape]));
    }
    return unknowns;
  }

  const Space<dim> &space;
  bool on_boundary;
  std::vector<std::vector<unsigned int>> shapes;
  std::vector<Element> elements;
  Accumulator accumulator;

  /// For straight and for curved cells.
  std::array<std::optional<dealii::FEValues<dim>>, 2> on_cell;
  std::array<std::optional<dealii::FEFaceValues<dim>>, 2> on_face;

  std::map<std::tuple<bool, std::optional<std::size_t>, std::string>, Group> groups;
  std::vector<Part> parts;

  // Room to work in.
  SmallVector at_point;
  std::vector<double> weights;
  std::vector<double> table;
  std::vector<std::pair<const double *, double *>> active;
};
} // namespace

template <int dim>
void assemble(const Statement<dim> &form, Separator &separator, Draft &draft, Log &log)
{
  for (const bool on_boundary : {false, true})
  {
    Assembler<dim> assembler(form, separator, draft.rows, on_boundary);
    form.space.communicator().together([&] { assembler.integrate(log); });
    assembler.move_into(draft);
  }
}

template void assemble(const Statement<1> &, Separator &, Draft &, Log &);
template void assemble(const Statement<2> &, Separator &, Draft &, Log &);
template void assemble(const Statement<3> &, Separator &, Draft &, Log &);
} // namespace infgmres
