// The part of CrossSection that sees the mesh.

#include "fem/boundary/cross_section.h"
#include "fem/discretization/hanging_nodes.h"
#include "fem/discretization/space.h"

#include <deal.II/fe/fe_values.h>

namespace infgmres
{
namespace
{
void add(const Entry &entry, const HangingNodes &hanging, std::vector<Entry> &matrix)
{
  hanging.expand(entry.row,
                 [&](int row, double left)
                 {
                   hanging.expand(entry.column,
                                  [&](int column, double right) {
                                    matrix.push_back({row, column, left * entry.value * right});
                                  });
                 });
}

template <int dim>
std::array<double, 3> face_integrals(const dealii::FEFaceValues<dim> &fe, unsigned int i,
                                     unsigned int j, const dealii::Tensor<1, dim> &tangent)
{
  std::array<double, 3> sums{};
  for (const unsigned int q : fe.quadrature_point_indices())
  {
    const dealii::Tensor<1, dim> &normal = fe.normal_vector(q);
    const auto along = [&](unsigned int k)
    { return fe.shape_grad(k, q) - (fe.shape_grad(k, q) * normal) * normal; };
    sums[0] += fe.shape_value(i, q) * fe.shape_value(j, q) * fe.JxW(q);
    sums[1] += along(i) * along(j) * fe.JxW(q);
    sums[2] += (along(i) * tangent) * (along(j) * tangent) * fe.JxW(q);
  }
  return sums;
}
} // namespace

template <int dim>
CrossSection::CrossSection(const Space<dim> &space, const Ids &ids, const Setting &where)
    : communicator(space.communicator()), where(where), degree(space.element().degree)
{
  using namespace dealii;
  const FiniteElement<dim> &element = space.element();
  FEFaceValues<dim> fe(space.mapping(), element, space.face_quadrature(),
                       update_values | update_gradients | update_quadrature_points |
                           update_normal_vectors | update_JxW_values);
  std::vector<types::global_dof_index> indices(element.n_dofs_per_cell());

  for (const auto &cell : space.cells())
    for (const unsigned int face : cell->face_indices())
    {
      if (!cell->at_boundary(face) || ids.count(cell->face(face)->boundary_id()) == 0)
        continue;
      fe.reinit(cell, face);
      cell->get_dof_indices(indices);
      const Point<dim> center = space.mapping().transform_unit_to_real_cell(
          cell, cell->reference_cell().template barycenter<dim>());
      for (const unsigned int q : fe.quadrature_point_indices())
        points.push_back({to_position(fe.quadrature_point(q)),
                          to_position(Point<dim>(fe.normal_vector(q))), to_position(center),
                          cell->material_id(), fe.JxW(q)});

      const Point<dim> tangent = to_point<dim>(first_tangent(points.back().normal));
      const std::vector<unsigned int> shapes = shapes_on_face(element, face);
      for (const unsigned int i : shapes)
      {
        const auto row = static_cast<int>(indices[i]);
        nodes.push_back({row, to_position(space.mapping().transform_unit_to_real_cell(
                                  cell, element.unit_support_point(i)))});
        for (const unsigned int j : shapes)
        {
          const std::array<double, 3> integrals = face_integrals<dim>(fe, i, j, tangent);
          for (std::size_t m = 0; m < matrices.size(); ++m)
            add({row, static_cast<int>(indices[j]), integrals[m]},
                HangingNodes(space.constraints()), matrices[m]);
        }
      }
    }

  points = communicator.concatenate(points);
  nodes = communicator.concatenate(nodes);
  for (std::vector<Entry> &entries : matrices)
    entries = communicator.concatenate(entries);
  check_flatness();
  const double face_area = measure * fe.n_quadrature_points / static_cast<double>(points.size());
  face_width = dim == 3 ? std::sqrt((space.mesh().is_simplex() ? 2 : 1) * face_area) : 0;
}

template CrossSection::CrossSection(const Space<1> &, const Ids &, const Setting &);
template CrossSection::CrossSection(const Space<2> &, const Ids &, const Setting &);
template CrossSection::CrossSection(const Space<3> &, const Ids &, const Setting &);
} // namespace infgmres
