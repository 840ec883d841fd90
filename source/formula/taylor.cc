// Taylor coefficients of a formula, by series arithmetic in as much precision as it takes.

#include "formula/taylor.h"

#include "base/text.h"
#include "formula/bessel.h"
#include "formula/node.h"
#include "formula/series.h"

#include <map>

namespace infgmres
{
using namespace internal;

namespace
{
using Coefficients = std::vector<BigComplex>;

/// The user's 0.1 is one tenth, not the double nearest to it.
BigComplex from_decimal(Complex z)
{
  return {BigReal(exact_text(z.real() + 0.0)), BigReal(exact_text(z.imag() + 0.0))};
}

/// Evaluates a formula on the series mu = center + scale t.
class SeriesExpander
{
public:
  SeriesExpander(Complex center, double scale, int length)
      : length(length), mu(Series::constant(from_decimal(center), length))
  {
    mu.coefficients[1] = from_decimal(scale);
  }

  /// The @p formula must outlive this. A part of it that comes a second time is kept.
  Series operator()(const Formula &formula) const
  {
    const auto [known, is_new] = seen.try_emplace(&Node::of(formula));
    if (is_new)
      return expand_anew(formula);
    if (!known->second)
      known->second = expand_anew(formula);
    return *known->second;
  }

private:
  Series expand_anew(const Formula &formula) const
  {
    const Node &node = Node::of(formula);
    if (node.depends_on_mu)
      return expand(node);
    try
    {
      return expand(node);
    }
    catch (const NoSeries &)
    {
      return in_double_precision(formula); // abs(-2) and sqrt(0) are constants like any other.
    }
  }

  Series expand(const Node &node) const
  {
    const auto argument = [&](int i) { return (*this)(node.arguments[i]); };
    switch (node.operation)
    {
      case Operation::number:
        return Series::constant(from_decimal(node.number), length);
      case Operation::pi:
        return Series::constant(BigComplex(big_pi()), length);
      case Operation::mu:
        return mu;
      case Operation::parameter:
        return Series::constant(from_decimal(Combination()[node.name]), length);
      case Operation::coordinate:
      case Operation::normal:
        return Series::constant(0, length);
      case Operation::negate:
        return -argument(0);
      case Operation::add:
        return argument(0) + argument(1);
      case Operation::subtract:
        return argument(0) + -argument(1);
      case Operation::multiply:
        return argument(0) * argument(1);
      case Operation::divide:
        return argument(0) / argument(1);
      case Operation::power:
        if (const std::optional<int> exponent = whole_exponent(node))
          return power(argument(0), *exponent);
        return power(argument(0), argument(1));
      case Operation::choose:
        return argument(in_double_precision(node.arguments[0])[0].is_zero() ? 2 : 1);
      case Operation::call:
        break;
    }
    if (!node.function->is_analytic)
      throw NoSeries();
    if (node.function->is_bessel())
      return bessel(node.function->name, as_taylor_series(argument(0))[0], argument(1));
    if (!is_even(node.function->name))
      return apply_to_series(node.function->name, argument(0));
    try
    {
      return apply_to_series(node.function->name, argument(0));
    }
    catch (const NoSeries &)
    {
      // cos(sqrt(mu)) is entire, though its argument has a branch point.
      return apply_to_root(node.function->name, square(node.arguments[0]));
    }
  }

  /// The series of @p formula squared, with the roots among its factors undone.
  Series square(const Formula &formula) const
  {
    const Node &node = Node::of(formula);
    if (node.operation == Operation::call && node.function->name == "sqrt")
      return (*this)(node.arguments[0]);
    if (node.operation == Operation::multiply)
      return square(node.arguments[0]) * square(node.arguments[1]);
    if (node.operation == Operation::divide)
      return square(node.arguments[0]) / square(node.arguments[1]);
    return power((*this)(formula), 2);
  }

