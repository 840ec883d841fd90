#include "algebra/condensation/division.h"

#include "algebra/condensation/front_tree.h"
#include "algebra/factors/dissection.h"
#include "algebra/factors/elimination_tree.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <set>

namespace infgmres
{
namespace
{
/// The owner of a front that is in no rank's subtrees.
constexpr int nobody = -1;

/// Chooses the subtrees, by splitting the dearest one for as long as that may even out the ranks.
class Cut
{
public:
  Cut(const FrontTree &tree, bool is_complex, int n_ranks);

  struct Choice
  {
    /// The rank for each front, or nothing if MUMPS alone is faster.
    std::vector<int> owners;
    bool has_small_rest = false;
  };

  Choice best_choice() const;

private:
  /// With their seconds, the dearest first.
  using Subtrees = std::set<std::pair<double, int>, std::greater<>>;

  /// For a factorization that so many ranks share, and the solves that typically go with it.
  double seconds(const FrontTree::Front &front, const Speeds &speeds, double n_sharing = 1) const;

  /// Give each subtree to the rank with the least work, and return the most work of any.
  double deal(const Subtrees &subtrees, double least_seconds, std::vector<int> &owners) const;

  const std::vector<FrontTree::Front> &fronts;
  bool is_complex;
  int n_ranks;
  std::vector<double> subtree_seconds;
  /// The first front of each subtree.
  std::vector<int> firsts;
};

Cut::Cut(const FrontTree &tree, bool is_complex, int n_ranks)
    : fronts(tree.fronts), is_complex(is_complex), n_ranks(n_ranks), subtree_seconds(fronts.size()),
      firsts(fronts.size())
{
  std::iota(firsts.begin(), firsts.end(), 0);
  for (std::size_t k = 0; k < fronts.size(); ++k)
  {
    subtree_seconds[k] += seconds(fronts[k], condensation_speeds);
    if (const int parent = fronts[k].parent; parent >= 0)
    {
      subtree_seconds[parent] += subtree_seconds[k];
      firsts[parent] = std::min(firsts[parent], firsts[k]);
    }
  }
}

double Cut::seconds(const FrontTree::Front &front, const Speeds &speeds, double n_sharing) const
{
  constexpr double solves = 20;
  const WorkCounts counts{is_complex, front.operations(), 2 * front.entries(), speeds};
  return counts.factorization_seconds(front.n_pivots) / n_sharing +
         solves * counts.solve_seconds(front.n_pivots);
}

double Cut::deal(const Subtrees &subtrees, double least_seconds, std::vector<int> &owners) const
{
  using Load = std::pair<double, int>;
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  for (int rank = 0; rank < n_ranks; ++rank)
    loads.emplace(0, rank);
  double most = 0;
  for (const auto &[work, root] : subtrees)
  {
    if (work < least_seconds)
      break;
    const auto [load, rank] = loads.top();
    loads.pop();
    loads.emplace(load + work, rank);
    owners[root] = rank;
    most = std::max(most, load + work);
  }
  return most;
}

Cut::Choice Cut::best_choice() const
{
  // MUMPS takes each entry of a Schur complement into its analysis, and then into its fronts.
  constexpr double per_handed_entry = 6e-8;
  // Each is then held several times over, in about 64 bytes. As one front, the rest is on every
  // rank. Past half a gigabyte a rank and the size of the factors, memory matters more than speed.
  const double most_handed = 5e8 / 64 * n_ranks;
  double n_entries = 0;
  for (const FrontTree::Front &front : fronts)
    n_entries += front.entries();
  const double most_in_front = std::max(5e8 / 16, n_entries / n_ranks);
  constexpr double never = std::numeric_limits<double>::infinity();
  constexpr double per_summed_entry = 1e-8;
  constexpr double efficiency = 0.8;
  constexpr int splits_per_rank = 16;
  const double mumps_ranks = 1 + efficiency * (n_ranks - 1);
  // The ranks that share a front wait while one of them eliminates a panel.
  constexpr double panel_share = 0.2;
  const double front_ranks = 1 / (panel_share + (1 - panel_share) / n_ranks);

  Subtrees subtrees;
  double shared = 0;
  double best = 0;
  for (std::size_t k = 0; k < fronts.size(); ++k)
  {
    best += seconds(fronts[k], mumps_speeds) / mumps_ranks;
    if (fronts[k].parent < 0)
    {
      subtrees.emplace(subtree_seconds[k], k);
      shared += subtree_seconds[k];
    }
  }

  std::vector<int> owners(fronts.size(), nobody);
  std::vector<int> best_roots;
  bool has_small_rest = false;
  double with_mumps = 0;
  double n_handed = 0;
  FrontTree::Front rest{-1, 0, 0};
  for (int split = 0; split <= splits_per_rank * (n_ranks - 1) && !subtrees.empty(); ++split)
  {
    // The many tiny subtrees, such as fixed unknowns, only fill gaps.
    const double even = shared / n_ranks;
    const double with_handover =
        n_handed > most_handed ? never : with_mumps + per_handed_entry * n_handed;
    const double as_front = 2 * rest.entries() > most_in_front
                                ? never
                                : seconds(rest, condensation_speeds, front_ranks) +
                                      per_summed_entry * rest.entries() * std::log2(n_ranks);
    if (const double total =
            std::min(with_handover, as_front) + std::max(even, deal(subtrees, 0.01 * even, owners));
        total < best)
    {
      best = total;
      has_small_rest = as_front < with_handover;
      best_roots.clear();
      for (const auto &[work, root] : subtrees)
        best_roots.push_back(root);
    }
    const int root = subtrees.begin()->second;
    subtrees.erase(subtrees.begin());
    shared -= seconds(fronts[root], condensation_speeds);
    rest.n_pivots += fronts[root].n_pivots;
    with_mumps += seconds(fronts[root], mumps_speeds) / mumps_ranks;
    n_handed -= fronts[root].complement_entries();
    for (int child = root - 1; child >= firsts[root]; child = firsts[child] - 1)
    {
      subtrees.emplace(subtree_seconds[child], child);
      n_handed += fronts[child].complement_entries();
    }
  }
  if (best_roots.empty())
    return {};

  subtrees.clear();
  for (const int root : best_roots)
    subtrees.emplace(subtree_seconds[root], root);
  owners.assign(fronts.size(), nobody);
  deal(subtrees, 0, owners);
  for (const int root : best_roots)
    std::fill(&owners[firsts[root]], &owners[root], owners[root]);
  return {owners, has_small_rest};
}

/// The tree for the order of @p pattern, or else for the better of two that are tried.
FrontTree best_tree(const Edges &edges, CoordinatePattern &pattern, bool is_complex)
{
  if (pattern.order)
    return {edges, *pattern.order};
  FrontTree tree(edges, order_by_degree(edges, pattern.size));
  if (!is_worth_dissecting(tree.operations(), is_complex, static_cast<double>(edges.size()),
                           pattern.size))
    return tree;

  std::vector<int> places = order_by_dissection(edges, pattern.size);
  FrontTree dissected(edges, places);
  if (dissected.operations() > tree.operations())
    return tree;
  pattern.order = std::move(places);
  return dissected;
}

Division division_for(const FrontTree &tree, const std::vector<int> &owners, int n_ranks)
{
  // The rest counts as one rank more.
  const auto group_of = [&](std::size_t k) { return owners[k] == nobody ? n_ranks : owners[k]; };
  Division division;
  std::vector<int> next_places(n_ranks + 2);
  std::vector<double> workspaces(n_ranks);
  for (std::size_t k = 0; k < owners.size(); ++k)
  {
    const FrontTree::Front &front = tree.fronts[k];
    next_places[group_of(k) + 1] += front.n_pivots;
    division.operations += front.operations();
    division.entries += front.entries();
    if (owners[k] == nobody)
      continue;
    division.peak_numbers += front.entries();
    // The largest front, and about half as much again for the complements that wait for it.
    const double size = front.n_pivots + front.n_boundary;
    workspaces[owners[k]] = std::max(workspaces[owners[k]], 1.5 * size * size);
  }
  division.peak_numbers += std::accumulate(workspaces.begin(), workspaces.end(), 0.0);
  std::partial_sum(next_places.begin(), next_places.end(), next_places.begin());
  division.rank_starts.assign(next_places.begin(), next_places.end() - 1);

  division.places.resize(tree.unknowns.size());
  auto unknown = tree.unknowns.begin();
  for (std::size_t k = 0; k < owners.size(); ++k)
  {
    int &place = next_places[group_of(k)];
    if (owners[k] != nobody)
      division.front_starts.push_back(place);
    for (int i = 0; i < tree.fronts[k].n_pivots; ++i)
      division.places[*unknown++] = place++;
  }
  division.front_starts.push_back(division.rank_starts.back());
  std::sort(division.front_starts.begin(), division.front_starts.end());
  return division;
}
} // namespace

double Division::peak_bytes(bool is_complex, Precision precision) const
{
  // An entry has some indices, and a few copies on its way to its rank.
  const double number = is_complex ? sizeof(Complex) : sizeof(double);
  const double per_entry = 6 * sizeof(int) + 4 * number;
  return (precision == Precision::single ? 0.5 : 1) * number * peak_numbers +
         per_entry * given_entries;
}

std::optional<Division> divide_among_ranks(CoordinatePattern &pattern, bool is_complex,
                                           const Communicator &communicator)
{
  const Edges edges = edges_on_root(pattern, communicator);
  Division division;
  communicator.on_root(
      [&]
      {
        const FrontTree tree = best_tree(edges, pattern, is_complex);
        const auto [owners, has_small_rest] =
            Cut(tree, is_complex, communicator.size()).best_choice();
        if (!owners.empty())
          division = division_for(tree, owners, communicator.size());
        division.has_small_rest = has_small_rest;
      });
  if (communicator.any(pattern.order.has_value()) && !pattern.order)
    pattern.order.emplace();

  for (std::vector<int> *list : {&division.places, &division.rank_starts, &division.front_starts})
    communicator.broadcast(*list);
  for (double *count : {&division.operations, &division.entries, &division.peak_numbers})
    *count = communicator.max(*count);
  division.given_entries = communicator.sum(static_cast<double>(pattern.rows.size()));
  division.has_small_rest = communicator.any(division.has_small_rest);
  if (division.has_small_rest)
    division.peak_numbers +=
        communicator.size() * std::pow(pattern.size - division.rank_starts.back(), 2);
  if (division.places.empty())
    return std::nullopt;
  return division;
}
} // namespace infgmres
