#include "solver/accuracy/estimator.h"

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"
#include "base/spread.h"
#include "solver/problem/direct.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// So many columns make a matrix product efficient.
constexpr std::size_t batch_width = 16;
} // namespace

Estimator::Estimator(Workspace &work, const ReducedSolution &solution, Projection *projection)
    : work(work), solution(solution), projection(projection), outputs(problem),
      has_true_rounding_levels(problem.options.error_tolerance.has_value())
{
  const Weights unit_sizes = solution.basis().weights() ? solution.scaling().columns : nullptr;
  for (const auto &norm : work.residual_norms(solution.scaling()))
    sketches.emplace_back(problem.system, solution.sources(), norm, unit_sizes);
}

void Estimator::calibrate(const SweepPoint &point, const SmallVector &f, const Vector &b,
                          const Vector &x)
{
  if (problem.options.error_tolerance && x.norm() > 0)
    calibrations.push_back(
        {rounding_error_in(work, point, f, solution.sources().front(), b, x), x.norm() / b.norm()});
}

double Estimator::inherited_error(double gain) const
{
  // It acts like a change in A, which a resonance magnifies.
  double least = calibrations.empty() ? 0 : 1;
  for (const Calibration &one : calibrations)
    least = std::min(least, one.error * std::max(1.0, gain / one.gain));
  return least;
}

/// The products of so many vectors with the terms wait in memory together.
std::size_t Estimator::batch_size(bool are_real) const
{
  // The least number is what shares a reading of the matrices.
  constexpr double most_vectors = 8;
  constexpr double most_entries = 6e6;
  const double entries_per_vector = static_cast<double>(problem.system.terms().size() + 1) *
                                    problem.system.rows().NumGlobalElements();
  return static_cast<std::size_t>(
      std::clamp(std::ceil(most_entries / entries_per_vector), are_real ? 4.0 : 2.0, most_vectors));
}

void Estimator::catch_up()
{
  const Basis &Z = solution.basis();
  while (n_columns < Z.size())
  {
    std::vector<Vector> columns;
    for (; n_columns < Z.size() && columns.size() < batch_size(Z.is_real()); ++n_columns)
      outputs.append(Z, columns.emplace_back(Z.column(n_columns)));
    const std::vector<std::vector<Vector>> products = problem.system.products(pointers_to(columns));
    for (ResidualSketches &one : sketches)
      one.append(products);

    const bool needs_gram = !solution.basis_is_orthonormal() || Z.weights();
    const std::vector<const Vector *> own =
        needs_gram ? pointers_to(columns) : std::vector<const Vector *>();
    if (projection != nullptr || needs_gram)
      for (SmallVector &column : projection != nullptr ? projection->extend(columns, products, own)
                                                       : Z.products(own, n_columns))
        gram.push_back(std::move(column));
  }
  while (has_true_rounding_levels && n_rounding_columns < Z.size())
  {
    std::vector<Vector> columns;
    while (n_rounding_columns < Z.size() && columns.size() < 2)
      columns.push_back(Z.column(n_rounding_columns++));
    for (ResidualSketches &one : sketches)
      one.append_for_rounding(columns);
  }
}

std::vector<CheckedAnswer> Estimator::operator()(const std::vector<SweepPoint> &values,
                                                 bool is_provisional,
                                                 const std::shared_ptr<const Excerpt> &excerpt)
{
  std::vector<CheckedAnswer> all = estimate_together(values, excerpt.get());
  const std::size_t n_sources = solution.sources().size();
  std::vector<std::size_t> doubtful;
  for (std::size_t k = 0; k < all.size() && !has_true_rounding_levels && !is_provisional; ++k)
    if ((doubtful.empty() || doubtful.back() != k / n_sources) && needs_true_rounding_level(all[k]))
      doubtful.push_back(k / n_sources);
  if (!doubtful.empty())
  {
    has_true_rounding_levels = true;
    std::vector<CheckedAnswer> again =
        estimate_together(entries_at(values, doubtful), excerpt.get());
    for (std::size_t k = 0; k < again.size(); ++k)
      all[doubtful[k / n_sources] * n_sources + k % n_sources] = std::move(again[k]);
  }
  for (CheckedAnswer &one : all)
  {
    one.excerpt = excerpt;
    work.accuracy.note_peaks(one);
  }
  return all;
}

