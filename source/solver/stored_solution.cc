#include "solver/stored_solution.h"

#include "solver/confirmation.h"
#include "solver/ledger.h"
#include "solver/projection.h"

#include <algorithm>
#include <set>

namespace infgmres
{
namespace
{
Basis orthonormalized(const Basis &columns)
{
  Basis result(columns.map());
  for (std::size_t k = 0; k < columns.size(); ++k)
    result.absorb(columns.column(k));
  return result;
}

/// Tries each basis on the values that those before it have not solved, and keeps the best answers.
class Evaluator : public SolutionSink
{
public:
  explicit Evaluator(const std::shared_ptr<const Task> &task)
      : task(*task), ledger(task), distinct(ledger.distinct_values())
  {
    for (std::size_t source = 0; source < task->n_sources(); ++source)
      direct_spans.emplace_back(task->system.rows());
  }

  void add_basis(std::size_t source, const Basis &basis,
                 const std::vector<std::size_t> &sizes) override
  {
    const auto projection = std::make_shared<Projection>(task.system, source);
    for (std::size_t k = 0; k < basis.size(); ++k)
      projection->basis().get()->append(basis.column(k));
    GalerkinSolution trial(projection);
    Estimator estimator(task, source, trial);
    estimator.catch_up(false, [&](const Vector &z, const std::vector<Vector> &products)
                       { projection->extend(z, products); });

    // The whole basis is nearly always best, but only the smaller ones are known to have worked.
    std::set<std::size_t, std::greater<>> largest_first(sizes.begin(), sizes.end());
    largest_first.insert(basis.size());
    for (const std::size_t size : largest_first)
    {
      trial.limit_to(size);
      try_on(source, std::make_shared<GalerkinSolution>(projection, size), estimator);
    }

    ledger.result.statistics.basis_size += basis.size();
    bytes += task.system.communicator().sum(static_cast<double>(basis.local_memory()));
    if (bytes > task.memory_budget)
      projection->basis().swap_out();
  }

  void add_vector(std::size_t source, Complex mu, const Vector &x) override
  {
    constexpr std::size_t largest_span = 200;
    if (direct_spans[source].size() < largest_span)
      direct_spans[source].absorb(x);
    for (const std::size_t index : distinct)
      if (task.values[index] == mu)
        offer(index, source, task.judge(mu, source, x), std::optional(x));
  }

  SweepResult finish()
  {
    // Even an empty basis answers b = 0, and gives every other value a row.
    for (std::size_t source = 0; source < task.n_sources(); ++source)
      add_basis(source, direct_spans[source], {});
    SweepResult result = ledger.finish();
    if (std::any_of(result.answers.begin(), result.answers.end(),
                    [](const Answer &answer) { return answer.status == Status::not_converged; }))
      result.advice = {"The saved basis does not reach the tolerance at these values. Solve them "
                       "in a new sweep, and save its basis."};
    result.statistics.seconds = task.stopwatch.seconds();
    return result;
  }

private:
  void try_on(std::size_t source, const PiecewiseSolution::Piece &piece, Estimator &estimator)
  {
    std::vector<std::size_t> open;
    std::copy_if(distinct.begin(), distinct.end(), std::back_inserter(open),
                 [&](std::size_t index)
                 { return ledger.answer(index, source).status != Status::converged; });
    std::vector<Estimate> estimates = estimator(open, false);
    const auto is_in_doubt = [&](const Estimate &one)
    {
      return one.answer.residual > sketch_margin * task.options.tolerance &&
             one.answer.residual * sketch_margin < largest_rounding_residual;
    };
    if (std::any_of(estimates.begin(), estimates.end(), is_in_doubt))
      estimates = estimator(open, true);

    const std::vector<Answer> answers = confirm(task, source, *piece, estimates);
    for (std::size_t k = 0; k < open.size(); ++k)
      offer(open[k], source, answers[k], piece);
  }

  template <typename Origin>
  void offer(std::size_t index, std::size_t source, const Answer &answer, Origin origin)
  {
    const Answer &held = ledger.answer(index, source);
    if (!ledger.is_settled(index, source) ||
        std::pair(answer.status, answer.residual) < std::pair(held.status, held.residual))
      ledger.settle(index, source, answer, std::move(origin));
  }

  const Task &task;
  Ledger ledger;
  std::vector<std::size_t> distinct;
  std::vector<Basis> direct_spans;
  double bytes = 0;
};
} // namespace

void store(const ParametricSolution &solution, std::size_t n_sources, SolutionSink &sink)
{
  const auto &whole = dynamic_cast<const PiecewiseSolution &>(solution);
  for (std::size_t source = 0; source < n_sources; ++source)
  {
    // Pieces on the same basis follow each other.
    const std::vector<PiecewiseSolution::Piece> &pieces = whole.pieces(source);
    for (auto next = pieces.begin(); next != pieces.end();)
    {
      const PiecewiseSolution::Piece piece = *next;
      std::vector<std::size_t> sizes;
      for (; next != pieces.end() && (*next)->basis_identity() == piece->basis_identity(); ++next)
        sizes.push_back((*next)->size());
      whole.turn_to(source, piece);
      if (piece->basis_is_orthonormal())
        sink.add_basis(source, piece->basis(), sizes);
      else
        sink.add_basis(source, orthonormalized(piece->basis()), {});
    }
    for (const Complex mu : whole.direct_values(source))
      sink.add_vector(source, mu, whole.vector_at(mu, source));
  }
}

SweepResult evaluate_stored(const SplitForm &form, const std::vector<Complex> &values,
                            const SweepOptions &options,
                            const std::function<void(SolutionSink &)> &load)
{
  Evaluator evaluator(std::make_shared<const Task>(form, values, options));
  load(evaluator);
  return evaluator.finish();
}
} // namespace infgmres
