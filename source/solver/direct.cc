#include "solver/direct.h"

namespace infgmres
{
namespace
{
/// Iterative refinement, while @p x misses the tolerance and each step halves its residual.
Answer refine(const Task &task, Complex mu, std::size_t source, const SmallVector &f,
              const Vector &b, Vector &x)
{
  Answer answer = task.judge(mu, source, x);
  for (int step = 0; step < 3 && answer.status != Status::converged; ++step)
  {
    Vector better = task.factorization().solve(task.system.residual(f, x, b));
    better.add(1, x);
    const Answer candidate = task.judge(mu, source, better);
    if (!(candidate.residual < 0.5 * answer.residual))
      break;
    answer = candidate;
    x = std::move(better);
  }
  return answer;
}
} // namespace

DirectSolutions solve_directly(const Task &task, Complex mu)
{
  const System &system = task.system;
  const SmallVector f = function_values(system.terms(), mu);
  DirectSolutions result{std::vector<Vector>(task.n_sources(), Vector(system.rows())),
                         std::vector<Answer>(task.n_sources(), task.no_answer(mu))};
  if (!task.factorization().factorize(f))
    return result;

  std::vector<Vector> b;
  for (std::size_t s = 0; s < task.n_sources(); ++s)
    b.push_back(system.right_hand_side(s, function_values(system.sources()[s], mu)));
  std::vector<Vector> x = task.factorization().solve(b);
  for (std::size_t s = 0; s < task.n_sources(); ++s)
    if (std::isfinite(x[s].norm()))
    {
      result.answers[s] = refine(task, mu, s, f, b[s], x[s]);
      result.x[s] = std::move(x[s]);
    }
  return result;
}
} // namespace infgmres