/// Whether it makes a difference that the rounding levels of @p checked are only upper bounds.
bool Estimator::needs_true_rounding_level(const CheckedAnswer &checked) const
{
  CheckedAnswer without = checked;
  without.plain.rounding = without.scaled.rounding = without.sensitivity = 0;
  const Accuracy &accuracy = work.accuracy;
  return accuracy.status(without) != accuracy.status(checked) ||
         (accuracy.missing_digits(without, true) > 0 &&
          accuracy.missing_digits(checked, true) == 0);
}

std::vector<CheckedAnswer> Estimator::estimate_together(const std::vector<SweepPoint> &values,
                                                        const Excerpt *excerpt)
{
  catch_up();
  std::vector<ResidualSketches> restricted;
  if (excerpt == nullptr)
  {
    estimated += values.size();
    solution.prepare_for(values, problem.options.error_tolerance.has_value());
  }
  else
    for (const ResidualSketches &one : sketches)
      restricted.push_back(one.restricted_to(excerpt->columns()));
  const View view{excerpt, excerpt == nullptr ? sketches : restricted};

  const Communicator communicator = problem.system.communicator();
  const auto [first, end] = even_share(static_cast<int>(values.size()), communicator);
  const int n_together =
      static_cast<int>(std::max<std::size_t>(batch_width / solution.sources().size(), 1));
  std::vector<double> numbers;
  for (int start = first; start < end; start += n_together)
  {
    for (CheckedAnswer &one : estimate(
             {values.begin() + start, values.begin() + std::min(start + n_together, end)}, view))
      for_each_number(one, [&](double number) { numbers.push_back(number); });
    if (constexpr std::size_t many_values = 1000; values.size() > many_values && excerpt == nullptr)
      problem.show_progress("checking the residuals: " +
                            std::to_string(100L * (start - first) / (end - first)) + "%");
  }
  numbers = communicator.concatenate(numbers);

  std::vector<CheckedAnswer> all;
  all.reserve(values.size() * solution.sources().size());
  auto next = numbers.begin();
  for (const SweepPoint &point : values)
    for (const std::size_t source : solution.sources())
      for_each_number(all.emplace_back(problem.no_solution(point, source)),
                      [&](double &number) { number = *next++; });
  return all;
}

Coefficients Estimator::coefficients_at(const SweepPoint &point) const
{
  Coefficients at{function_values(problem.system.terms(), point), {}};
  for (const std::size_t source : solution.sources())
    at.h.push_back(function_values(problem.system.sources()[source], point));
  return at;
}

SmallMatrix Estimator::sketched_residuals(const SweepPoint &point, const SmallVector *ys,
                                          double length) const
{
  SmallMatrix Y(solution.size(), 0);
  while (Y.n_columns() < solution.sources().size())
    Y.append(*ys++);
  SmallMatrix residuals = sketches.back().differences({coefficients_at(point)}, Y);
  const double factor = length / norm(residuals.data());
  for (Complex &entry : residuals.data())
    entry = std::isnormal(factor) ? factor * entry : 0;
  return residuals;
}

std::vector<CheckedAnswer> Estimator::estimate(const std::vector<SweepPoint> &values,
                                               const View &view) const
{
  const System &system = problem.system;
  const std::vector<std::size_t> &sources = solution.sources();
  const bool wants_errors = problem.options.error_tolerance.has_value();
  std::vector<Coefficients> batch;
  std::vector<Trial> trials;
  SmallMatrix Y(view.excerpt != nullptr ? view.excerpt->columns().n_columns() : solution.size(), 0);
  std::vector<SmallVector> coordinates;
  std::vector<double> lengths;
  for (const SweepPoint &point : values)
  {
    const Coefficients &at = batch.emplace_back(coefficients_at(point));
    std::vector<double> load_sizes;
    for (std::size_t s = 0; s < sources.size(); ++s)
      load_sizes.push_back(sketches.back().load_size(s, at.h[s]));
    trials.push_back(view.excerpt != nullptr
                         ? view.excerpt->own_trial(point, load_sizes, wants_errors)
                         : solution.trial(point, load_sizes, wants_errors));
    for (std::size_t s = 0; s < sources.size(); ++s)
    {
      const SmallVector y = trials.back().coordinates.column(s);
      Y.append(y);
      lengths.push_back(basis_norm(coordinates.emplace_back(view.widened(y))));
    }
  }

  const std::vector<Residual> plain =
      view.sketches.front().residuals(batch, Y, lengths, problem.options.tolerance);
  const std::vector<Residual> scaled =
      sketches.size() == 1
          ? plain
          : view.sketches.back().residuals(batch, Y, lengths, work.accuracy.scaled_tolerance());

  const double root_n = std::sqrt(system.rows().NumGlobalElements());
  std::vector<CheckedAnswer> all;
  for (std::size_t v = 0; v < values.size(); ++v)
  {
    for (std::size_t s = 0; s < sources.size(); ++s)
    {
      const std::size_t k = all.size();
      CheckedAnswer &one = all.emplace_back(problem.no_solution(values[v], sources[s]));
      const bool is_defined = is_finite(batch[v].f) && is_finite(batch[v].h[s]);
      const bool has_no_load = sketches.front().load_size(s, batch[v].h[s]) == 0;
      if (is_defined && has_no_load)
        one.plain.size = one.scaled.size = 0;
      one.is_final = !is_defined || has_no_load;
      if (one.is_final || !std::isfinite(plain[k].size + scaled[k].size) || lengths[k] == 0)
        continue;

      one.answer = read_off(values[v], coordinates[k]);
      one.plain = plain[k];
      one.scaled = scaled[k];
      // Rounding errors that line up with one mode move it √n times as far as random ones.
      one.sensitivity = root_n * one.scaled.rounding *
                        (basis_norm(view.widened(trials[v].noise_response.column(s))) / lengths[k]);
    }
    if (wants_errors)
      estimate_errors(batch[v], trials[v], view, &all[v * sources.size()]);
  }
  return all;
}

