#include "solver/piecewise_solution.h"

#include "solver/direct.h"
#include "solver/moments.h"

#include <algorithm>

namespace infgmres
{
PiecewiseSolution::PiecewiseSolution(std::shared_ptr<const Task> task)
    : task(std::move(task)), sources(this->task->n_sources())
{
}

void PiecewiseSolution::assign(std::size_t source, const Answer &answer, const Piece &piece)
{
  OneSource &one = sources[source];
  one.origins[{answer.mu.real(), answer.mu.imag()}] = {answer.norm == 0, piece, nullptr};
  if (std::find(one.pieces.rbegin(), one.pieces.rend(), piece) == one.pieces.rend())
    one.pieces.push_back(piece);
}

void PiecewiseSolution::assign(std::size_t source, const Answer &answer, std::optional<Vector> x)
{
  sources[source].origins[{answer.mu.real(), answer.mu.imag()}] = {
      answer.norm == 0, nullptr, x ? std::make_shared<Vector>(std::move(*x)) : nullptr};
}

PiecewiseSolution::Origin PiecewiseSolution::origin_of(Complex mu, std::size_t source) const
{
  const auto &origins = sources.at(source).origins;
  if (const auto found = origins.find({mu.real(), mu.imag()}); found != origins.end())
    return found->second;

  Origin nearest;
  double least = std::numeric_limits<double>::infinity();
  for (const auto &[key, origin] : origins)
    if (const double distance = std::abs(Complex(key.first, key.second) - mu);
        origin.piece && distance < least)
    {
      least = distance;
      nearest.piece = origin.piece;
    }
  return nearest;
}

void PiecewiseSolution::turn_to(std::size_t source, const Piece &piece) const
{
  Piece &in_use = sources[source].in_use;
  if (in_use && in_use->basis_identity() != piece->basis_identity())
    in_use->set_aside();
  in_use = piece;
}

Vector PiecewiseSolution::vector_at(Complex mu, std::size_t source) const
{
  const auto [is_zero, piece, x] = origin_of(mu, source);
  if (is_zero)
    return Vector(task->system.rows());
  if (x)
    return *x;
  if (piece)
  {
    turn_to(source, piece);
    return piece->evaluate(mu);
  }
  if (latest_direct.empty() || latest_mu != mu)
  {
    latest_direct = solve_directly(*task, mu).x;
    latest_mu = mu;
  }
  return latest_direct[source];
}

Epetra_MultiVector PiecewiseSolution::evaluate(Complex mu, std::size_t source) const
{
  Vector x = vector_at(mu, source);
  x.make_complex();
  return x.trilinos();
}

Epetra_MultiVector PiecewiseSolution::mean_and_deviation(const std::vector<Complex> &values,
                                                         std::size_t source) const
{
  Moments moments(task->system.rows());
  std::map<Piece, std::vector<Complex>> groups;
  for (const Complex mu : values)
    if (const Origin origin = origin_of(mu, source); origin.piece && !origin.is_zero)
      groups[origin.piece].push_back(mu);
    else
      moments.add(vector_at(mu, source));

  for (const Piece &piece : pieces(source))
    if (groups.count(piece) > 0)
    {
      turn_to(source, piece);
      moments.add(*piece, groups[piece]);
    }
  return moments.columns();
}

std::vector<Complex> PiecewiseSolution::direct_values(std::size_t source) const
{
  std::vector<Complex> values;
  for (const auto &[key, origin] : sources.at(source).origins)
    if (!origin.piece && !origin.is_zero)
      values.emplace_back(key.first, key.second);
  return values;
}
} // namespace infgmres
