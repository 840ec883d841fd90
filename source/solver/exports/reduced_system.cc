#include "solver/exports/reduced_system.h"

#include "algebra/matrices/sparse.h"
#include "base/spread.h"
#include "base/text.h"
#include "solver/exports/band_cover.h"
#include "solver/exports/stability.h"
#include "solver/solutions/piecewise_solution.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace infgmres
{
namespace
{
constexpr std::size_t n_tests = 2000;

/// Points all over the ranges: half by their distance, and half by the gaps of the sweep, which
/// suits one that spans decades.
std::vector<SweepPoint> tests_of(const SweepProblem &problem, std::uint64_t seed)
{
  std::vector<SweepPoint> tests = points_in_ranges(problem.points, n_tests / 2, seed);
  const bool has_combinations = problem.spacing.has_several_combinations();
  for (const std::vector<SweepPoint> &more :
       {points_between(problem.points, has_combinations ? n_tests / 4 : 1,
                       has_combinations ? 1 : n_tests / 4),
        spread_of(problem.points, n_tests / 4)})
    tests.insert(tests.end(), more.begin(), more.end());
  return tests;
}

/// Joins all that it is given into one real basis.
class Union : public SolutionSink
{
public:
  Union(Workspace &work, bool keeps_symmetry) : work(work), keeps_symmetry(keeps_symmetry) {}

  void add_basis(const StoredBasis &stored) override
  {
    constexpr std::size_t block_width = 8;
    Basis &Z = columns(stored.scaling.value_or(work.problem.equilibration));
    for (std::size_t first = 0; first < stored.columns.size(); first += block_width)
    {
      std::vector<Vector> block;
      for (std::size_t k = first; k < std::min(first + block_width, stored.columns.size()); ++k)
        block.push_back(stored.columns.column(k));
      Z.absorb(std::move(block));
    }
  }

  /// The bases answer these values too, unless there are very few.
  void add_vector(std::size_t /*source*/, const SweepPoint & /*point*/, const Vector &x) override
  {
    columns(work.problem.equilibration).absorb(x);
  }

  void add(const ParametricSolution &solution)
  {
    constexpr std::size_t most_vectors = 20;
    store_bases(solution, *this);
    store_vectors(solution, *this, most_vectors);
    columns(work.problem.equilibration);
    basis->estimator.catch_up();
  }

  std::unique_ptr<GalerkinBasis> basis;

private:
  /// The first to ask chooses the @p scaling.
  Basis &columns(const Scaling &scaling)
  {
    if (!basis)
    {
      std::vector<std::size_t> sources(work.problem.n_sources());
      std::iota(sources.begin(), sources.end(), 0);
      const auto projection = std::make_shared<Projection>(work.problem, sources, scaling);
      if (keeps_symmetry)
        projection->keep_symmetry();
      projection->basis().get()->keep_real();
      basis = std::make_unique<GalerkinBasis>(work, projection);
    }
    return *basis->projection->basis().get();
  }

  Workspace &work;
  bool keeps_symmetry;
};

/// The bases overlap, and each was built with a margin. So a far smaller excerpt of their union
/// will do.
class Trimmer
{
public:
  Trimmer(Workspace &work, GalerkinBasis &basis)
      : excerpt(std::make_shared<Excerpt>(basis.solution, std::vector<SmallVector>(), true)),
        work(work), basis(basis)
  {
  }

  /// Grow the excerpt until it answers the @p points, or their solutions add nothing. Each round
  /// adds a tenth, so there are few. Returns the points that it fails at.
  std::vector<SweepPoint> cover(const std::vector<SweepPoint> &points)
  {
    std::vector<SweepPoint> failures = failures_among(points);
    while (!failures.empty() && grow(failures))
      if ((failures = failures_among(failures)).empty())
        failures = failures_among(points);
    return failures;
  }

  /// Where the whole basis has been enlarged, its solutions may now help.
  void forget() { held.clear(); }

  std::shared_ptr<const Excerpt> excerpt;

private:
  bool grow(std::vector<SweepPoint> failures)
  {
    failures.erase(std::remove_if(failures.begin(), failures.end(),
                                  [&](const SweepPoint &point) { return held.count(point) > 0; }),
                   failures.end());
    const std::size_t n_before = excerpt->columns().n_columns();
    if (failures.empty() || n_before == basis.size())
      return false;
    // The worst come first, and tend to be neighbors.
    const std::vector<SweepPoint> chosen = spread_of(failures, 2 + held.size() / 10);
    held.insert(chosen.begin(), chosen.end());
    for (SmallVector &y : coordinates_at(basis.solution, chosen))
      snapshots.push_back(std::move(y));
    for (SmallVector &y : snapshots)
      y.resize(basis.size());
    excerpt = std::make_shared<Excerpt>(basis.solution, snapshots, true);
    work.problem.show_progress("reducing the system: " +
                               count_of(excerpt->columns().n_columns(), "unknown"));
    return excerpt->columns().n_columns() > n_before;
  }

  std::vector<SweepPoint> failures_among(const std::vector<SweepPoint> &points)
  {
    std::map<SweepPoint, double> missing;
    for (const CheckedAnswer &one : basis.estimator(points, false, excerpt))
      if (const double digits = work.accuracy.missing_digits(one, true); digits > 0)
        missing[one.answer.point()] += digits;
    std::vector<SweepPoint> failures;
    failures.reserve(missing.size());
    for (const auto &[point, digits] : missing)
      failures.push_back(point);
    std::stable_sort(failures.begin(), failures.end(),
                     [&](const SweepPoint &a, const SweepPoint &b)
                     { return missing[a] > missing[b]; });
    return failures;
  }

  Workspace &work;
  GalerkinBasis &basis;
  std::set<SweepPoint> held;
  std::vector<SmallVector> snapshots;
};

/// Those of the form as it was given, on V = Z W.
ReducedSystem matrices_of(const SweepProblem &problem, const Excerpt &excerpt,
                          const SplitForm::Matrix &T)
{
  const SmallMatrix &W = excerpt.columns();
  const SmallMatrix left = adjoint(W);
  const auto projected = [&](Vector v)
  {
    v = T ? multiply_transposed(*T, v) : std::move(v);
    return left * excerpt.basis().products({&v}, W.n_rows()).front();
  };
  const std::vector<SplitForm::Term> &terms = problem.form.terms();
  ReducedSystem result;
  result.matrices.assign(terms.size(), {W.n_columns(), 0});
  SmallMatrix outputs(problem.n_linear_outputs(), 0);
  for (std::size_t k = 0; k < W.n_columns(); ++k)
  {
    const Vector v = excerpt.basis().combination(W.column(k));
    outputs.append(problem.linear_outputs_of(v));
    for (std::size_t j = 0; j < terms.size(); ++j)
      result.matrices[j].append(projected(multiply(terms[j], v)));
  }
  result.outputs = adjoint(outputs);
  for (std::size_t j = 0; j < terms.size() && !T; ++j)
    if (is_symmetric(terms[j]))
      for (std::size_t k = 0; k < W.n_columns(); ++k)
        for (std::size_t i = 0; i < k; ++i)
          result.matrices[j](k, i) = result.matrices[j](i, k);
  for (const SplitForm::Source &source : problem.form.sources())
    for (std::vector<SmallVector> &own = result.loads.emplace_back(); own.size() < source.size();)
      own.push_back(projected(Vector(*source[own.size()].vector)));
  return result;
}

ReducedSystem reduce(Workspace &work, const ParametricSolution &solution, bool keeps_symmetry)
{
  // Each round tests at new points, and a round that changes nothing ends it.
  constexpr std::uint64_t most_rounds = 6;
  constexpr double margin = 0.03;
  const SweepProblem &problem = work.problem;
  Union all(work, keeps_symmetry);
  all.add(solution);
  work.free_factorization();
  Trimmer trimmer(work, *all.basis);
  std::vector<SweepPoint> tests;
  std::size_t n_failed = n_tests + 1;
  std::size_t n_tested_columns = 0;
  for (std::uint64_t round = 0; round < most_rounds; ++round)
  {
    const std::shared_ptr<const Excerpt> before = trimmer.excerpt;
    tests = tests_of(problem, round);
    std::vector<SweepPoint> failures;
    if (std::exchange(n_tested_columns, all.basis->size()) < all.basis->size())
      for (const CheckedAnswer &one : all.basis->estimator(spread_of(tests, n_tests / 4)))
        if (work.accuracy.missing_digits(one, true) > 0)
          failures.push_back(one.answer.point());
    if (failures.empty())
    {
      trimmer.cover(spread_of(tests, n_tests / 10));
      failures = trimmer.cover(tests);
    }
    if (failures.empty() && trimmer.excerpt == before)
      break;
    if (failures.empty())
      continue;
    if (2 * failures.size() > std::exchange(n_failed, failures.size()) && round > 1)
      break;
    problem.say("Extending the basis to all that lies between the values");
    all.add(*solve_for_bases(failures, margin, problem).solution);
    trimmer.forget();
  }
  trimmer.cover(tests);

  ReducedSystem result =
      matrices_of(problem, *trimmer.excerpt, all.basis->projection->test_matrix());
  std::optional<CheckedAnswer> worst;
  for (const CheckedAnswer &one : all.basis->estimator(tests, false, trimmer.excerpt))
    if (!one.is_final)
    {
      result.worst_residual = std::max(result.worst_residual, one.plain.size);
      if (work.accuracy.missing_digits(one, true) > digits_in_a_half &&
          (!worst || one.plain.size > worst->plain.size))
        worst = one;
    }
  if (worst)
    result.warnings.push_back("the reduced system leaves a residual of " +
                              rounded_text(std::max(worst->plain.size, worst->scaled.size), 2) +
                              " at " + text_of(worst->answer.point()) +
                              ". Do not rely on it there.");
  return result;
}
} // namespace

ReducedSystem reduce(const ParametricSolution &solution)
{
  Workspace &work = dynamic_cast<const PiecewiseSolution &>(solution).workspace();
  const SweepProblem &problem = work.problem;
  require_solutions(problem);
  // A value that a penalty prescribes would swamp a symmetric projection.
  const bool is_symmetric = problem.system.is_symmetric();
  ReducedSystem result = reduce(work, solution, is_symmetric);
  if (is_symmetric && !result.warnings.empty() && problem.equilibration.has_extreme_rows())
    if (ReducedSystem other = reduce(work, solution, false); other.warnings.empty())
    {
      result = std::move(other);
      result.warnings.emplace_back(
          "the reduced system is not symmetric, since a symmetric one missed the tolerance. "
          "Eliminate the unknowns that a penalty holds.");
    }

  const auto add_range = [&](const std::string &name, const std::vector<Complex> &values)
  {
    const auto [low, high] = corners_of(values);
    result.ranges.push_back({name, low, high});
  };
  add_range("mu", problem.values);
  const std::vector<Combination> combinations = combinations_of(problem.points);
  for (const std::string &name : names_of(combinations.front()))
    add_range(name, values_of_parameter(result.ranges.size() - 1, combinations));

  if (const std::optional<Complex> pole =
          result.size() > 0 ? unstable_pole(problem, result.matrices) : std::nullopt)
    result.warnings.push_back(
        "the reduced system is unstable: its pole at mu = " + rounded_text(*pole, 3) +
        " grows in time. It holds in its range of mu, but do not step it in time unless the large "
        "system grows too.");
  return result;
}
} // namespace infgmres