/**
 * The difference d between x and an earlier iterate is about the error of that iterate, so it is
 * more than the error of x, if the steps between them gained anything. If they did not, ‖A d‖ is
 * smaller than the residual, and d is lengthened to match.
 */
void Estimator::estimate_errors(const Coefficients &coefficients, const Trial &trial,
                                const View &view, CheckedAnswer *checked) const
{
  // A residual that fell by more than this in a few steps has met an invariant subspace.
  constexpr double steepest_descent = 1e3;
  // A residual within this multiple of its rounding level is noise, which d does not stand for.
  constexpr double noise_share = 10;

  // The steps that are still to come can add up to several times the last few.
  constexpr double safety = 3;

  const double inherited =
      inherited_error(checked->answer.norm / sketches.front().load_size(0, coefficients.h.front()));
  std::vector<SmallMatrix> differences = trial.earlier;
  std::vector<SmallMatrix> images;
  for (SmallMatrix &D : differences)
  {
    add_multiple(-1, trial.coordinates, D);
    images.push_back(view.sketches.back().products({coefficients}, D));
  }

  for (std::size_t s = 0; s < solution.sources().size(); ++s)
  {
    CheckedAnswer &one = checked[s];
    if (one.answer.norm == 0)
      continue;
    const SmallVector y = view.widened(trial.coordinates.column(s));
    Answer noise = effect_of(one.answer.point(), view.widened(trial.noise_response.column(s)), y);
    scale(noise, one.scaled.rounding);
    noise.norm = std::max(noise.norm, inherited * one.answer.norm);
    const std::vector<double> summing_errors = outputs.rounding_errors(one.answer.point(), y);
    for (std::size_t o = 0; o < summing_errors.size(); ++o)
    {
      const double size =
          std::max(std::abs(noise.outputs[o]), inherited * std::abs(one.answer.outputs[o]));
      noise.outputs[o] =
          std::polar(std::hypot(size, summing_errors[o]), std::arg(noise.outputs[o]));
    }

    std::vector<Answer> changes;
    const double load_size = sketches.back().load_size(s, coefficients.h[s]);
    for (std::size_t e = 0; e < differences.size(); ++e)
    {
      const double image = column_norm(images[e], s) / load_size;
      const double unexplained = one.scaled.size - noise_share * one.scaled.rounding;
      if (image == 0 && unexplained <= 0)
        continue;
      scale(changes.emplace_back(
                effect_of(one.answer.point(), view.widened(differences[e].column(s)), y)),
            safety * std::max(unexplained / image,
                              std::min(1.0, steepest_descent * one.scaled.size / image)));
    }
    one.deviations = problem.deviations(one, noise, changes);
  }
}

Answer Estimator::read_off(const SweepPoint &point, const SmallVector &y) const
{
  Answer answer;
  answer.mu = point.mu;
  answer.parameters = point.parameters;
  answer.norm = plain_norm(y);
  answer.outputs = outputs.of(point, y);
  return answer;
}

Answer Estimator::effect_of(const SweepPoint &point, const SmallVector &change,
                            const SmallVector &y) const
{
  Answer answer;
  answer.norm = plain_norm(change);
  answer.outputs = outputs.change_in(point, y, change);
  return answer;
}

