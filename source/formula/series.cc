// Arithmetic on truncated series.

#include "formula/series.h"

#include <algorithm>
#include <limits>

namespace infgmres::internal
{
namespace
{
long binary_exponent(mpfr_srcptr x)
{
  return mpfr_regular_p(x) != 0 ? mpfr_get_exp(x) : std::numeric_limits<int>::min();
}
} // namespace

WorkingPrecision::WorkingPrecision(unsigned int digits)
{
  BigReal::default_precision(digits);
  BigComplex::default_precision(digits);
}

WorkingPrecision::~WorkingPrecision()
{
  BigReal::default_precision(earlier_real);
  BigComplex::default_precision(earlier_complex);
}

void drop_noise(BigComplex &value, const BigComplex &operand)
{
  const auto &reference = operand.backend().data();
  const long noise_level =
      std::max(binary_exponent(mpc_realref(reference)), binary_exponent(mpc_imagref(reference))) -
      3 * mpc_get_prec(value.backend().data()) / 4;
  // Zeros are made positive too, which puts a point on a branch cut on its principal side.
  for (mpfr_ptr part : {mpc_realref(value.backend().data()), mpc_imagref(value.backend().data())})
    if (mpfr_zero_p(part) != 0 || (mpfr_regular_p(part) != 0 && mpfr_get_exp(part) < noise_level))
      mpfr_set_zero(part, 1);
}

BigReal big_pi()
{
  BigReal pi;
  mpfr_const_pi(pi.backend().data(), MPFR_RNDN);
  return pi;
}

BigComplex Series::operator[](int power) const
{
  return power < first ? BigComplex(0) : coefficients[power - first];
}

Series Series::constant(const BigComplex &value, int length)
{
  Series result{0, std::vector<BigComplex>(length, BigComplex(0))};
  if (length > 0)
    result.coefficients[0] = value;
  return result;
}

Series without_leading_zeros(Series a)
{
  const auto leading = std::find_if(a.coefficients.begin(), a.coefficients.end(),
                                    [](const BigComplex &c) { return !c.is_zero(); });
  a.first += static_cast<int>(leading - a.coefficients.begin());
  a.coefficients.erase(a.coefficients.begin(), leading);
  return a;
}

Series as_taylor_series(const Series &a)
{
  const Series stripped = without_leading_zeros(a);
  if (stripped.first < 0 && !stripped.coefficients.empty())
    throw NoSeries();
  if (a.end() <= 0)
    throw SeriesTooShort();
  // A high power such as t^1000000 is known to more terms than anyone asked for.
  const int length = std::min(a.end(), static_cast<int>(a.coefficients.size()) + 1024);
  Series result;
  for (int k = 0; k < length; ++k)
    result.coefficients.push_back(a[k]);
  return result;
}

Series operator-(Series a)
{
  for (BigComplex &c : a.coefficients)
    c = -c;
  return a;
}

Series operator+(const Series &a, const Series &b)
{
  Series result{std::min(a.first, b.first), {}};
  for (int k = result.first; k < std::min(a.end(), b.end()); ++k)
  {
    const BigComplex left = a[k];
    drop_noise(result.coefficients.emplace_back(left + b[k]), left);
  }
  return result;
}

Series operator*(const Series &a, const Series &b)
{
  const std::size_t length = std::min(a.coefficients.size(), b.coefficients.size());
  Series result = Series::constant(0, static_cast<int>(length));
  if (std::abs(static_cast<double>(a.first) + b.first) > 1e8)
    throw NoSeries();
  result.first = a.first + b.first;
  for (std::size_t j = 0; j < length; ++j)
    for (std::size_t k = 0; j + k < length && !a.coefficients[j].is_zero(); ++k)
      if (!b.coefficients[k].is_zero())
        result.coefficients[j + k] += a.coefficients[j] * b.coefficients[k];
  return result;
}

Series operator/(const Series &a, const Series &b)
{
  const Series divisor = without_leading_zeros(b);
  if (divisor.coefficients.empty())
    throw SeriesTooShort();
  Series result = without_leading_zeros(a);
  result.first -= divisor.first;

  std::vector<BigComplex> &q = result.coefficients;
  const std::vector<BigComplex> &d = divisor.coefficients;
  q.resize(std::min(q.size(), d.size()));
  for (std::size_t k = 0; k < q.size(); ++k)
  {
    for (std::size_t j = 1; j <= k; ++j)
      if (!d[j].is_zero())
        q[k] -= d[j] * q[k - j];
    q[k] /= d[0];
  }
  return result;
}

Series power(const Series &base, int exponent)
{
  const Series one = Series::constant(1, static_cast<int>(base.coefficients.size()));
  if (exponent < 0)
    return one / power(base, -exponent);
  if (exponent <= 1)
    return exponent == 0 ? one : base;
  const Series half = without_leading_zeros(power(base, exponent / 2));
  return exponent % 2 == 0 ? half * half : half * half * without_leading_zeros(base);
}
} // namespace infgmres::internal
