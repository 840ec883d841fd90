#include "solver/task.h"

#include "algebra/sparse.h"
#include "base/machine.h"

namespace infgmres
{
Task::Task(const SplitForm &form, std::vector<Complex> values, SweepOptions options)
    : system(form), values(std::move(values)), options(std::move(options)),
      memory_budget(this->options.basis_memory.value_or(total_memory(system.communicator()) / 4))
{
}

Factorization &Task::factorization() const
{
  if (!factors)
    factors = std::make_unique<Factorization>(system, options.inner_solver == InnerSolver::iterative
                                                          ? std::optional(options.tolerance / 100)
                                                          : std::nullopt);
  return *factors;
}

std::size_t Task::n_outputs() const
{
  return options.output_matrix ? options.output_matrix->NumGlobalCols() : 0;
}

void Task::say(const std::string &message) const
{
  if (options.on_message)
    options.on_message(message);
}

void Task::show_progress(const std::string &state) const
{
  if (options.on_progress)
    options.on_progress(state);
}

Answer Task::no_answer(Complex mu) const
{
  return {mu, 1, Status::not_converged, 0, SmallVector(n_outputs())};
}

Answer Task::judge(Complex mu, std::size_t source, const Vector &x) const
{
  const SmallVector f = function_values(system.terms(), mu);
  const SmallVector h = function_values(system.sources()[source], mu);
  Answer answer = no_answer(mu);
  if (!is_finite(f) || !is_finite(h))
    return answer;

  const Vector b = system.right_hand_side(source, h);
  const double b_norm = b.norm();
  const double r_norm = system.residual(f, x, b).norm();
  answer.residual = r_norm == 0 ? 0 : r_norm / b_norm;
  if (!std::isfinite(answer.residual))
    answer.residual = std::numeric_limits<double>::max();
  if (answer.residual <= options.tolerance)
    answer.status = Status::converged;
  else if (answer.residual < largest_rounding_residual &&
           r_norm <= rounding_factor * system.residual_scale(f, x, b))
    answer.status = Status::rounding_limit;

  answer.norm = x.norm();
  if (options.output_matrix)
    answer.outputs = multiply_transposed(*options.output_matrix, x).gather();
  return answer;
}

} // namespace infgmres
