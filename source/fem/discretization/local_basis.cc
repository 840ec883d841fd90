#include "fem/discretization/local_basis.h"

#include "fem/discretization/cell_element.h"

namespace infgmres
{
namespace
{
/// Adds the functions of one component.
class BasisBuilder
{
public:
  BasisBuilder(Shape shape, const std::vector<unsigned int> &degrees, LocalBasis &basis)
      : shape(shape), degrees(degrees), basis(basis), numbers(degrees.back() + 1)
  {
  }

  /// Returns the number of its shape functions.
  unsigned int add(unsigned int component, unsigned int first_shape)
  {
    const UnitCell &cell = UnitCell::of(shape);
    for (const unsigned int degree : std::set(degrees.begin(), degrees.end()))
    {
      const LagrangeCell &nodes = lobatto_cell(shape, degree);
      for (const Lattice::Point &point : nodes.lattice().points)
      {
        const Position &node = nodes.points()[numbers[degree].size()];
        numbers[degree].push_back(basis.size());
        if (degrees[point.part] != degree)
          continue;
        unsigned int faces = 0;
        for (std::size_t face = 0; face < cell.faces.size(); ++face)
          faces |= cell.faces[face].holds(cell.parts[point.part].corner_set) ? 1U << face : 0;
        basis.push_back({component, node, faces, {}, &point});
      }
    }
    const unsigned int n_shapes = numbers.back().size();
    for (unsigned int node = 0; node < n_shapes; ++node)
      spread(degrees.back(), node, first_shape + node, 1);
    return n_shapes;
  }

private:
  /// The value at a @p node of this @p degree is an unknown, or follows from the nodes of the
  /// degree that its part has.
  void spread(unsigned int degree, unsigned int node, unsigned int to_shape, double weight)
  {
    const unsigned int own = degrees[lobatto_cell(shape, degree).lattice().points[node].part];
    if (own != degree)
    {
      for (const auto &[other, share] : interpolation(shape, own, degree)[node])
        spread(own, other, to_shape, weight * share);
      return;
    }
    auto &shapes = basis[numbers[degree][node]].shapes;
    if (shapes.empty() || shapes.back().first != to_shape)
      shapes.emplace_back(to_shape, 0);
    shapes.back().second += weight;
  }

  Shape shape;
  const std::vector<unsigned int> &degrees;
  LocalBasis &basis;
  /// For each degree and node, its function if it has one.
  std::vector<std::vector<std::size_t>> numbers;
};
} // namespace

LocalBasis lagrange_basis(Shape shape, const PartDegrees &degrees)
{
  LocalBasis basis;
  for (unsigned int component = 0, first = 0; component < degrees.size(); ++component)
    first += BasisBuilder(shape, degrees[component], basis).add(component, first);
  return basis;
}

const Interpolation &interpolation(Shape shape, unsigned int from, unsigned int to)
{
  thread_local std::map<std::tuple<Shape, unsigned int, unsigned int>, Interpolation> known;
  const auto [place, is_new] = known.try_emplace({shape, from, to});
  const LagrangeCell &source = lobatto_cell(shape, from);
  const LagrangeCell &target = lobatto_cell(shape, to);
  const std::vector<UnitCell::Part> &parts = source.unit_cell().parts;
  for (std::size_t node = 0; is_new && node < target.size(); ++node)
  {
    const UnitCell::Part &part = parts[target.lattice().points[node].part];
    const std::vector<double> weights = source.values(target.points()[node]);
    auto &row = place->second.emplace_back();
    for (unsigned int k = 0; k < weights.size(); ++k)
      if (weights[k] != 0 && part.holds(parts[source.lattice().points[k].part].corner_set))
        row.emplace_back(k, weights[k]);
  }
  return place->second;
}
} // namespace infgmres
