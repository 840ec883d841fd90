#pragma once

#include "solver/reduced_solution.h"
#include "solver/task.h"

#include <set>

namespace infgmres
{
/// x(mu) = Z y(mu) for each source.
class ReducedSolutions : public ParametricSolution
{
public:
  explicit ReducedSolutions(const Epetra_Map &rows) : rows(rows) {}

  /// Add the next source. Where its @p answers say that x = 0, evaluate() says so too.
  void add(std::shared_ptr<const ReducedSolution> solution, const std::vector<Answer> &answers);

  Epetra_MultiVector evaluate(Complex mu, std::size_t source) const override;

private:
  struct OneSource
  {
    std::shared_ptr<const ReducedSolution> solution;
    std::set<std::pair<double, double>> zeros;
  };

  Epetra_Map rows;
  std::vector<OneSource> sources;
};
} // namespace infgmres
