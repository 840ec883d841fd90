#include "fem/cross_section.h"

#include "algebra/eigenmodes.h"
#include "algebra/maps.h"
#include "base/text.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// a + s (b - a)
Position between(const Position &a, const Position &b, double s)
{
  return {a[0] + s * (b[0] - a[0]), a[1] + s * (b[1] - a[1]), a[2] + s * (b[2] - a[2])};
}

double distance(const Position &a, const Position &b)
{
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}
} // namespace

void CrossSection::check_flatness()
{
  if (points.empty())
    where.fail(quote(where.text()) + " has no faces left for a port. Remove it.");
  const QuadraturePoint &first = points.front();
  for (const QuadraturePoint &point : points)
  {
    measure += point.weight;
    diameter = std::max(diameter, distance(point.position, first.position));
  }
  for (const QuadraturePoint &point : points)
  {
    double height = 0;
    for (int d = 0; d < 3; ++d)
      height += (point.position[d] - first.position[d]) * first.normal[d];
    if (distance(point.normal, first.normal) > 1e-4 || std::abs(height) > 1e-6 * diameter)
      where.fail(
          "the port " + quote(where.text()) +
          " is not flat, so it is no cross-section of a straight waveguide. Make each flat part "
          "a port of its own, or use a Robin condition.");
  }
}

Formula CrossSection::material(const Coefficient &coefficient) const
{
  Formula sum = 0;
  for (std::size_t j = 0; j < coefficient.terms().size(); ++j)
  {
    // Just inside, so that rounding cannot put a point on the far side of an interface.
    const auto at = [&](const QuadraturePoint &point)
    { return coefficient.evaluate(j, between(point.position, point.cell_center, 1e-11)); };
    const Complex value = at(points.front());
    double variation = 0;
    double size = std::abs(value);
    for (const QuadraturePoint &point : points)
    {
      variation = std::max(variation, std::abs(at(point) - value));
      size = std::max(size, std::abs(coefficient.evaluate(j, point.cell_center)));
    }
    if (variation > 1e-8 * size)
      where.fail(
          coefficient.setting().key() + " varies along the port " + quote(where.text()) +
          ", so its modes would change with mu. Move the port to where the material is uniform.");
    if (std::abs(value) > 1e-9 * size)
      sum = sum + value * coefficient.terms()[j].of_mu;
  }
  return sum;
}

/// By position, so that the numbers do not depend on the partition of the mesh.
std::map<int, int> CrossSection::number_free_nodes(const Vector &is_fixed) const
{
  const auto key = [&](const Node &node)
  {
    Position rounded = node.position;
    for (double &coordinate : rounded)
      coordinate = std::floor(1.2345e7 * coordinate / (diameter > 0 ? diameter : 1) + 0.37);
    return rounded;
  };
  std::vector<Node> free;
  std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(free),
               [&](const Node &node) {
                 return is_fixed.map().MyGID(node.row) &&
                        is_fixed[is_fixed.map().LID(node.row)] == 0.0;
               });
  free = communicator.concatenate(free);
  std::sort(free.begin(), free.end(),
            [&](const Node &a, const Node &b) { return key(a) < key(b); });

  std::map<int, int> numbers;
  for (const Node &node : free)
    numbers.try_emplace(node.row, static_cast<int>(numbers.size()));
  return numbers;
}

std::vector<CrossSection::Mode> CrossSection::modes(std::size_t count, const Vector &is_fixed) const
{
  const std::map<int, int> numbers = number_free_nodes(is_fixed);
  if (numbers.empty())
    where.fail("every node of the port " + quote(where.text()) +
               " has a Dirichlet value. Refine the mesh.");
  const Epetra_Map map = even_map(static_cast<int>(numbers.size()), communicator);
  const auto restricted = [&](const std::vector<Entry> &entries)
  {
    std::vector<Entry> kept;
    for (const auto &[row, column, value] : entries)
      if (numbers.count(row) > 0 && numbers.count(column) > 0)
        kept.push_back({numbers.at(row), numbers.at(column), value});
    return make_matrix(map, map, kept);
  };

  const SplitForm::Matrix mass = restricted(matrices[0]);
  const double scale = diameter > 0 ? 1 / (diameter * diameter) : 1;
  std::vector<Mode> result;
  for (const auto &[value, vector] :
       lowest_modes(restricted(matrices[1]), mass, *restricted(matrices[2]), count, scale))
  {
    const SmallVector weights = multiply(*mass, vector).gather();
    Mode &mode = result.emplace_back(Mode{value, {}});
    for (const auto &[row, number] : numbers)
      mode.weights.push_back({row, 0, weights[number].real()});
  }
  return result;
}
} // namespace infgmres
