#include "fem/assembly/assembly.h"
#include "fem/discretization/hanging_nodes.h"

#include <Epetra_FEVector.h>

namespace infgmres
{
namespace
{
struct Node
{
  std::size_t condition;
  Position position;
  /// The sum of those of the faces that meet there.
  Position normal;
};

/// The nodes with a prescribed value, by local row. Every face at a node of ours is in a cell that
/// we see.
template <int dim>
std::map<int, Node> fixed_nodes(const FormContents<dim> &form, const Epetra_Map &rows)
{
  const Space<dim> &space = form.space;
  const HangingNodes hanging(space.constraints());
  std::map<int, Node> fixed;
  const auto fix = [&](const auto &cell, unsigned int face, std::size_t condition)
  {
    const CellGeometry geometry = space.mesh().geometry(cell);
    const std::vector<int> unknowns = space.unknowns(cell);
    for (std::size_t k = 0; k < unknowns.size(); ++k)
    {
      const LocalFunction &function = space.basis(cell)[k];
      const int row = rows.LID(unknowns[k]);
      if (!function.lies_on(face) || row < 0 || hanging.has(unknowns[k]) ||
          function.component != form.prescribed[condition].component ||
          fixed[row].condition > condition)
        continue;
      fixed[row] = {condition, geometry(function.node),
                    (fixed[row].condition == condition ? fixed[row].normal : Position{}) +
                        geometry.normal(function.node, face)};
    }
  };
  const auto holds = [&](const auto &condition, const auto &cell, unsigned int face)
  {
    const bool is_on_axis = space.mesh().outline().is_on_axis(cell->face(face)->center()[0]);
    const unsigned int label = typename Sites<dim>::Site{cell, face}.label();
    return (cell->at_boundary(face) || label >= first_inner_face_id) &&
           condition.boundary.count(label) > 0 && condition.scope.covers(cell->material_id()) &&
           (is_on_axis ? condition.holds_on_axis : condition.holds_off_axis);
  };

  for (const auto &cell : space.dof_handler().active_cell_iterators())
  {
    if (form.prescribed.empty() || cell->is_artificial() ||
        (!cell->at_boundary() && space.inner_faces().empty()))
      continue;
    for (const unsigned int face : cell->face_indices())
      for (std::size_t c = 0; c < form.prescribed.size(); ++c)
        if (holds(form.prescribed[c], cell, face))
          fix(cell, face, c);
  }
  return fixed;
}

/// 1 at the unknowns of a field that no cell of its regions has.
template <int dim>
Vector absent_unknowns(const FormContents<dim> &form, const Epetra_Map &rows)
{
  Vector is_absent(rows);
  if (form.fields.empty())
    return is_absent;
  Epetra_FEVector uses(rows);
  for (const auto &cell : form.space.cells())
  {
    const std::vector<int> unknowns = form.space.unknowns(cell);
    for (std::size_t k = 0; k < unknowns.size(); ++k)
      if (const unsigned int c = form.space.basis(cell)[k].component;
          std::none_of(form.fields.begin(), form.fields.end(),
                       [&](const Scope &field)
                       { return field.has(c) && !field.covers(cell->material_id()); }))
        HangingNodes(form.space.constraints())
            .expand(unknowns[k], [&](int unknown, double /*weight*/)
                    { uses.SumIntoGlobalValues(1, &unknown, std::array{1.0}.data()); });
  }
  uses.GlobalAssemble();
  for (int i = 0; i < form.space.n_own_unknowns(); ++i)
    is_absent.set(i, uses[0][i] == 0 ? 1 : 0);
  return is_absent;
}

template <int dim>
Vector mask_of(const std::map<int, Node> &fixed, const FormContents<dim> &form,
               const Epetra_Map &rows)
{
  Vector is_fixed = absent_unknowns(form, rows);
  for (const auto &[row, node] : fixed)
    is_fixed.set(row, 1);
  for (const auto &line : form.space.constraints().get_lines())
    if (const auto node = static_cast<int>(line.index); rows.MyGID(node))
      is_fixed.set(rows.LID(node), 1);
  return is_fixed;
}
} // namespace

template <int dim>
Vector fixed_unknowns(const FormContents<dim> &form, const Epetra_Map &rows)
{
  return mask_of(fixed_nodes(form, rows), form, rows);
}

template <int dim>
void impose_boundary_values(const FormContents<dim> &form, FormBuilder &builder)
{
  const std::map<int, Node> fixed = fixed_nodes(form, builder.rows);
  VectorSum values;
  for (std::size_t c = 0; c < form.prescribed.size(); ++c)
  {
    std::vector<int> rows;
    std::vector<Position> points;
    for (const auto &[row, node] : fixed)
      if (node.condition == c)
      {
        rows.push_back(row);
        points.push_back(node.position);
      }

    const Separated value =
        form.separator(form.prescribed[c].value, form.prescribed[c].origin, [&] { return points; });
    std::vector<SmallVector> at_points(points.size());
    form.space.communicator().together(
        [&]
        {
          for (std::size_t k = 0; k < points.size(); ++k)
          {
            const Position &normal = fixed.at(rows[k]).normal;
            value.evaluate(points[k], 1 / length(normal) * normal, at_points[k]);
          }
        });
    for (std::size_t j = 0; j < value.functions.size(); ++j)
    {
      Vector nodal(builder.rows, 2);
      for (std::size_t k = 0; k < points.size(); ++k)
        nodal.set(rows[k], at_points[k][j]);
      const auto unit = form.units.find(form.prescribed[c].component);
      values.add(value.functions[j], unit == form.units.end() ? 1 : 1 / unit->second, nodal);
    }
  }
  builder.fix(mask_of(fixed, form, builder.rows), values);
}

template Vector fixed_unknowns(const FormContents<1> &, const Epetra_Map &);
template Vector fixed_unknowns(const FormContents<2> &, const Epetra_Map &);
template Vector fixed_unknowns(const FormContents<3> &, const Epetra_Map &);
template void impose_boundary_values(const FormContents<1> &, FormBuilder &);
template void impose_boundary_values(const FormContents<2> &, FormBuilder &);
template void impose_boundary_values(const FormContents<3> &, FormBuilder &);
} // namespace infgmres
