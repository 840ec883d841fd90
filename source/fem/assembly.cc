#include "fem/assembly.h"

#include "base/text.h"
#include "fem/accumulator.h"

#include <deal.II/base/quadrature_lib.h>

#include <numeric>

namespace infgmres
{
namespace
{
/// The parts of all integrals that are multiplied by one function of mu, and their sum so far.
template <int dim>
struct Group
{
  using Integral = typename WeakForm<dim>::Integral;

  Formula function;
  bool is_matrix = false;
  std::optional<std::size_t> source;
  /// Each is an integral, and one of the terms of its coefficient.
  std::vector<std::pair<const Integral *, std::size_t>> parts;
  /// Real and imaginary. They stay empty while they are zero.
  std::array<std::vector<double>, 2> sums;

  std::string name() const
  {
    std::set<std::string> keys;
    for (const auto &[integral, term] : parts)
      keys.insert(integral->coefficient.setting().key());
    return join({keys.begin(), keys.end()}, " and ");
  }
};

template <int dim>
std::vector<Group<dim>> group_by_function(const WeakForm<dim> &form, bool on_boundary)
{
  std::map<std::tuple<bool, std::optional<std::size_t>, std::string>, Group<dim>> groups;
  for (const bool is_matrix : {true, false})
    for (const auto &integral : is_matrix ? form.bilinear : form.linear)
      for (std::size_t j = 0;
           j < integral.coefficient.terms().size() && integral.boundary.has_value() == on_boundary;
           ++j)
      {
        const Formula &function = integral.coefficient.terms()[j].of_mu;
        groups
            .try_emplace({is_matrix, integral.source, function.to_string()},
                         Group<dim>{function, is_matrix, integral.source, {}, {}})
            .first->second.parts.emplace_back(&integral, j);
      }
  std::vector<Group<dim>> list;
  list.reserve(groups.size());
  for (const auto &[key, group] : groups)
    list.push_back(group);
  return list;
}

/// A cell, or one of its faces on the boundary.
template <int dim>
struct Element
{
  typename dealii::DoFHandler<dim>::active_cell_iterator cell;
  unsigned int face;
};

/// Integrates either over the cells or over the boundary.
template <int dim>
class Assembler
{
public:
  Assembler(const Space<dim> &space, const WeakForm<dim> &form, const Epetra_Map &rows,
            bool on_boundary)
      : space(space), on_boundary(on_boundary), groups(group_by_function(form, on_boundary)),
        shapes(list_shapes()), elements(list_elements()),
        accumulator(rows, list_unknowns(), shapes[0].size())
  {
  }

  /// Does not communicate.
  void integrate(Log &log)
  {
    using namespace dealii;
    const UpdateFlags flags =
        update_values | update_gradients | update_quadrature_points | update_JxW_values;
    const unsigned int n_points = space.element().degree + 1;
    FEValues<dim> on_cell(space.mapping(), space.element(), QGauss<dim>(n_points), flags);
    FEFaceValues<dim> on_face(space.mapping(), space.element(), QGauss<dim - 1>(n_points),
                              flags | update_normal_vectors);

    for (std::size_t e = 0; e < elements.size(); ++e)
    {
      const auto &[cell, face] = elements[e];
      if (on_boundary)
        on_face.reinit(cell, face);
      else
        on_cell.reinit(cell);
      accumulator.select(e);
      for (Group<dim> &group : groups)
        add(group, on_boundary ? static_cast<const Values &>(on_face) : on_cell, elements[e]);
      if (e % 256 == 0)
        log.progress("assembling: " + std::to_string(100 * e / elements.size()) + "%");
    }
  }

  void move_into(Draft &draft)
  {
    for (Group<dim> &group : groups)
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
          draft.terms.push_back({group.name(), unit * group.function, matrix, on_boundary});
      }
  }

private:
  using Values = typename WeakForm<dim>::Values;

  void add(Group<dim> &group, const Values &values, const Element<dim> &element)
  {
    const std::vector<unsigned int> &used = shapes[element.face];
    for (std::vector<double> &part : entries)
      part.clear();
    for (const auto &[integral, term] : group.parts)
    {
      if (on_boundary &&
          integral->boundary->count(element.cell->face(element.face)->boundary_id()) == 0)
        continue;
      weigh(integral->coefficient, term, values);
      for (const int p : {0, 1})
        if (std::any_of(weights[p].begin(), weights[p].end(), [](double w) { return w != 0; }))
        {
          entries[p].resize(used.size() * (group.is_matrix ? used.size() : 1));
          integral->kernel(values, used, weights[p], entries[p].data());
        }
    }
    for (const int p : {0, 1})
      if (!entries[p].empty() && group.is_matrix)
        accumulator.add_matrix(entries[p].data(), group.sums[p]);
      else if (!entries[p].empty())
        accumulator.add_vector(entries[p].data(), group.sums[p]);
  }

  /// The quadrature weights times the real and imaginary parts of c_j(x).
  void weigh(const Coefficient &coefficient, std::size_t j, const Values &values)
  {
    for (std::vector<double> &part : weights)
      part.resize(values.n_quadrature_points);
    for (const unsigned int q : values.quadrature_point_indices())
    {
      const Complex weight =
          coefficient.evaluate(j, to_position(values.quadrature_point(q))) * values.JxW(q);
      weights[0][q] = weight.real();
      weights[1][q] = weight.imag();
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

  std::vector<Element<dim>> list_elements() const
  {
    std::vector<Element<dim>> list;
    for (const auto &cell : space.cells())
      for (unsigned int face = 0; face < shapes.size() && !groups.empty(); ++face)
        if (!on_boundary || cell->at_boundary(face))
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
  std::vector<Group<dim>> groups;
  std::vector<std::vector<unsigned int>> shapes;
  std::vector<Element<dim>> elements;
  Accumulator accumulator;
  std::array<std::vector<double>, 2> weights;
  std::array<std::vector<double>, 2> entries;
};
} // namespace

template <int dim>
void assemble(const Space<dim> &space, const WeakForm<dim> &form, Draft &draft, Log &log)
{
  for (const bool on_boundary : {false, true})
  {
    Assembler<dim> assembler(space, form, draft.rows, on_boundary);
    space.communicator().together([&] { assembler.integrate(log); });
    assembler.move_into(draft);
  }
}

template void assemble(const Space<1> &, const WeakForm<1> &, Draft &, Log &);
template void assemble(const Space<2> &, const WeakForm<2> &, Draft &, Log &);
template void assemble(const Space<3> &, const WeakForm<3> &, Draft &, Log &);
} // namespace infgmres
