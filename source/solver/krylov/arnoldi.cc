#include "solver/krylov/arnoldi.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// A source that differs by no more than this from a combination of the others is one.
constexpr double dependent_share = 1e-14;

/// A resonance at the center shows within so many steps, even if it is a multiple root.
constexpr unsigned int telling_steps = 4;
} // namespace

Arnoldi::Arnoldi(const System &system, const Expansion &expansion, Factorization &factorization,
                 std::unique_ptr<Variant> variant, KrylovStart start)
    : system(system), factorization(factorization), variant(std::move(variant)), Q(expansion),
      borders(std::move(start.borders))
{
  result.point = expansion.where();
  std::vector<Vector> xi = borders ? borders->start(*this->variant) : std::vector<Vector>();

  // Vectors of length 1 keep the squares in range.
  std::vector<double> lengths;
  for (Vector &x : start.solutions)
  {
    const std::size_t k = lengths.size();
    const double length = std::hypot(this->variant->length_of(x), borders ? xi[k].norm() : 0);
    lengths.push_back(std::isnormal(length) ? length : 0);
    x.scale(lengths[k] > 0 ? 1 / length : 0);
    if (borders)
      xi[k].scale(lengths[k] > 0 ? 1 / length : 0);
  }
  result.start_length = lengths.front();
  extend(std::move(start.solutions), std::move(xi), dependent_share);
}

void Arnoldi::step()
{
  // Equation (3.3).
  std::vector<Vector> x = variant->apply_derivatives(Q);
  if (borders)
    borders->apply_derivatives(x);
  if (std::any_of(x.begin(), x.end(), [](const Vector &sum) { return sum.norm() != 0; }))
    x = factorization.solve(std::move(x));
  ++n_steps;
  for (Vector &one : x)
  {
    one.scale(-1);
    if (n_steps <= telling_steps)
      growth = std::max(growth, variant->length_of(one));
  }

  for (SmallVector &column :
       extend(std::move(x), borders ? borders->next() : std::vector<Vector>(), 0))
    result.H.append(std::move(column));
}

std::vector<SmallVector> Arnoldi::extend(std::vector<Vector> x, std::vector<Vector> xi,
                                         double negligible)
{
  std::vector<Blocks> vectors = Q.shift(variant->store(std::move(x)));
  std::vector<Blocks> tails =
      borders ? borders->basis().shift(std::move(xi)) : std::vector<Blocks>(vectors.size());
  std::vector<SmallVector> columns;
  for (std::size_t k = 0; k < vectors.size(); ++k)
  {
    variant->compress(vectors[k]);
    auto [column, beta] = orthogonalize(vectors[k], tails[k]);
    column.emplace_back(beta);
    if (!is_finite(column))
      break;
    if (std::isnormal(beta) && beta > negligible * norm(column))
    {
      Q.append(std::move(vectors[k]), beta);
      if (borders)
        borders->basis().append(std::move(tails[k]), beta);
    }
    columns.push_back(std::move(column));
  }
  result.first_blocks = variant->first_blocks(Q);
  return columns;
}

Orthogonalization Arnoldi::orthogonalize(Blocks &x, Blocks &xi) const
{
  return gram_schmidt(
      [&]
      {
        SmallVector sums(Q.size() + 1);
        Q.add_local_products(x, sums);
        if (borders)
          borders->basis().add_local_products(xi, sums);
        system.communicator().sum(sums);
        return sums;
      },
      [&](const SmallVector &y)
      {
        Q.add_combination(y, x);
        if (borders)
          borders->basis().add_combination(y, xi);
      });
}

void Arnoldi::check_clearance(double clearance) const
{
  if (growth * clearance > 1)
    throw UnusablePoint::singular_matrix();
}

std::size_t Arnoldi::local_memory() const
{
  return Q.local_memory() + variant->local_memory();
}

SmallVector ArnoldiRelation::first_block(const SmallVector &y) const
{
  if (!first_blocks.coordinates)
    return y;

  SmallVector coordinates(first_blocks.basis->size());
  for (std::size_t k = 0; k < y.size(); ++k)
  {
    const SmallVector &block = (*first_blocks.coordinates)[k];
    for (std::size_t i = 0; i < block.size(); ++i)
      coordinates[i] += block[i] * y[k];
  }
  return coordinates;
}
} // namespace infgmres
