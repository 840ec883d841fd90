#include "base/text.h"
#include "solver/methods.h"

#include <algorithm>
#include <map>

namespace infgmres
{
namespace
{
/// x(mu) from its own factorization. Some are remembered; the others are solved again on demand.
class DirectSolution : public ParametricSolution
{
public:
  explicit DirectSolution(const std::shared_ptr<const Task> &task)
      : task(task), factorization(task->system)
  {
  }

  struct Solved
  {
    std::vector<Vector> x;
    std::vector<Answer> answers;
  };

  /// The solutions for all sources.
  Solved solve(Complex mu) const
  {
    const System &system = task->system;
    const SmallVector f = function_values(system.terms(), mu);
    Solved result{std::vector<Vector>(task->n_sources(), Vector(system.rows())),
                  std::vector<Answer>(task->n_sources(), task->no_answer(mu))};
    if (!factorization.factorize(f))
      return result;

    std::vector<Vector> b;
    for (std::size_t s = 0; s < task->n_sources(); ++s)
      b.push_back(system.right_hand_side(s, function_values(system.sources()[s], mu)));
    std::vector<Vector> x = factorization.solve(b);

    for (std::size_t s = 0; s < task->n_sources(); ++s)
      if (std::isfinite(x[s].norm()))
      {
        result.answers[s] = refine(mu, s, f, b[s], x[s]);
        result.x[s] = std::move(x[s]);
      }
    return result;
  }

  void remember(Complex mu, std::vector<Vector> x)
  {
    constexpr double bytes_per_rank = 1e9;
    const Epetra_Map &rows = task->system.rows();
    const double bytes_each =
        16.0 * static_cast<double>(x.size()) * rows.NumGlobalElements() / rows.Comm().NumProc();
    if (static_cast<double>(remembered.size()) * bytes_each < bytes_per_rank)
      remembered.emplace(key(mu), std::move(x));
  }

  Epetra_MultiVector evaluate(Complex mu, std::size_t source) const override
  {
    if (const auto found = remembered.find(key(mu)); found != remembered.end())
      return real_and_imaginary_parts(found->second.at(source));
    if (latest.empty() || latest_mu != mu)
    {
      latest = solve(mu).x;
      latest_mu = mu;
    }
    return real_and_imaginary_parts(latest.at(source));
  }

  const Factorization &factors() const { return factorization; }

private:
  static std::pair<double, double> key(Complex mu) { return {mu.real(), mu.imag()}; }

  /// Iterative refinement, while @p x misses the tolerance and each step halves its residual.
  Answer refine(Complex mu, std::size_t source, const SmallVector &f, const Vector &b,
                Vector &x) const
  {
    Answer answer = task->judge(mu, source, x);
    for (int step = 0; step < 3 && answer.status != Status::converged; ++step)
    {
      Vector better = factorization.solve(task->system.residual(f, x, b));
      better.add(1, x);
      const Answer candidate = task->judge(mu, source, better);
      if (!(candidate.residual < 0.5 * answer.residual))
        break;
      answer = candidate;
      x = std::move(better);
    }
    return answer;
  }

  std::shared_ptr<const Task> task;
  mutable Factorization factorization;
  std::map<std::pair<double, double>, std::vector<Vector>> remembered;
  mutable Complex latest_mu;
  mutable std::vector<Vector> latest;
};
} // namespace

SweepResult solve_directly(const std::shared_ptr<const Task> &task)
{
  const std::size_t n_values = task->values.size();
  std::vector<bool> is_wanted(n_values);
  for (const std::size_t index : task->options.wanted_values)
    is_wanted.at(index) = true;

  task->say("Factorizing A(mu) for " + count_of(n_values, "value"));
  const auto solution = std::make_shared<DirectSolution>(task);
  SweepResult result;
  for (std::size_t index = 0; index < n_values; ++index)
  {
    auto [x, answers] = solution->solve(task->values[index]);
    result.answers.insert(result.answers.end(), answers.begin(), answers.end());
    if (is_wanted[index])
      solution->remember(task->values[index], std::move(x));
    task->show_progress("value " + std::to_string(index + 1) + " of " + std::to_string(n_values));
  }

  result.solution = solution;
  record_work(solution->factors(), result.statistics);
  if (std::any_of(result.answers.begin(), result.answers.end(),
                  [](const Answer &answer) { return answer.status == Status::not_converged; }))
    result.advice.emplace_back(
        "A(mu) is singular there, or nearly so, or a function of mu is not finite. Move these "
        "values a little, add damping, or check that the boundary conditions fix the solution.");
  return result;
}
} // namespace infgmres
