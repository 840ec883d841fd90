#include "solver/krylov/companion_basis.h"

#include <utility>

namespace infgmres
{
std::optional<Vector> CompanionBasis::contract(const Blocks &q, std::size_t j, std::size_t first,
                                               std::size_t last) const
{
  std::optional<Vector> sum;
  for (std::size_t i = first; i < std::min(last, q.size()); ++i)
    if (const Complex derivative = taylor.derivative(j, i); derivative != 0.0)
    {
      if (!sum)
        sum.emplace(q[i].map());
      sum->add(derivative, q[i]);
    }
  return sum;
}

std::vector<Blocks> CompanionBasis::shift(std::vector<Vector> first_blocks)
{
  taylor.prepare(rows.size() + 1);
  if (rows.empty())
    rows.push_back(std::make_shared<Basis>(first_blocks.front().map()));
  std::vector<Blocks> vectors = std::exchange(latest, {});
  vectors.resize(first_blocks.size());
  for (std::size_t k = 0; k < vectors.size(); ++k)
  {
    for (std::size_t i = 0; i < vectors[k].size(); ++i)
      vectors[k][i].scale(taylor.shift_factor(i));
    vectors[k].push_front(std::move(first_blocks[k]));
  }
  return vectors;
}

void CompanionBasis::add_local_products(const Blocks &v, SmallVector &sums) const
{
  for (std::size_t i = 0; i < v.size() && taylor.weight(i) > 0; ++i)
  {
    sums.back() += taylor.weight(i) * v[i].local_norm_squared();
    if (i == rows.size())
      break;
    const SmallVector products = rows[i]->local_products(v[i]);
    for (std::size_t k = 0; k < products.size(); ++k)
      sums[n_vectors - products.size() + k] += taylor.weight(i) * products[k];
  }
}

void CompanionBasis::add_combination(const SmallVector &y, Blocks &v) const
{
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i]->add_combination({y.end() - static_cast<std::ptrdiff_t>(rows[i]->size()), y.end()},
                             v[i]);
}

void CompanionBasis::append(Blocks v, double length)
{
  if (rows.size() < v.size())
    rows.push_back(std::make_shared<Basis>(v.back().map()));
  for (std::size_t i = 0; i < v.size(); ++i)
  {
    v[i].scale(1 / length);
    rows[i]->append(v[i]);
  }
  latest.push_back(std::move(v));
  ++n_vectors;
}

std::size_t CompanionBasis::local_memory() const
{
  std::size_t bytes = 0;
  for (const std::shared_ptr<Basis> &row : rows)
    bytes += row->local_memory();
  return bytes;
}
} // namespace infgmres
