// The part of CrossSection that sees the mesh.

#include "base/text.h"
#include "fem/assembly/sites.h"
#include "fem/boundary/cross_section.h"
#include "fem/discretization/hanging_nodes.h"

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
std::array<double, 3> face_integrals(const Space<dim> &space, const dealii::FEFaceValues<dim> &fe,
                                     unsigned int i, unsigned int j,
                                     const dealii::Tensor<1, dim> &tangent)
{
  std::array<double, 3> sums{};
  for (const unsigned int q : fe.quadrature_point_indices())
  {
    const dealii::Tensor<1, dim> &normal = fe.normal_vector(q);
    const auto along = [&](unsigned int k)
    { return fe.shape_grad(k, q) - (fe.shape_grad(k, q) * normal) * normal; };
    sums[0] += fe.shape_value(i, q) * fe.shape_value(j, q) * space.measure(fe, q);
    sums[1] += along(i) * along(j) * space.measure(fe, q);
    sums[2] += (along(i) * tangent) * (along(j) * tangent) * space.measure(fe, q);
  }
  return sums;
}
} // namespace

template <int dim>
CrossSection::CrossSection(const Space<dim> &space, const Sites<dim> &faces, const Setting &where)
    : communicator(space.communicator()), where(where), degree(space.element().degree), n_axes(dim)
{
  using namespace dealii;
  const FiniteElement<dim> &element = space.element();
  FEFaceValues<dim> fe(space.mapping(), element, space.face_quadrature(),
                       update_values | update_gradients | update_quadrature_points |
                           update_normal_vectors | update_JxW_values);
  std::vector<types::global_dof_index> indices(element.n_dofs_per_cell());

  for (const auto &[cell, face, share] : faces.list)
  {
    fe.reinit(cell, face);
    cell->get_dof_indices(indices);
    const Point<dim> center = space.mapping().transform_unit_to_real_cell(
        cell, cell->reference_cell().template barycenter<dim>());
    for (const unsigned int q : fe.quadrature_point_indices())
      points.push_back({to_position(fe.quadrature_point(q)),
                        to_position(Point<dim>(fe.normal_vector(q))), to_position(center),
                        cell->material_id(), space.measure(fe, q)});

    const Point<dim> tangent = to_point<dim>(first_tangent(points.back().normal));
    const std::vector<unsigned int> shapes = faces.shapes(element, face);
    for (const unsigned int i : shapes)
    {
      const auto row = static_cast<int>(indices[i]);
      nodes.push_back({row, to_position(space.mapping().transform_unit_to_real_cell(
                                cell, element.unit_support_point(i)))});
      for (const unsigned int q : fe.quadrature_point_indices())
        HangingNodes(space.constraints())
            .expand(row,
                    [&](int unknown, double weight)
                    {
                      weights.push_back(
                          {unknown, static_cast<int>(points.size() - fe.n_quadrature_points + q),
                           weight * fe.shape_value(i, q) * space.measure(fe, q)});
                    });
      for (const unsigned int j : shapes)
      {
        const std::array<double, 3> integrals = face_integrals<dim>(space, fe, i, j, tangent);
        for (std::size_t m = 0; m < matrices.size(); ++m)
          add({row, static_cast<int>(indices[j]), integrals[m]}, HangingNodes(space.constraints()),
              matrices[m]);
      }
    }
  }

  const std::vector<int> counts =
      communicator.concatenate(std::vector{static_cast<int>(points.size())});
  for (Entry &entry : weights)
    entry.column += std::accumulate(counts.begin(), counts.begin() + communicator.rank(), 0);
  weights = communicator.concatenate(weights);
  points = communicator.concatenate(points);
  nodes = communicator.concatenate(nodes);
  for (std::vector<Entry> &entries : matrices)
    entries = communicator.concatenate(entries);
  check_flatness();
  if (space.is_axisymmetric() && std::abs(normal()[0]) > 1e-6)
    where.fail("the port " + quote(where.text()) +
               " does not face along the axis, so it is no cross-section of a pipe. Use a "
               "radiation or Robin condition there.");
  const double face_area = measure * fe.n_quadrature_points / static_cast<double>(points.size());
  face_width = dim == 3 ? std::sqrt((space.mesh().is_simplex() ? 2 : 1) * face_area) : 0;
}

template CrossSection::CrossSection(const Space<1> &, const Sites<1> &, const Setting &);
template CrossSection::CrossSection(const Space<2> &, const Sites<2> &, const Setting &);
template CrossSection::CrossSection(const Space<3> &, const Sites<3> &, const Setting &);
} // namespace infgmres
