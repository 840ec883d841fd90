#include "mesh/cells/patch.h"

#include "mesh/position.h"

namespace infgmres
{
namespace
{
using Binomials = std::array<double, Patch::highest_order + 1>;

/// "n x choose k", for k up to n.
Binomials binomials(double x, int n)
{
  Binomials all{1};
  for (int k = 0; k < n; ++k)
    all[k + 1] = all[k] * (n * x - k) / (k + 1);
  return all;
}
} // namespace

const LagrangeCell &evenly_spaced(Shape shape, unsigned int order)
{
  std::vector<double> nodes;
  for (unsigned int k = 0; k <= order; ++k)
    nodes.push_back(static_cast<double>(k) / order);
  return LagrangeCell::of(shape, nodes);
}

Position Patch::bulge(const Position &unit) const
{
  const UnitCell &cell = basis->unit_cell();
  Position sum{};
  if (cell.shape == Shape::pyramid)
  {
    const std::vector<double> values = basis->values(unit);
    for (std::size_t k = 0; k < values.size(); ++k)
      sum = sum + values[k] * bulges[k];
    return sum;
  }

  // With even spacing, each polynomial is a product of binomials in the barycentric coordinates,
  // which is several times faster than LagrangeCell::values().
  const auto n = static_cast<int>(basis->degree());
  const auto [x, y, z] = unit;
  const bool is_cube = cell.is_cube();
  const bool is_prism = cell.shape == Shape::prism;
  const std::array factors{
      binomials(x, n),     binomials(y, n),
      binomials(z, n),     binomials(1 - x - (is_cube ? 0 : y) - (is_cube || is_prism ? 0 : z), n),
      binomials(1 - y, n), binomials(1 - z, n)};
  for (std::size_t p = 0; p < bulges.size(); ++p)
  {
    const auto [i, j, k] = basis->lattice().points[p].steps;
    const double rest = is_cube    ? factors[3][n - i] * factors[4][n - j] * factors[5][n - k]
                        : is_prism ? factors[3][n - i - j] * factors[5][n - k]
                                   : factors[3][n - i - j - k];
    sum = sum + factors[0][i] * factors[1][j] * factors[2][k] * rest * bulges[p];
  }
  return sum;
}
} // namespace infgmres
