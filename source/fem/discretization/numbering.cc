#include "fem/discretization/numbering.h"

#include <boost/container_hash/hash.hpp>

#include <numeric>
#include <unordered_map>

namespace infgmres
{
namespace
{
/// A vertex, an edge, a face or the interior of a cell.
struct Entity
{
  unsigned int degree = ~0U;
  unsigned int rank = ~0U;
  int first_unknown = -1;
};

/// The functions of a cell part by part, and within a part in an order on which its cells agree.
std::vector<std::size_t> in_shared_order(const LocalBasis &basis, const Numbering::Cell &cell)
{
  std::vector<unsigned int> corners(UnitCell::of(cell.shape).corners.size());
  std::iota(corners.begin(), corners.end(), 0);
  std::sort(corners.begin(), corners.end(),
            [&](unsigned int a, unsigned int b) { return cell.vertices[a] < cell.vertices[b]; });
  const auto is_before = [&](std::size_t i, std::size_t j)
  {
    const Lattice::Point &a = *basis[i].place;
    const Lattice::Point &b = *basis[j].place;
    if (a.part != b.part)
      return a.part < b.part;
    for (const unsigned int c : corners)
      if (a.weights[c] != b.weights[c])
        return a.weights[c] < b.weights[c];
    return i < j;
  };
  std::vector<std::size_t> order(basis.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), is_before);
  return order;
}
} // namespace

Numbering::Numbering(const std::vector<Cell> &cells,
                     const std::map<unsigned int, std::vector<unsigned int>> &component_degrees,
                     int n_ranks)
    : rank_starts(n_ranks + 1)
{
  using Key = UnitCell::Part::Key;
  std::unordered_map<Key, Entity, boost::hash<Key>> all;
  std::vector<std::vector<Entity *>> entities(cells.size());
  for (unsigned int c = 0; c < cells.size(); ++c)
    for (const UnitCell::Part &part : UnitCell::of(cells[c].shape).parts)
    {
      Entity &entity =
          all[part.shape == cells[c].shape ? Key{~0U, c} : part.key(cells[c].vertices.data())];
      entity.degree = std::min(entity.degree, cells[c].degree);
      entity.rank = std::min(entity.rank, cells[c].rank);
      entities[c].push_back(&entity);
    }

  // The numbers count within each rank at first.
  for (std::size_t c = 0; c < cells.size(); ++c)
  {
    const std::vector<UnitCell::Part> &parts = UnitCell::of(cells[c].shape).parts;
    PartDegrees degrees(component_degrees.at(cells[c].degree).size());
    for (std::size_t p = 0; p < parts.size(); ++p)
      for (std::size_t k = 0; k < degrees.size(); ++k)
        degrees[k].push_back(component_degrees.at(
            parts[p].dimension == 0 ? cells[c].degree : entities[c][p]->degree)[k]);
    LocalBasis &own = distinct_bases[{cells[c].shape, degrees}];
    if (own.empty())
      own = lagrange_basis(cells[c].shape, degrees);
    bases.push_back(&own);

    std::vector<int> &list = lists.emplace_back(own.size());
    const Entity *previous = nullptr;
    int next = 0;
    for (const std::size_t function : in_shared_order(own, cells[c]))
    {
      Entity &entity = *entities[c][own[function].place->part];
      int &count = rank_starts[entity.rank + 1];
      if (entity.first_unknown < 0)
        entity.first_unknown = count;
      if (std::exchange(previous, &entity) != &entity)
        next = entity.first_unknown;
      list[function] = next++;
      count = std::max(count, next);
    }
  }

  std::partial_sum(rank_starts.begin(), rank_starts.end(), rank_starts.begin());
  for (std::size_t c = 0; c < cells.size(); ++c)
    for (std::size_t function = 0; function < lists[c].size(); ++function)
      lists[c][function] += rank_starts[entities[c][basis(c)[function].place->part]->rank];
}
} // namespace infgmres