double Estimator::plain_norm(const SmallVector &y) const
{
  const double length = norm(y);
  if (gram.empty() || length == 0)
    return length;
  SmallVector unit = y;
  for (Complex &entry : unit)
    entry /= length;
  double square = 0;
  double diagonal = 0;
  for (std::size_t k = 0; k < y.size(); ++k)
  {
    Complex above = 0;
    for (std::size_t i = 0; i < k; ++i)
      above += std::conj(unit[i]) * gram[k][i];
    square += 2 * (above * unit[k]).real();
    diagonal += gram[k][k].real() * std::norm(unit[k]);
  }
  // A norm of 0 would stand for x = 0, so cancellation stops at the rounding level.
  return length *
         std::sqrt(std::max(square + diagonal, std::numeric_limits<double>::epsilon() * diagonal));
}

double Estimator::basis_norm(const SmallVector &y) const
{
  return solution.basis_is_orthonormal() ? norm(y) : plain_norm(y);
}

CheckedAnswer Estimator::at_worst(CheckedAnswer checked) const
{
  // The sketch does not see the rounding errors in forming Z y.
  for (Residual *residual : {&checked.plain, &checked.scaled})
    *residual = {std::hypot(doubt * residual->size, residual->rounding),
                 sketch_margin * residual->rounding};
  return checked;
}

bool Estimator::is_certain(CheckedAnswer checked) const
{
  const Status worst = work.accuracy.status(at_worst(checked));
  checked.plain.size /= doubt;
  checked.scaled.size /= doubt;
  return work.accuracy.status(checked) == worst;
}

void Estimator::confirm(std::vector<CheckedAnswer *> estimates)
{
  constexpr int checks_per_status = 2;

  std::stable_sort(estimates.begin(), estimates.end(),
                   [](const CheckedAnswer *a, const CheckedAnswer *b)
                   { return a->plain.size > b->plain.size; });
  std::array<int, 3> checks_made{};
  // Those for the doubts of rounding may take a hundredth of a nominal second.
  double n_spare = 0.01 / (product_seconds(problem.system, 2) +
                           solution.basis().memory() / sizeof(double) * per_number);
  std::vector<CheckedAnswer *> waiting;
  for (CheckedAnswer *one : estimates)
  {
    const auto status = static_cast<std::size_t>(work.accuracy.status(*one));
    // None is passed over before the doubt is up to date.
    if (waiting.size() == batch_size(false) || n_spare < 1 ||
        (checks_made[status] >= checks_per_status && is_certain(*one)))
      recompute(std::exchange(waiting, {}));
    if (one->answer.norm == 0 || (is_certain(*one) && checks_made[status]++ >= checks_per_status))
      continue;
    if (const CheckedAnswer worst = at_worst(*one);
        !is_certain(*one) &&
        (one->plain.size < one->plain.rounding ||
         work.accuracy.status(*one) == Status::rounding_limit) &&
        work.accuracy.status(worst) == Status::rounding_limit && --n_spare < 0)
    {
      one->plain.size = worst.plain.size;
      one->scaled.size = worst.scaled.size;
      continue;
    }
    waiting.push_back(one);
  }
  recompute(waiting);
}

void Estimator::recompute(const std::vector<CheckedAnswer *> &estimates)
{
  // Beyond the worst ratio of true to sketched residuals that has been seen.
  constexpr double doubt_margin = 1.2;
  // A residual this far below the tolerance says nothing about those near it.
  constexpr double irrelevant_share = 0.01;
  if (estimates.empty())
    return;

  std::vector<SmallVector> ys;
  for (const CheckedAnswer *one : estimates)
    ys.push_back((one->excerpt ? *one->excerpt : solution)
                     .agreed_coordinates(one->answer.point(), one->source));
  const std::vector<Vector> xs = solution.basis().combinations(ys);
  const std::vector<std::vector<Vector>> products = problem.system.products(pointers_to(xs));
  for (std::size_t k = 0; k < estimates.size(); ++k)
  {
    CheckedAnswer &one = *estimates[k];
    const CheckedAnswer full =
        work.examine(one.answer.point(), one.source, xs[k], products[k], solution.scaling());
    if (full.plain.size > irrelevant_share * problem.options.tolerance && one.plain.size > 0)
      doubt = std::max(doubt, doubt_margin * full.plain.size / one.plain.size);
    one.answer = full.answer;
    one.plain = full.plain;
    one.scaled = full.scaled;
    problem.show_progress("residuals recomputed in full: " + std::to_string(++recomputed));
  }
}

double Estimator::null_vector_residual(const SweepPoint &point, const SmallVector &y) const
{
  return sketches.back().null_vector_residual(function_values(problem.system.terms(), point), y);
}
} // namespace infgmres
