#include "solver/solutions/piecewise_solution.h"

#include "solver/direct.h"
#include "solver/solutions/moments.h"

#include <algorithm>

namespace infgmres
{
PiecewiseSolution::PiecewiseSolution(std::shared_ptr<const SweepProblem> problem)
    : problem(std::move(problem)), origins(this->problem->n_sources())
{
}

void PiecewiseSolution::assign(std::size_t source, const Answer &answer, const Origin &origin)
{
  origins[source][{answer.mu.real(), answer.mu.imag()}] =
      answer.norm == 0 ? std::nullopt : std::optional(origin);
  if (!origin.piece)
    return;

  const auto found =
      std::find_if(shared_bases.rbegin(), shared_bases.rend(),
                   [&](const SharedBasis &one) {
                     return one.pieces.front()->basis_identity() == origin.piece->basis_identity();
                   });
  auto &[pieces, values] = found == shared_bases.rend() ? shared_bases.emplace_back() : *found;
  if (std::find(pieces.begin(), pieces.end(), origin.piece) == pieces.end())
    pieces.push_back(origin.piece);
  if (values.empty() || values.back() != answer.mu)
    values.push_back(answer.mu);
}

std::optional<PiecewiseSolution::Origin> PiecewiseSolution::origin_of(Complex mu,
                                                                      std::size_t source) const
{
  const auto &own = origins.at(source);
  if (const auto found = own.find({mu.real(), mu.imag()}); found != own.end())
    return found->second;

  Origin nearest;
  double least = std::numeric_limits<double>::infinity();
  for (const auto &[key, origin] : own)
    if (const double distance = std::abs(Complex(key.first, key.second) - mu);
        origin && origin->piece && distance < least)
    {
      least = distance;
      nearest.piece = origin->piece;
    }
  return nearest;
}

void PiecewiseSolution::turn_to(const Piece &piece) const
{
  if (in_use && in_use->basis_identity() != piece->basis_identity())
    in_use->set_aside();
  in_use = piece;
}

Vector PiecewiseSolution::vector_at(Complex mu, std::size_t source) const
{
  const std::optional<Origin> origin = origin_of(mu, source);
  if (!origin)
    return Vector(problem->system.rows());
  if (origin->x)
    return *origin->x;
  if (origin->piece)
  {
    turn_to(origin->piece);
    return origin->piece->evaluate(mu, source);
  }
  if (latest_direct.empty() || latest_mu != mu)
  {
    latest_direct.clear();
    for (DirectSolution &solution : solve_directly(*problem, mu))
      latest_direct.push_back(std::move(solution.x));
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
  Moments moments(problem->system.rows());
  std::map<Piece, std::vector<Complex>> groups;
  for (const Complex mu : values)
    if (const std::optional<Origin> origin = origin_of(mu, source); origin && origin->piece)
      groups[origin->piece].push_back(mu);
    else
      moments.add(vector_at(mu, source));

  for (const SharedBasis &basis : shared_bases)
    for (const Piece &piece : basis.pieces)
      if (groups.count(piece) > 0)
      {
        turn_to(piece);
        moments.add(*piece, source, groups[piece]);
      }
  return moments.columns();
}

std::vector<Complex> PiecewiseSolution::direct_values(std::size_t source) const
{
  std::vector<Complex> values;
  for (const auto &[key, origin] : origins.at(source))
    if (origin && !origin->piece)
      values.emplace_back(key.first, key.second);
  return values;
}
} // namespace infgmres
