#include "solver/reduced_solutions.h"

namespace infgmres
{
void ReducedSolutions::add(std::shared_ptr<const ReducedSolution> solution,
                           const std::vector<Answer> &answers)
{
  OneSource &source = sources.emplace_back();
  source.solution = std::move(solution);
  for (const Answer &answer : answers)
    if (answer.norm == 0)
      source.zeros.emplace(answer.mu.real(), answer.mu.imag());
}

Epetra_MultiVector ReducedSolutions::evaluate(Complex mu, std::size_t source) const
{
  const auto &[solution, zeros] = sources.at(source);
  if (!solution || zeros.count({mu.real(), mu.imag()}) > 0)
    return {rows, 2};
  return real_and_imaginary_parts(solution->basis().combination(solution->coordinates(mu)));
}
} // namespace infgmres
