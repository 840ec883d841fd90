#include "fem/adaptivity/decay.h"

#include "algebra/vectors/maps.h"
#include "fem/discretization/quadrature.h"
#include "fem/output/fields.h"

#include <deal.II/lac/full_matrix.h>

#include <Epetra_Import.h>

namespace infgmres
{
namespace
{
using Dense = dealii::FullMatrix<double>;

Dense operator*(const Dense &a, const Dense &b)
{
  Dense product(a.m(), b.n());
  a.mmult(product, b);
  return product;
}

Dense transposed(const Dense &matrix)
{
  Dense result;
  result.copy_transposed(matrix);
  return result;
}

/// ∫ ∇φ_i·∇φ_j over the unit cell.
template <int dim>
Dense unit_stiffness(const LagrangeCell &cell)
{
  const dealii::Quadrature<dim> rule = gauss_rule<dim>(cell.unit_cell().shape, cell.degree() + 1);
  Dense slopes(dim * rule.size(), cell.size());
  for (unsigned int row = 0; row < slopes.m(); ++row)
  {
    const std::vector<double> values = cell.values(to_position(rule.point(row / dim)), row % dim);
    for (unsigned int i = 0; i < cell.size(); ++i)
      slopes(row, i) = std::sqrt(rule.weight(row / dim)) * values[i];
  }
  return transposed(slopes) * slopes;
}

/// Measures what lower degrees miss of a polynomial, from its nodal values.
class Remainders
{
public:
  explicit Remainders(const LagrangeCell &cell)
      : stiffness(cell.unit_cell().dimension == 1   ? unit_stiffness<1>(cell)
                  : cell.unit_cell().dimension == 2 ? unit_stiffness<2>(cell)
                                                    : unit_stiffness<3>(cell))
  {
    for (const unsigned int drop : {1, 2})
      if (cell.degree() > drop)
        projections.push_back(
            projection(cell, lobatto_cell(cell.unit_cell().shape, cell.degree() - drop)));
  }

  /// For each column: the energy beyond the degree p - 1, that beyond p - 2, and all of it.
  std::vector<std::array<double, 3>> operator()(const Dense &values) const
  {
    std::vector<std::array<double, 3>> energies(values.n());
    for (std::size_t k = 0; k < 3; ++k)
    {
      Dense rest = values;
      if (k < projections.size())
        rest.add(-1, projections[k] * values);
      const Dense forces = stiffness * rest;
      for (unsigned int i = 0; i < rest.m(); ++i)
        for (unsigned int j = 0; j < rest.n(); ++j)
          energies[j][k] += rest(i, j) * forces(i, j);
    }
    return energies;
  }

private:
  /// Up to a constant, which has no energy.
  Dense projection(const LagrangeCell &cell, const LagrangeCell &lower) const
  {
    Dense embedding(cell.size(), lower.size() - 1);
    for (unsigned int i = 0; i < cell.size(); ++i)
      std::copy_n(lower.values(cell.points()[i]).begin(), embedding.n(), &embedding(i, 0));
    const Dense loads = transposed(embedding) * stiffness;
    Dense inverse = loads * embedding;
    inverse.gauss_jordan();
    return embedding * (inverse * loads);
  }

  Dense stiffness;
  std::vector<Dense> projections;
};

/// The real and imaginary parts of the @p solutions at the nodes that the mesh's cells have.
Epetra_MultiVector at_own_nodes(const FieldMesh &mesh, const std::vector<Vector> &solutions)
{
  const Epetra_BlockMap &rows = solutions.front().map();
  const Epetra_Import import(overlapping_map(mesh.node_numbers, communicator_of(rows)),
                             mesh.sampling ? mesh.sampling->RowMap() : rows);
  Epetra_MultiVector all(import.TargetMap(), 2 * static_cast<int>(solutions.size()));
  for (std::size_t s = 0; s < solutions.size(); ++s)
  {
    Vector nodal = mesh.nodal_values(solutions[s]);
    Epetra_MultiVector(View, all, 2 * static_cast<int>(s), nodal.n_parts())
        .Import(nodal.trilinos(), import, Insert);
  }
  return all;
}
} // namespace

std::vector<Decay> decays_of(const FieldMesh &mesh, const std::vector<Vector> &solutions)
{
  std::vector<Decay> decays(mesh.n_cells());
  const Epetra_MultiVector nodal = at_own_nodes(mesh, solutions);
  const std::vector<FieldMesh::Extent> extents = mesh.extents();
  std::map<const LagrangeCell *, Remainders> remainders;
  for (const NamedField &field : fields_named(mesh.field_names))
  {
    // Each field and solution is measured against itself.
    std::vector<Decay> own(mesh.n_cells() * solutions.size());
    std::vector<double> totals(solutions.size());
    for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell)
      for (std::size_t c = field.first_component;
           c < field.first_component + field.n_components && mesh.lives_in(c, cell); ++c)
      {
        const LagrangeCell &polynomials = mesh.polynomials(cell, c);
        Dense values(polynomials.size(), nodal.NumVectors());
        for (unsigned int i = 0; i < values.m(); ++i)
          for (int j = 0, row = nodal.Map().LID(mesh.nodes_of(cell, c)[i]); j < nodal.NumVectors();
               ++j)
            values(i, j) = nodal[j][row];
        const double scale = std::pow(extents[cell].width, polynomials.unit_cell().dimension - 2.0);
        const auto energies =
            remainders.try_emplace(&polynomials, polynomials).first->second(values);
        for (std::size_t j = 0; j < energies.size(); ++j)
        {
          own[cell * solutions.size() + j / 2].last += scale * energies[j][0];
          own[cell * solutions.size() + j / 2].before += scale * (energies[j][1] - energies[j][0]);
          totals[j / 2] += scale * energies[j][2];
        }
      }
    communicator_of(nodal.Map()).sum(totals);
    for (std::size_t k = 0; k < own.size(); ++k)
      if (const double total = totals[k % solutions.size()]; total > 0)
      {
        decays[k / solutions.size()].last += std::max(0.0, own[k].last / total);
        decays[k / solutions.size()].before += std::max(0.0, own[k].before / total);
      }
  }
  return decays;
}
} // namespace infgmres
