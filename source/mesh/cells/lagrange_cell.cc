#include "mesh/cells/lagrange_cell.h"

#include "mesh/position.h"

#include <Epetra_BLAS.h>
#include <Epetra_LAPACK.h>
#include <boost/container/small_vector.hpp>

#include <map>
#include <mutex>

namespace infgmres
{
namespace
{
/// A number with its derivative.
struct Sloped
{
  double value;
  double slope;

  Sloped operator*(const Sloped &other) const
  {
    return {value * other.value, value * other.slope + slope * other.value};
  }
  Sloped operator-(const Sloped &other) const { return {value - other.value, slope - other.slope}; }
};

using Powers = boost::container::small_vector<Sloped, 11>;

/// x^k / k! up to this @p degree.
Powers scaled_powers(const Sloped &x, int degree)
{
  Powers powers{Sloped{1, 0}};
  for (int k = 1; k <= degree; ++k)
    powers.push_back(powers.back() * x * Sloped{1.0 / k, 0});
  return powers;
}
} // namespace

const LagrangeCell &LagrangeCell::of(Shape shape, const std::vector<double> &nodes)
{
  static std::map<std::pair<Shape, std::vector<double>>, const LagrangeCell> known;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  const auto found = known.find({shape, nodes});
  return found != known.end()
             ? found->second
             : known.emplace(std::pair(shape, nodes), LagrangeCell(shape, nodes)).first->second;
}

LagrangeCell::LagrangeCell(Shape shape, const std::vector<double> &nodes)
    : nodes(nodes), grid(shape, static_cast<int>(nodes.size()) - 1)
{
  for (const Lattice::Point &point : grid.points)
    unit_points.push_back(node_for(point));
  if (unit_cell().is_cube())
    return;

  const auto n = static_cast<int>(size());
  std::vector<double> vandermonde;
  for (const Position &point : unit_points)
    for (const double value : bernstein(point, {}))
      vandermonde.push_back(value);
  shares.resize(size() * size());
  for (std::size_t k = 0; k < size(); ++k)
    shares[k * size() + k] = 1;
  std::vector<int> pivots(n);
  int status = 0;
  Epetra_LAPACK().GESV(n, n, vandermonde.data(), n, pivots.data(), shares.data(), n, &status);
}

Position LagrangeCell::node_for(const Lattice::Point &point) const
{
  const auto n = static_cast<int>(degree());
  const auto [i, j, k] = point.steps;
  if (unit_cell().is_cube())
    return {nodes[i], nodes[j], nodes[k]};

  const auto in_simplex = [&](const std::vector<std::pair<int, Position>> &corners)
  {
    double rest = 1;
    double count = 0;
    for (const auto &[steps, corner] : corners)
    {
      rest -= nodes[steps];
      count += steps > 0 ? 1 : 0;
    }
    Position sum{};
    for (const auto &[steps, corner] : corners)
      sum = sum + (steps > 0 ? nodes[steps] + rest / count : 0) * corner;
    return sum;
  };
  if (grid.shape == Shape::prism)
    return in_simplex({{n - i - j, {}}, {i, {1, 0, 0}}, {j, {0, 1, 0}}}) + Position{0, 0, nodes[k]};

  const UnitCell::Part &part = unit_cell().parts[point.part];
  if (part.corners.size() > part.dimension + 1)
  {
    const auto across = [&, k = k](int steps)
    { return (2 * nodes[steps] / (nodes[steps] + nodes[n - k - steps]) - 1) * (1 - nodes[k]); };
    return {across(i), across(j), nodes[k]};
  }
  std::vector<std::pair<int, Position>> corners;
  for (const unsigned int c : part.corners)
    corners.emplace_back(point.weights[c] / n, unit_cell().corners[c]);
  return in_simplex(corners);
}

std::vector<double> LagrangeCell::products(const Position &unit,
                                           std::optional<unsigned int> along) const
{
  std::vector<double> result{1};
  for (unsigned int d = 0; d < unit_cell().dimension; ++d)
  {
    std::vector<double> longer;
    for (const double node : nodes)
    {
      Sloped factor{1, 0};
      for (const double other : nodes)
        if (other != node)
          factor = factor * Sloped{(unit[d] - other) / (node - other), 1 / (node - other)};
      for (const double product : result)
        longer.push_back(product * (along == d ? factor.slope : factor.value));
    }
    result = std::move(longer);
  }
  return result;
}

std::vector<double> LagrangeCell::bernstein(const Position &unit,
                                            std::optional<unsigned int> along) const
{
  const auto n = static_cast<int>(degree());
  const Sloped one{1, 0};
  std::array<Sloped, 3> x{};
  for (unsigned int d = 0; d < unit_cell().dimension; ++d)
    x[d] = {unit[d], along == d ? 1.0 : 0.0};
  Sloped width = one - x[2];
  if (grid.shape == Shape::pyramid)
  {
    const auto [expanded, own_width] = expanded_from_pyramid(unit);
    width.value = own_width;
    for (const int d : {0, 1})
      x[d] = {expanded[d], (x[d].slope / 2 + (expanded[d] - 0.5) * x[2].slope) / own_width};
  }
  const std::array<Powers, 7> powers{
      scaled_powers(x[0], n),
      scaled_powers(x[1], n),
      scaled_powers(x[2], n),
      scaled_powers(one - x[0], n),
      scaled_powers(one - x[1], n),
      scaled_powers(width, n),
      scaled_powers((grid.shape == Shape::prism ? one : width) - x[0] - x[1], n)};

  std::vector<double> result;
  result.reserve(size());
  for (const Lattice::Point &point : grid.points)
  {
    const auto [i, j, k] = point.steps;
    const Sloped value = powers[0][i] * powers[1][j] * powers[2][k] *
                         (grid.shape == Shape::pyramid
                              ? powers[3][n - k - i] * powers[4][n - k - j] * powers[5][n - k]
                          : grid.shape == Shape::prism ? powers[6][n - i - j] * powers[5][n - k]
                                                       : powers[6][n - i - j - k]);
    result.push_back(along ? value.slope : value.value);
  }
  return result;
}

std::vector<double> LagrangeCell::values(const Position &unit,
                                         std::optional<unsigned int> along) const
{
  if (shares.empty())
    return products(unit, along);
  std::vector<double> result(size());
  Epetra_BLAS().GEMV('N', static_cast<int>(size()), static_cast<int>(size()), 1, shares.data(),
                     static_cast<int>(size()), bernstein(unit, along).data(), 0, result.data());
  return result;
}
} // namespace infgmres