  Series in_double_precision(const Formula &constant) const
  {
    const Complex value = constant(Position{});
    if (!is_finite(value))
      throw NoSeries();
    return Series::constant(from_decimal(value), length);
  }

  int length;
  Series mu;
  mutable std::map<const Node *, std::optional<Series>> seen;
};

/// What the formulas about one point share: an expander for each precision and length.
struct Expanders
{
  Complex center;
  double scale;
  int order;
  std::map<std::pair<unsigned int, int>, SeriesExpander> all;
};

/// The coefficients up to t^order, computed with so many decimal @p digits.
Coefficients expand(const Formula &formula, Expanders &expanders, unsigned int digits)
{
  auto &[center, scale, order, all] = expanders;
  const WorkingPrecision precision(digits);
  // Each zero that a quotient cancels uses up a term.
  for (const int spare_terms : {2, 16, 128})
    try
    {
      const int length = order + 1 + spare_terms;
      const SeriesExpander &expander =
          all.try_emplace({digits, length}, center, scale, length).first->second;
      Series series = as_taylor_series(expander(formula));
      if (series.end() <= order)
        continue;
      series.coefficients.resize(order + 1);
      return series.coefficients;
    }
    catch (const SeriesTooShort &)
    {
      continue;
    }
  throw NoSeries();
}

/**
 * The coefficients, if those from two precisions confirm each other. A part on which they differ is
 * a zero if it stays negligible after multiplication by k!, as it is in the companion matrix.
 */
std::optional<TaylorSeries> confirmed(const Coefficients &coarse, const Coefficients &fine)
{
  const WorkingPrecision precision(30);
  TaylorSeries result;
  BigReal largest = 0;
  BigReal factorial = 1;
  bool agree = true;
  const auto part = [&](const BigReal &a, const BigReal &b) -> long double
  {
    if (abs(a - b) <= 1e-18 * abs(b))
      return b.convert_to<long double>();
    agree = agree && (abs(a) + abs(b)) * factorial <= 1e-25 * largest;
    return 0;
  };
  for (std::size_t k = 0; k < fine.size() && agree; ++k)
  {
    largest = std::max({largest, abs(fine[k].real()), abs(fine[k].imag())});
    result.emplace_back(part(coarse[k].real(), fine[k].real()),
                        part(coarse[k].imag(), fine[k].imag()));
    factorial *= k + 1;
    if (!std::isfinite(std::abs(result.back())))
      throw NoSeries();
  }
  return agree ? std::optional(result) : std::nullopt;
}

std::optional<TaylorSeries> confirmed_series(const Formula &formula, Expanders &expanders)
try
{
  // A removable singularity one rounding error away from the center costs 17 digits an order.
  const unsigned int most_digits = 2000 + 100 * expanders.order;
  unsigned int digits = 40 + 2 * expanders.order;
  Coefficients coarse = expand(formula, expanders, digits);
  for (digits += digits / 2; digits <= most_digits; digits *= 2)
  {
    Coefficients fine = expand(formula, expanders, digits);
    if (auto result = confirmed(coarse, fine))
      return result;
    coarse = std::move(fine);
  }
  return std::nullopt;
}
catch (const NoSeries &)
{
  return std::nullopt;
}
} // namespace

std::vector<TaylorSeries> internal::taylor_coefficients(const std::vector<Formula> &formulas,
                                                        Complex center, double scale,
                                                        unsigned int order)
{
  Expanders expanders{center, scale, static_cast<int>(order), {}};
  std::vector<TaylorSeries> all;
  for (const Formula &formula : formulas)
    if (std::optional<TaylorSeries> series = confirmed_series(formula, expanders))
      all.push_back(std::move(*series));
    else
      break;
  return all;
}

std::optional<TaylorSeries> Formula::taylor_coefficients(Complex center, double scale,
                                                         unsigned int order) const
{
  Expanders expanders{center, scale, static_cast<int>(order), {}};
  return confirmed_series(*this, expanders);
}
} // namespace infgmres
