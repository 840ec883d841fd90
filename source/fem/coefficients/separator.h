#pragma once

#include "formula/context.h"
#include "formula/interpolant.h"
#include "formula/points.h"

#include <infgmres/base/parameters.h>
#include <infgmres/fem/functional_source.h>

#include <functional>

namespace infgmres
{
/// The sweep that a problem is to be good for.
struct Requirements
{
  std::vector<SweepPoint> values;
  double tolerance = 1e-8;
  /// Who has functionals, beside the model.
  std::vector<const FunctionalSource *> observers{};
  /// The section Output, if there is one.
  const Parameters *output = nullptr;

  /// Further values that may be asked for later, between those of the sweep.
  std::vector<SweepPoint> later_values{};

  /// If so, the run checks the error of the mesh, and needs no guess of it.
  bool has_mesh_tolerance = false;

  /// The value whose mu is of median size.
  SweepPoint typical_value() const;

  Setting output_key(std::string_view name) const
  {
    return output != nullptr ? (*output)[name] : Setting();
  }
};

/// c(x, mu) = Σ f_j(mu) c_j(x)
struct Separated
{
  std::vector<Formula> functions;

  /// Gives all c_j(x). Throws an InputError, on this rank only, if one is not finite.
  std::function<void(const Position &x, const Position &normal, std::vector<Complex> &values)>
      evaluate;

  /// The product of the two. Where this one is zero, the @p other is not evaluated.
  Separated times(const Separated &other) const;
};

/// Separates formulas: exactly where that is possible, and else by empirical interpolation.
class Separator
{
public:
  /// Lists this rank's points at which a formula will be evaluated.
  using Points = std::function<std::vector<Position>()>;

  Separator(const Requirements &requirements, const Context &context)
      : requirements(requirements), context(context)
  {
  }

  /// Collective.
  Separated operator()(const Formula &formula, const Setting &origin, const Points &points);

  /// The same, but only once for all who ask for this formula.
  const Separated &shared(const Formula &formula, const Setting &origin, const Points &points);

  /// One for each formula that had to be interpolated.
  const std::vector<Interpolant> &interpolants() const { return made; }

  const Requirements &requirements;

private:
  Separated without_normals(const Formula &formula, const Setting &origin, const Points &points);
  Separated interpolate(const Formula &formula, const Setting &origin,
                        const std::vector<Position> &points);

  const Context &context;
  std::vector<Interpolant> made;
  std::map<std::string, Separated> known;
};
} // namespace infgmres
