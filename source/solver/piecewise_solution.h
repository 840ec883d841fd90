#pragma once

#include "solver/reduced_solution.h"
#include "solver/task.h"

#include <map>

namespace infgmres
{
/// x(mu) for a whole sweep. For each value and source, it knows where the answer came from.
class PiecewiseSolution : public ParametricSolution
{
public:
  using Piece = std::shared_ptr<const ReducedSolution>;

  explicit PiecewiseSolution(std::shared_ptr<const Task> task);

  /// @p answer came from @p piece.
  void assign(std::size_t source, const Answer &answer, const Piece &piece);

  /// It came from a direct solve. If @p x is not given, it is solved for again on demand.
  void assign(std::size_t source, const Answer &answer, std::optional<Vector> x);

  /// A value that is not in the sweep goes to the piece of the nearest that is.
  Epetra_MultiVector evaluate(Complex mu, std::size_t source) const override;

  Epetra_MultiVector mean_and_deviation(const std::vector<Complex> &values,
                                        std::size_t source) const override;

  /// What evaluate() returns, but real if it can be.
  Vector vector_at(Complex mu, std::size_t source) const;

  /// In the order in which they were first assigned.
  const std::vector<Piece> &pieces(std::size_t source) const { return sources.at(source).pieces; }

  /// The values whose x came from a direct solve and is not zero.
  std::vector<Complex> direct_values(std::size_t source) const;

  /// Call before using the basis of @p piece, so that the one used before can leave the memory.
  void turn_to(std::size_t source, const Piece &piece) const;

private:
  struct Origin
  {
    bool is_zero = false;
    Piece piece;
    std::shared_ptr<const Vector> x;
  };

  struct OneSource
  {
    std::map<std::pair<double, double>, Origin> origins;
    std::vector<Piece> pieces;
    mutable Piece in_use;
  };

  Origin origin_of(Complex mu, std::size_t source) const;

  std::shared_ptr<const Task> task;
  std::vector<OneSource> sources;
  mutable Complex latest_mu;
  mutable std::vector<Vector> latest_direct;
};
} // namespace infgmres
