#include "solver/arnoldi.h"

#include <algorithm>
#include <utility>

namespace infgmres
{
Arnoldi::Arnoldi(const System &system, std::size_t source, const ExpansionPoint &point,
                 const Expansion &expansion, Factorization &factorization,
                 std::unique_ptr<Variant> variant)
    : system(system), factorization(factorization), variant(std::move(variant)), Q(expansion)
{
  iterate.point = point;
  const SplitForm::Source &b = system.sources()[source];
  SmallVector h = function_values(b, point.center);
  if (b.size() == 1)
  {
    iterate.factor = b[0].function;
    h = {1};
  }
  else if (std::any_of(b.begin(), b.end(),
                       [](const auto &term) { return term.function.depends_on_mu(); }))
    border.emplace(system, source, point, factorization);

  first_right_hand_side = system.right_hand_side(source, h);
}

void Arnoldi::step(const std::vector<Arnoldi *> &processes)
{
  std::vector<Vector> vectors;
  vectors.reserve(processes.size());
  for (Arnoldi *process : processes)
    vectors.push_back(process->next_right_hand_side());
  if (std::any_of(vectors.begin(), vectors.end(), [](const Vector &v) { return v.norm() != 0; }))
    vectors = processes.front()->factorization.solve(std::move(vectors));

  for (std::size_t k = 0; k < processes.size(); ++k)
    if (processes[k]->Q.n_blocks() == 0)
      processes[k]->start(std::move(vectors[k]));
    else
      processes[k]->extend(std::move(vectors[k]));
}

Vector Arnoldi::next_right_hand_side()
{
  if (first_right_hand_side)
    return *std::exchange(first_right_hand_side, std::nullopt);
  Vector sum = variant->apply_derivatives(Q);
  sum.scale(-1);
  if (border)
    sum.add(1, border->apply_derivatives());
  return sum;
}

void Arnoldi::start(Vector x)
{
  const double length = std::hypot(x.norm(), border ? border->blocks().block(0).norm() : 0);
  if (!std::isfinite(length))
    throw UnusablePoint{"the solution is not finite", false};
  exhausted = !std::isnormal(length);
  iterate.start_length = length;
  variant->shift(Q, std::move(x));
  finish_vector(exhausted ? 1 : length);
}

void Arnoldi::extend(Vector x)
{
  largest_growth = std::max(largest_growth, x.norm());

  variant->shift(Q, std::move(x));
  if (border)
    border->shift();

  auto [column, beta] = orthogonalize();
  column.emplace_back(beta);
  exhausted = !is_finite(column) || !std::isnormal(beta);
  if (is_finite(column))
    iterate.H.append(std::move(column));
  if (!exhausted)
    finish_vector(beta);
}

Orthogonalization Arnoldi::orthogonalize()
{
  return gram_schmidt(
      [&]
      {
        SmallVector sums(iterate.H.n_columns() + 2);
        Q.add_local_products(sums);
        if (border)
          border->blocks().add_local_products(sums);
        system.communicator().sum(sums);
        return sums;
      },
      [&](const SmallVector &y)
      {
        Q.add_combination(y);
        if (border)
          border->blocks().add_combination(y);
      });
}

void Arnoldi::finish_vector(double length)
{
  Q.finish(length);
  if (border)
    border->blocks().finish(length);
  iterate.first_blocks = variant->first_blocks(Q);
}

std::size_t Arnoldi::local_memory() const
{
  return Q.local_memory() + variant->local_memory();
}
} // namespace infgmres
