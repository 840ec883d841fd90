#include "solver/block_basis.h"

namespace infgmres
{
std::optional<Vector> BlockBasis::contract(std::size_t j, std::size_t first, std::size_t last) const
{
  std::optional<Vector> sum;
  for (std::size_t i = first; i < std::min(last, current.size()); ++i)
    if (const Complex derivative = taylor.derivative(j, i); derivative != 0.0)
    {
      if (!sum)
        sum.emplace(current[i].map());
      sum->add(derivative, current[i]);
    }
  return sum;
}

void BlockBasis::shift(Vector first)
{
  taylor.prepare(current.size() + 1);
  for (std::size_t i = 0; i < current.size(); ++i)
    current[i].scale(taylor.shift_factor(i));
  current.push_front(std::move(first));
}

void BlockBasis::add_local_products(SmallVector &sums) const
{
  for (std::size_t i = 0; i < current.size() && taylor.weight(i) > 0; ++i)
  {
    sums.back() += taylor.weight(i) * current[i].local_norm_squared();
    if (i == rows.size())
      break;
    const SmallVector products = rows[i]->local_products(current[i]);
    for (std::size_t k = 0; k < products.size(); ++k)
      sums[i + k] += taylor.weight(i) * products[k];
  }
}

void BlockBasis::add_combination(const SmallVector &y)
{
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i]->add_combination({y.begin() + static_cast<std::ptrdiff_t>(i), y.end()}, current[i]);
}

void BlockBasis::finish(double length)
{
  rows.push_back(std::make_shared<Basis>(current.back().map()));
  for (std::size_t i = 0; i < current.size(); ++i)
  {
    current[i].scale(1 / length);
    rows[i]->append(current[i]);
  }
}

std::size_t BlockBasis::local_memory() const
{
  std::size_t bytes = 0;
  for (const std::shared_ptr<Basis> &row : rows)
    bytes += row->local_memory();
  return bytes;
}
} // namespace infgmres
