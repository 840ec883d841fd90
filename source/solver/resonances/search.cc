// Covers the neighborhood of the band with discs. In each, the infinite Arnoldi process has
// resolved the solution, so its Ritz values are all the resonances that are there.

#include "solver/resonances/search.h"

#include "algebra/vectors/hash.h"
#include "solver/resonances/ritz_values.h"
#include "solver/values/band.h"
#include "solver/values/values.h"

#include <algorithm>
#include <deque>
#include <utility>

namespace infgmres
{
namespace
{
/// A mode is excited if it is this share of the solution at the center of its disc.
constexpr double least_excitation = 1e-10;

/// The error of a resonance, as a share of its distance from that center: as the Arnoldi process
/// sees it, and as a solve with the true A(mu) must then confirm it.
constexpr double ritz_tolerance = 1e-9;
constexpr double confirmed_tolerance = 1e-6;

/// A disc gets so many steps at a time, while they widen it by this factor, up to the limit.
constexpr unsigned int steps_at_a_time = 10;
constexpr double least_widening = 1.2;
constexpr unsigned int most_steps = 80;

/// Resonances within this share of a disc or of the band may be one that rounding has split.
constexpr double cluster_share = 1e-3;

/// The blocks tⁱ/i! of an eigenvector beyond this |t| would magnify rounding errors.
constexpr double widest_radius = 3;

/// Beyond this share of the distance to a singularity, the Taylor series converges too slowly.
constexpr double series_share = 0.7;

/**
 * The largest residual of the Galerkin solution of the companion system on the circle |t| = @p
 * radius. A resonance that the Ritz values miss would keep it above that mode's excitation.
 */
double residual_on_circle(const ArnoldiRelation &relation, const std::vector<RitzPair> &pairs,
                          double radius)
{
  // It is Π h_{k+1,k} / Π |1/t - θ_k|, and a θ that is not listed is 0.
  const Hessenberg &H = relation.H;
  double logarithm = static_cast<double>(H.n_columns() - pairs.size()) * std::log(radius);
  for (std::size_t k = 0; k < H.n_columns(); ++k)
    logarithm += std::log(std::abs(H(k + 1, k)));
  double worst = 0;
  for (int k = 0; k < circle_points; ++k)
  {
    double sum = logarithm;
    for (const RitzPair &pair : pairs)
      sum -= std::log(std::abs(1.0 / (radius * on_circle(k)) -
                               1.0 / relation.point.variable(pair.resonance.mu)));
    worst = std::max(worst, std::exp(sum));
  }
  return worst;
}

/// The radius in mu, up to @p limit, within which the @p pairs hold all excited resonances.
double trusted_radius(const ArnoldiRelation &relation, const std::vector<RitzPair> &pairs,
                      double limit)
{
  constexpr double shrinking = 0.95;
  // So that each disc that sees a resonance puts it on the same side of the rim.
  constexpr double rim_width = 0.005;
  constexpr double smallest_share = 1e-3;

  const Complex center = relation.point.center;
  const double scale = relation.point.scale;
  const auto is_trusted = [&](double radius)
  {
    return std::none_of(pairs.begin(), pairs.end(),
                        [&](const RitzPair &pair)
                        {
                          const double distance = std::abs(pair.resonance.mu - center);
                          const bool is_settled =
                              pair.resonance.error_estimate <= ritz_tolerance * distance &&
                              distance < (1 - rim_width) * radius;
                          return pair.excitation >= least_excitation &&
                                 distance < (1 + rim_width) * radius && !is_settled;
                        }) &&
           residual_on_circle(relation, pairs, radius / scale) < least_excitation / 10;
  };
  double radius = limit;
  while (radius > smallest_share * limit && !is_trusted(radius))
    radius *= shrinking;
  return radius > smallest_share * limit ? radius : 0;
}

class Search
{
public:
  Search(Workspace &work, const Neighborhood &place)
      : work(work), place(place),
        load(is_complete ? random_load() : mixture_of_sources(problem, parameters))
  {
  }

  /// Splits a square around the band until each part is in one disc, or too far from the band.
  void run()
  {
    // Resonances can pile up at a pole or a branch point, so no part is smaller than these shares
    // of the band: near such a point, and elsewhere.
    constexpr double smallest_singular_part = 1e-3;
    constexpr double smallest_part = 1e-9;
    // A square whose center is this deep in a disc is only split.
    constexpr double inner_share = 0.9;
    // Beside one for each resonance. It ends the search where nothing converges.
    constexpr std::size_t spare_expansions = 500;

    // Each square is given by the disc around it.
    std::deque<Disc> squares{{middle_of(problem.values), M_SQRT2 * (band.length() / 2 + margin)}};
    for (; !squares.empty() && band.length() > 0 && load.norm() > 0; squares.pop_front())
    {
      const Disc square = squares.front();
      const double distance = band.distance_to(square.center);
      if (distance > margin + square.radius || is_covered(square))
        continue;

      const bool is_small = square.radius < smallest_singular_part * band.length();
      if (square.radius < smallest_part * band.length() ||
          n_expansions > spare_expansions + found.size() ||
          (is_small && is_near_singularity(square)))
      {
        doubts.push_back(square.center);
        continue;
      }
      const auto holds_center = [&](const Disc &disc)
      { return std::abs(square.center - disc.center) < inner_share * disc.radius; };
      if (square.radius < 2 * margin && std::none_of(discs.begin(), discs.end(), holds_center))
        expand_about(square);
      if (!is_covered(square))
        for (const Complex corner :
             {Complex(1, 1), Complex(-1, 1), Complex(1, -1), Complex(-1, -1)})
          squares.push_back(
              {square.center + corner * (square.radius / (2 * M_SQRT2)), square.radius / 2});
    }
  }

