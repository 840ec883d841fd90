#pragma once

#include "solver/piecewise_solution.h"

namespace infgmres
{
/// The result of a sweep as it fills up. An answer that is settled stays as it is.
class Ledger
{
public:
  explicit Ledger(const std::shared_ptr<const Task> &task);

  /// The indices of the values, without those that repeat an earlier one.
  std::vector<std::size_t> distinct_values() const;

  bool is_settled(std::size_t index, std::size_t source) const
  {
    return settled[place(index, source)];
  }
  bool is_settled(std::size_t index) const;
  const Answer &answer(std::size_t index, std::size_t source) const
  {
    return result.answers[place(index, source)];
  }
  std::size_t n_settled() const { return settled_count; }

  /// @p origin is a piece, or the x of a direct solve if that is to be kept.
  template <typename Origin>
  void settle(std::size_t index, std::size_t source, const Answer &answer, Origin origin)
  {
    solution->assign(source, answer, std::move(origin));
    result.answers[place(index, source)] = answer;
    settled_count += is_settled(index, source) ? 0 : 1;
    settled[place(index, source)] = true;
  }

  /// Settle the sources that are still open at this value, by a factorization of its own.
  void settle_directly(std::size_t index);

  /// Settle all that is still open as not converged, with this @p advice.
  void give_up(const std::string &advice);

  /// The result, with the answers for repeated values filled in.
  SweepResult finish();

  /// For what is not an answer.
  SweepResult result;

private:
  std::size_t place(std::size_t index, std::size_t source) const
  {
    return index * task.n_sources() + source;
  }

  const Task &task;
  std::shared_ptr<PiecewiseSolution> solution;
  /// For each value, the first that is equal to it.
  std::vector<std::size_t> originals;
  std::vector<bool> settled;
  std::size_t settled_count = 0;
  std::vector<bool> is_wanted;
  double kept_bytes = 0;
};
} // namespace infgmres
