#include "fem/boundary/periodicity.h"

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"
#include "formula/node.h"

namespace infgmres
{
void Periodicity::link(int node, int image, const Position &shift)
{
  links.insert({node, {image, shift}});
  links.insert({image, {node, -1 * shift}});
}

void Periodicity::close(const std::set<int> &fixed, const std::array<Formula, 3> &exponent)
{
  std::map<std::string, std::size_t> known{{"0", 0}};
  const auto phase_of = [&](const Position &shift)
  {
    Formula sum = 0;
    for (int d = 0; d < 3; ++d)
      if (std::abs(shift[d]) > 1e-12 * length(shift) && !internal::is_number(exponent[d], 0))
        sum = sum + exponent[d] * shift[d];
    const auto [place, is_new] = known.try_emplace(sum.to_string(), phases.size());
    if (is_new)
      phases.push_back(internal::make_call("exp", {sum}));
    return place->second;
  };

  // Leaders lie on the same side, so that few phases occur, whatever the numbers of the unknowns.
  std::vector<std::pair<double, int>> candidates;
  for (const auto &[node, link] : links)
  {
    const Position slant{1, 0.1, 0.01};
    double rise = 0;
    for (auto [next, end] = links.equal_range(node); next != end; ++next)
      rise += dot(next->second.second, slant) > 0 ? 0 : 1;
    candidates.emplace_back(fixed.count(node) > 0 ? -1 : rise, node);
  }
  std::sort(candidates.begin(), candidates.end());
  for (const auto &[rise, node] : candidates)
    if (placed.insert(node).second)
      follow(node, fixed, phase_of);
}

void Periodicity::follow(int leader, const std::set<int> &fixed,
                         const std::function<std::size_t(const Position &)> &phase_of)
{
  std::vector<std::pair<int, Position>> images{{leader, {}}};
  for (std::size_t k = 0; k < images.size(); ++k)
    for (auto [next, end] = links.equal_range(images[k].first); next != end; ++next)
      if (const auto &[image, shift] = next->second; placed.insert(image).second)
      {
        images.emplace_back(image, images[k].second + shift);
        if (fixed.count(image) == 0)
          followers[image] = {leader, phase_of(images.back().second), fixed.count(leader) > 0};
      }
}

/// Move the rows of the followers out of the matrix of @p term, and into terms of their own.
void Periodicity::fold(const FormBuilder::Term &term, FormBuilder &builder) const
{
  std::vector<std::vector<Entry>> moved(phases.size());
  for (int i = 0; i < term.matrix->NumMyRows(); ++i)
  {
    const Row row(*term.matrix, i);
    const auto above = followers.find(term.matrix->GRID(i));
    for (int k = 0; k < row.size && (is_plain() || above != followers.end()); ++k)
    {
      Entry entry{term.matrix->GRID(i), term.matrix->GCID(row.columns[k]), row.values[k]};
      const auto beside = is_plain() ? followers.find(entry.column) : followers.end();
      if (beside != followers.end() && !beside->second.has_fixed_leader)
        entry.column = beside->second.leader;
      else if (above == followers.end())
        continue;
      row.values[k] = 0;
      if (above == followers.end())
        moved[0].push_back(entry);
      else if (!above->second.has_fixed_leader)
        moved[above->second.phase].push_back({above->second.leader, entry.column, entry.value});
    }
  }
  for (std::size_t p = 0; p < phases.size(); ++p)
    if (const std::vector<Entry> all = communicator_of(builder.rows).concatenate(moved[p]);
        !all.empty())
      builder.terms.push_back({term.name, term.function / phases[p],
                               make_matrix(builder.rows, builder.rows, all),
                               term.is_on_boundary || p > 0});
}

void Periodicity::fold(VectorSum &source, const Epetra_Map &rows) const
{
  struct Share
  {
    Follower follower;
    Complex value;
  };
  VectorSum moved;
  for (auto &[text, term] : source.terms)
  {
    std::vector<Share> shares;
    for (const auto &[node, follower] : followers)
      if (const int i = rows.LID(node); i >= 0 && term.vector[i] != 0.0)
      {
        if (!follower.has_fixed_leader)
          shares.push_back({follower, term.vector[i]});
        term.vector.set(i, 0);
      }
    std::map<std::size_t, Vector> sums;
    for (const auto &[follower, value] : communicator_of(rows).concatenate(shares))
    {
      Vector &sum = sums.try_emplace(follower.phase, rows, 2).first->second;
      if (const int i = rows.LID(follower.leader); i >= 0)
        sum.set(i, sum[i] + value);
    }
    for (const auto &[p, sum] : sums)
      moved.add(term.function / phases[p], 1, sum);
  }
  for (const auto &[text, term] : moved.terms)
    source.add(term.function, 1, term.vector);
}

void Periodicity::impose(FormBuilder &builder) const
{
  const double size = builder.typical_diagonal();
  for (const FormBuilder::Term &term : std::vector(builder.terms))
    fold(term, builder);
  for (VectorSum &source : builder.sources)
    fold(source, builder.rows);

  std::vector<std::vector<Entry>> conditions(phases.size());
  for (const auto &[node, follower] : followers)
  {
    const int leader = follower.leader;
    conditions[0].push_back({node, node, size});
    conditions[follower.phase].push_back({node, leader, -size});
    if (is_plain() && !follower.has_fixed_leader)
      conditions[0].insert(conditions[0].end(), {{leader, leader, size}, {leader, node, -size}});
  }
  for (std::size_t p = 0; p < phases.size(); ++p)
    builder.terms.push_back({"the periodic boundaries", phases[p],
                             make_matrix(builder.rows, builder.rows, conditions[p]), p > 0});
}
} // namespace infgmres