  std::vector<Mode> found;
  /// Places near which some may be missing.
  std::vector<Complex> doubts;

private:
  bool is_covered(const Disc &square) const
  {
    return std::any_of(
        discs.begin(), discs.end(),
        [&](const Disc &disc)
        { return std::abs(square.center - disc.center) + square.radius <= disc.radius; });
  }

  bool is_analytic_in(const Disc &disc) const
  {
    const std::vector<SplitForm::Term> &terms = problem.system.terms();
    return std::all_of(terms.begin(), terms.end(),
                       [&](const SplitForm::Term &term)
                       { return infgmres::is_analytic_in(disc, term.function, parameters); });
  }

  /// It excites every mode.
  Vector random_load()
  {
    Vector b = random_vector(problem.system.rows(), ++n_loads).only_part(0);
    if (problem.equilibration.rows)
      b.divide_entries(*problem.equilibration.rows);
    return b;
  }

  bool is_near_singularity(const Disc &square) const
  {
    return !is_analytic_in({square.center, 2 * square.radius});
  }

  /**
   * One load shows one vector of a multiple mode. So for the complete list, further loads follow
   * until the residues of one in the disc, whose sum is its contour integral, bring nothing new.
   */
  void expand_about(const Disc &square)
  try
  {
    const Expansion expansion = expand_within_radius(functions_of(problem.system.terms()),
                                                     {square.center, square.radius, parameters});
    problem.show_progress("searching for resonances: " + std::to_string(found.size()) + " so far");
    ++n_expansions;
    if (!work.factorization().factorize(expansion.values()))
      return;
    Disc disc{square.center,
              expansion.where().scale * std::min(widest_radius, series_share * expansion.radius())};
    std::vector<Mode> own;
    const auto count_inside = [&](std::size_t first)
    {
      return std::count_if(own.begin() + static_cast<std::ptrdiff_t>(first), own.end(),
                           [&](const Mode &one) { return disc.contains(one.resonance.mu); });
    };
    iterate(expansion, load, square.radius, disc, own);
    for (std::size_t n_known = 0; is_complete && count_inside(n_known) > 0;)
    {
      n_known = own.size();
      iterate(expansion, random_load(), disc.radius, disc, own);
    }

    for (Mode &one : own)
      if (disc.contains(one.resonance.mu))
        found.push_back({one.resonance,
                         problem.options.mode_shapes > 0 ? std::move(one.vector) : std::nullopt});
    discs.push_back(disc);
    // Across a branch cut, the series stands for another function.
    if (disc.radius > 0 && !is_analytic_in(disc))
      check_for_cuts(disc);
  }
  catch (const UnusablePoint &)
  {
    // The centers of the smaller squares lie elsewhere.
  }

  /// Shrink @p disc to where the load @p b is resolved, with the @p wanted radius if it can be, and
  /// add the new modes in it to its @p own.
  void iterate(const Expansion &expansion, const Vector &b, double wanted, Disc &disc,
               std::vector<Mode> &own)
  {
    const System &system = problem.system;
    Factorization &factorization = work.factorization();
    KrylovStart start({b}, factorization);
    const Vector x = start.solutions.front();
    const Scaling scaling =
        problem.scaling_for({expansion.values(), start.loads, start.solutions, &factorization});
    const auto Z = std::make_shared<Basis>(system.rows(), scaling.inner_product());
    Arnoldi arnoldi(system, expansion, factorization,
                    make_tensor_variant(system, most_steps + 1, Z), std::move(start));

    const double limit = std::exchange(disc.radius, 0);
    std::vector<RitzPair> pairs;
    for (unsigned int step = 0; step < most_steps && !arnoldi.is_exhausted();)
    {
      do
        arnoldi.step();
      while (++step % steps_at_a_time != 0 && !arnoldi.is_exhausted());
      pairs = ritz_pairs_of(arnoldi.relation());
      const double before =
          std::exchange(disc.radius, trusted_radius(arnoldi.relation(), pairs, limit));
      if (disc.radius == limit || (disc.radius >= wanted && disc.radius < least_widening * before))
        break;
    }
    const double noise =
        Z->length_of(factorization.solve(system.residual(expansion.values(), x, b))) /
        Z->length_of(x);
    take(disc, pairs, *Z, noise, own);
  }

