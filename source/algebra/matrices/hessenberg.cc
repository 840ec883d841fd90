#include "algebra/matrices/hessenberg.h"

namespace infgmres
{
namespace
{
/// The unitary map that takes (a, b) to (length, 0).
class Rotation
{
public:
  Rotation(Complex a, Complex b)
  {
    if (const double length = std::hypot(std::abs(a), std::abs(b)); length > 0)
    {
      c = a / length;
      s = b / length;
    }
  }

  void apply(Complex &upper, Complex &lower) const
  {
    const Complex new_upper = std::conj(c) * upper + std::conj(s) * lower;
    lower = c * lower - s * upper;
    upper = new_upper;
  }

private:
  Complex c = 1;
  Complex s = 0;
};
} // namespace

double Hessenberg::residual(Complex t, const SmallVector &y) const
{
  SmallVector rest = y;
  rest.emplace_back(0);
  rest[0] -= 1;
  for (std::size_t k = 0; k < y.size(); ++k)
    for (std::size_t i = 0; i <= k + 1; ++i)
      rest[i] -= t * columns[k][i] * y[k];
  return norm(rest);
}

SmallVector Hessenberg::least_squares(Complex t, std::size_t m, SmallVector y) const
{
  SmallVector triangle((m + 1) * m);
  const auto R = [&](std::size_t row, std::size_t column) -> Complex &
  { return triangle[row * m + column]; };
  for (std::size_t k = 0; k < m; ++k)
    for (std::size_t i = 0; i <= k + 1; ++i)
      R(i, k) = (i == k ? 1.0 : 0.0) - t * columns[k][i];

  y.resize(m + 1);
  for (std::size_t i = 0; i < m; ++i)
  {
    const Rotation rotation(R(i, i), R(i + 1, i));
    for (std::size_t k = i; k < m; ++k)
      rotation.apply(R(i, k), R(i + 1, k));
    rotation.apply(y[i], y[i + 1]);
  }

  y.pop_back();
  for (std::size_t i = m; i-- > 0;)
  {
    for (std::size_t k = i + 1; k < m; ++k)
      y[i] -= R(i, k) * y[k];
    y[i] = R(i, i).real() > 0 ? y[i] / R(i, i).real() : 0;
  }
  return y;
}
} // namespace infgmres
