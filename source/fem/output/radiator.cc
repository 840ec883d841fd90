#include "fem/output/radiator.h"

#include "formula/functions.h"

namespace infgmres
{
std::vector<PlaneWave> with_images(const PlaneWave &wave, const std::vector<Mirror> &mirrors)
{
  std::vector<PlaneWave> waves{wave};
  for (const auto &[normal, offset, sign] : mirrors)
    for (const auto &[direction, delay, amplitude] : std::vector(waves))
      waves.push_back({direction - 2 * dot(direction, normal) * normal,
                       delay + 2 * offset * dot(direction, normal), sign * amplitude});
  return waves;
}

SmallVector Radiator::far_field(const SweepPoint &point, const Complex *inputs,
                                const std::vector<Position> &directions) const
{
  static const auto bessel_j = internal::find_function("besselj")->evaluate;
  const Complex k = wave_number.at(point);
  const Complex factor = dimension == 3 || is_axisymmetric
                             ? 1 / (4 * M_PI)
                             : std::exp(i * M_PI / 4.0) / std::sqrt(8 * M_PI * k);
  SmallVector fields;
  for (const Position &direction : directions)
  {
    Complex sum = 0;
    for (const auto &[d, delay, amplitude] : with_images({-1 * direction}, mirrors))
      for (std::size_t j = 0; j < nodes.size(); ++j)
      {
        const Complex *own = inputs + (2 + dimension) * j;
        // The part of ∂E/∂n along the axis, or all of it, and the flux.
        Complex inner = k * k * own[1] - own[0];
        for (unsigned int e = is_axisymmetric ? 1 : 0; e < dimension; ++e)
          inner += i * k * d[e] * own[2 + e];
        // About an axis, E is its mean over the angle.
        if (const Complex z = k * std::abs(d[0]) * nodes[j][0]; is_axisymmetric && z != 0.0)
          inner = bessel_j(0, z) * inner - k * std::abs(d[0]) * bessel_j(1, z) * own[2];
        const double path = (is_axisymmetric ? d[1] * nodes[j][1] : dot(d, nodes[j])) + delay;
        sum += amplitude * std::exp(i * k * path) * inner;
      }
    fields.push_back(sum == 0.0 ? 0 : factor * sum);
  }
  return fields;
}
} // namespace infgmres
