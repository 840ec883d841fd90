#include "fem/assembly/assembly.h"
#include "fem/discretization/hanging_nodes.h"

namespace infgmres
{
namespace
{
struct Node
{
  std::size_t condition;
  Position position;
};

/// The node of each shape function in the unit cell. Those without one can only be fixed at 0, so
/// any point will do.
template <int dim>
dealii::Quadrature<dim> unit_nodes(const dealii::FiniteElement<dim> &element)
{
  std::vector<dealii::Point<dim>> points(element.n_dofs_per_cell());
  for (unsigned int i = 0; i < points.size(); ++i)
    if (element.is_primitive(i) &&
        element.get_sub_fe(element.system_to_component_index(i).first, 1).has_support_points())
      points[i] = element.unit_support_point(i);
  return points;
}

/// The nodes with a prescribed value, by local row. Every face at a node of ours is in a cell that
/// we see.
template <int dim>
std::map<int, Node> fixed_nodes(const FormContents<dim> &form, const Epetra_Map &rows)
{
  const Space<dim> &space = form.space;
  const dealii::FiniteElement<dim> &element = space.element();
  dealii::FEValues<dim> nodes(space.mapping(), element, unit_nodes(element),
                              dealii::update_quadrature_points);
  std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());

  const HangingNodes hanging(space.constraints());
  std::map<int, Node> fixed;
  const auto fix = [&](unsigned int shape, std::size_t condition)
  {
    const auto node = static_cast<int>(indices[shape]);
    const int row = rows.LID(node);
    if (row >= 0 && !hanging.has(node) &&
        element.get_nonzero_components(shape)[form.prescribed[condition].component] &&
        fixed[row].condition <= condition)
      fixed[row] = {condition, to_position(nodes.quadrature_point(shape))};
  };

  for (const auto &cell : space.dof_handler().active_cell_iterators())
  {
    if (form.prescribed.empty() || cell->is_artificial() || !cell->at_boundary())
      continue;
    nodes.reinit(cell);
    cell->get_dof_indices(indices);
    for (const unsigned int face : cell->face_indices())
      for (std::size_t c = 0; c < form.prescribed.size() && cell->at_boundary(face); ++c)
        if (form.prescribed[c].boundary.count(cell->face(face)->boundary_id()) > 0)
          for (const unsigned int shape : shapes_on_face(element, face))
            fix(shape, c);
  }
  return fixed;
}

Vector mask_of(const std::map<int, Node> &fixed, const dealii::AffineConstraints<double> &hanging,
               const Epetra_Map &rows)
{
  Vector is_fixed(rows);
  for (const auto &[row, node] : fixed)
    is_fixed.set(row, 1);
  for (const auto &line : hanging.get_lines())
    if (const auto node = static_cast<int>(line.index); rows.MyGID(node))
      is_fixed.set(rows.LID(node), 1);
  return is_fixed;
}
} // namespace

template <int dim>
Vector fixed_unknowns(const FormContents<dim> &form, const Epetra_Map &rows)
{
  return mask_of(fixed_nodes(form, rows), form.space.constraints(), rows);
}

template <int dim>
void impose_boundary_values(const FormContents<dim> &form, Separator &separator,
                            FormBuilder &builder)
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
        separator(form.prescribed[c].value, form.prescribed[c].origin, [&] { return points; });
    std::vector<SmallVector> at_points(points.size());
    form.space.communicator().together(
        [&]
        {
          for (std::size_t k = 0; k < points.size(); ++k)
            value.evaluate(points[k], at_points[k]);
        });
    for (std::size_t j = 0; j < value.functions.size(); ++j)
    {
      Vector nodal(builder.rows, 2);
      for (std::size_t k = 0; k < points.size(); ++k)
        nodal.set(rows[k], at_points[k][j]);
      values.add(value.functions[j], 1, nodal);
    }
  }
  builder.fix(mask_of(fixed, form.space.constraints(), builder.rows), values);
}

template Vector fixed_unknowns(const FormContents<1> &, const Epetra_Map &);
template Vector fixed_unknowns(const FormContents<2> &, const Epetra_Map &);
template Vector fixed_unknowns(const FormContents<3> &, const Epetra_Map &);
template void impose_boundary_values(const FormContents<1> &, Separator &, FormBuilder &);
template void impose_boundary_values(const FormContents<2> &, Separator &, FormBuilder &);
template void impose_boundary_values(const FormContents<3> &, Separator &, FormBuilder &);
} // namespace infgmres
