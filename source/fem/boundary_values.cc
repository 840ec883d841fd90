#include "fem/assembly.h"

namespace infgmres
{
namespace
{
struct Node
{
  std::size_t condition;
  Position position;
};

/// The nodes with a prescribed value, by local row. Every face at a node of ours is in a cell that
/// we see.
template <int dim>
std::map<int, Node> fixed_nodes(const Space<dim> &space, const WeakForm<dim> &form,
                                const Epetra_Map &rows)
{
  const dealii::FiniteElement<dim> &element = space.element();
  dealii::FEValues<dim> nodes(space.mapping(), element, element.get_unit_support_points(),
                              dealii::update_quadrature_points);
  std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());

  std::map<int, Node> fixed;
  for (const auto &cell : space.dofs().active_cell_iterators())
  {
    if (cell->is_artificial() || !cell->at_boundary())
      continue;
    nodes.reinit(cell);
    cell->get_dof_indices(indices);
    for (const unsigned int face : cell->face_indices())
      for (std::size_t c = 0; c < form.prescribed.size() && cell->at_boundary(face); ++c)
      {
        if (form.prescribed[c].boundary.count(cell->face(face)->boundary_id()) == 0)
          continue;
        for (const unsigned int shape : shapes_on_face(element, face))
          if (const int row = rows.LID(static_cast<int>(indices[shape]));
              row >= 0 && fixed[row].condition <= c)
            fixed[row] = {c, to_position(nodes.quadrature_point(shape))};
      }
  }
  return fixed;
}

Vector mask_of(const std::map<int, Node> &fixed, const Epetra_Map &rows)
{
  Vector is_fixed(rows);
  for (const auto &[row, node] : fixed)
    is_fixed.set(row, 1);
  return is_fixed;
}
} // namespace

template <int dim>
Vector fixed_unknowns(const Space<dim> &space, const WeakForm<dim> &form, const Epetra_Map &rows)
{
  return mask_of(fixed_nodes(space, form, rows), rows);
}

template <int dim>
void impose_boundary_values(const Space<dim> &space, const WeakForm<dim> &form, Draft &draft)
{
  const std::map<int, Node> fixed = fixed_nodes(space, form, draft.rows);
  VectorSum values;
  for (std::size_t c = 0; c < form.prescribed.size(); ++c)
  {
    const Coefficient &value = form.prescribed[c].value;
    for (std::size_t j = 0; j < value.terms().size(); ++j)
    {
      Vector nodal(draft.rows, 2);
      space.communicator().together(
          [&]
          {
            for (const auto &[row, node] : fixed)
              if (node.condition == c)
                nodal.set(row, value.evaluate(j, node.position));
          });
      values.add(value.terms()[j].of_mu, 1, nodal);
    }
  }
  draft.fix(mask_of(fixed, draft.rows), values);
}

template Vector fixed_unknowns(const Space<1> &, const WeakForm<1> &, const Epetra_Map &);
template Vector fixed_unknowns(const Space<2> &, const WeakForm<2> &, const Epetra_Map &);
template Vector fixed_unknowns(const Space<3> &, const WeakForm<3> &, const Epetra_Map &);
template void impose_boundary_values(const Space<1> &, const WeakForm<1> &, Draft &);
template void impose_boundary_values(const Space<2> &, const WeakForm<2> &, Draft &);
template void impose_boundary_values(const Space<3> &, const WeakForm<3> &, Draft &);
} // namespace infgmres