  /**
   * Add the resonances in @p disc that no earlier disc holds. It ends before the first that the
   * true A(mu) does not confirm. @p noise is the relative error of a solve at its center.
   */
  void take(Disc &disc, const std::vector<RitzPair> &pairs, const Basis &Z, double noise,
            std::vector<Mode> &own)
  {
    constexpr double noise_allowance = 100;
    constexpr double step_back = 0.98;
    for (const RitzPair &pair : pairs)
    {
      Resonance one = pair.resonance;
      const auto holds = [&](const Disc &other) { return other.contains(one.mu); };
      if (pair.excitation < least_excitation || !holds(disc) || !place.contains(one.mu) ||
          std::any_of(discs.begin(), discs.end(), holds))
        continue;
      Vector v = Z.combination(pair.vector);
      const double distance = std::abs(one.mu - disc.center);
      auto [residual, image] = null_residual(problem.system, {one.mu, parameters}, v);
      // A rigid mode is a double root, which rounding splits. With damping, its second root only
      // decays.
      if (is_complete && place.contains(0) &&
          std::min(std::abs(one.mu), 1e3 * std::abs(one.mu.real())) <
              cluster_share * band.length() &&
          is_rigid(problem.system, parameters, v))
      {
        if (std::abs(one.mu) > cluster_share * band.length())
          continue;
        one.error_estimate = std::max(one.error_estimate, std::abs(std::exchange(one.mu, 0)));
        residual = null_residual(problem.system, {0, parameters}, v).first;
      }
      if (is_known(one, v, disc, own, Z.weights()))
        continue;

      Vector slope = problem.system.multiply(problem.slopes_at({one.mu, parameters}), {v}).front();
      const auto responses =
          work.factorization().solve(std::vector{std::move(image), std::move(slope)});
      const double error = Z.length_of(responses[0]) / Z.length_of(v);
      if (!(error <= std::max(confirmed_tolerance, noise_allowance * noise)))
      {
        disc.radius = step_back * distance;
        break;
      }
      one.residual = residual;
      // A step of Newton's method, which at a double root would be endless.
      const double step = Z.length_of(responses[0]) / Z.length_of(responses[1]);
      one.error_estimate =
          std::max(one.error_estimate, std::min(std::sqrt(error) * distance, step));
      one.expansion_point = n_expansions - 1;
      own.push_back({one, std::move(v)});
    }
  }

  /// Whether @p one, with the vector @p v, repeats the @p own modes of @p disc.
  bool is_known(const Resonance &one, const Vector &v, const Disc &disc,
                const std::vector<Mode> &own, const Weights &weights) const
  {
    // Rounding splits a multiple root by about so much of the radius. Vectors are far more accurate
    // than the second share, even in a cluster.
    constexpr double least_separation = 1e-7;
    constexpr double least_novelty = 1e-3;
    Basis span(v.map(), weights);
    for (const auto &[other, vector] : own)
    {
      const double distance = std::abs(other.mu - one.mu);
      if (!is_complete && distance <= least_separation * disc.radius + other.error_estimate)
        return true;
      if (is_complete && distance <= cluster_share * disc.radius)
        span.absorb(*vector);
    }
    const std::size_t n_known = span.size();
    const SmallVector coordinates = span.absorb(v);
    return span.size() == n_known ||
           std::abs(coordinates.back()) < least_novelty * norm(coordinates);
  }

  /// Note a doubt if a function is not analytic in the part of @p disc that is near the band.
  void check_for_cuts(const Disc &disc)
  {
    constexpr int grid = 8;
    for (int i = -grid; i <= grid; ++i)
      for (int k = -grid; k <= grid; ++k)
        if (const Disc part{disc.center + disc.radius / grid * Complex(i, k), disc.radius / grid};
            disc.contains(part.center) && band.distance_to(part.center) < margin &&
            !is_analytic_in(part))
          return doubts.push_back(part.center);
  }

  Workspace &work;
  const SweepProblem &problem = work.problem;
  const Neighborhood &place;
  const Combination &parameters = place.parameters;
  const Band &band = place.band;
  double margin = place.margin;
  bool is_complete = problem.options.complete_resonances;
  std::uint64_t n_loads = 0;
  Vector load;
  std::vector<Disc> discs;

  std::size_t n_expansions = 0;
};
} // namespace

Vector mixture_of_sources(const SweepProblem &problem, const Combination &parameters)
{
  Vector mixture(problem.system.rows());
  std::size_t count = 0;
  const Complex mu = middle_of(problem.values);
  for (const SplitForm::Source &source : problem.system.sources())
  {
    // Terms with the same function belong together. The uneven point keeps the others from
    // vanishing or cancelling.
    const Complex point = mu + reach_from(mu, problem.values) * random_fraction(count++);
    const Vector b =
        problem.system.right_hand_side(count - 1, function_values(source, {point, parameters}));
    if (const double size = weighted(b, problem.equilibration.rows).norm(); std::isnormal(size))
      mixture.add(random_complex(count) / size, b);
  }
  return mixture;
}

SearchResult search_for_resonances(Workspace &work, const Neighborhood &place)
{
  Search search(work, place);
  search.run();
  return {std::move(search.found), search.doubts};
}
} // namespace infgmres
