// The warning of a material or a wall that gains energy.

#include "base/spread.h"
#include "fem/boundary/waves.h"
#include "formula/node.h"

namespace infgmres
{
namespace
{
/// The sine of the angle by which @p z leads the real axis in the sense of @p i.
double loss_of(Complex z, Complex i)
{
  return z == 0.0 ? 0 : (z / i).real() / std::abs(z);
}

/// A few sites for each region and label, or one if that is enough.
template <int dim>
std::vector<FacePoint> sample_of(const Space<dim> &space, const Sites<dim> &sites,
                                 const Coefficient &product)
{
  constexpr std::size_t sample_size = 30;
  std::map<unsigned int, std::vector<std::size_t>> by_region;
  for (std::size_t e = 0; e < sites.list.size(); ++e)
    by_region[sites.list[e].region()].push_back(e);
  std::set<std::size_t> chosen;
  for (const Coefficient::Piece &piece : product.pieces())
    for (const auto &[region, list] : by_region)
      for (const std::size_t e : spread_of(list, !piece.covers(region)                 ? 0
                                                 : piece.formula.space_dimension() > 0 ? sample_size
                                                                                       : 1))
        chosen.insert(e);
  return middles_of(space, sites.those([&](std::size_t e) { return chosen.count(e) > 0; }));
}
} // namespace

/// A wave grows if c lags behind a. One of the two may gain by itself, as in a porous law or a
/// layer.
template <int dim>
void WeakForm<dim>::expect_losses(const Coefficient &a, const Coefficient &c,
                                  const std::optional<Ids> &boundary)
{
  constexpr std::size_t n_values = 200;
  constexpr double least_gain = 1e-6;
  const Space<dim> &space = contents.space;
  std::vector<SweepPoint> frequencies;
  std::copy_if(contents.requirements.values.begin(), contents.requirements.values.end(),
               std::back_inserter(frequencies),
               [](const SweepPoint &one) { return one.mu.imag() == 0 && one.mu.real() > 0; });
  frequencies = spread_of(frequencies, n_values);

  struct Gain
  {
    double size;
    std::size_t frequency;
    bool is_in_a;
  } worst{};
  const Sites<dim> sites = boundary
                               ? sites_of(space, OnBoundary{*boundary}, scope)
                               : cells_and_sheets(space, all_ids(contents.region_names), scope);
  contents.is_i_in_use = true;
  for (const FacePoint &point : sample_of(space, sites, a * c))
    for (std::size_t k = 0; k < frequencies.size(); ++k)
    {
      const auto loss_in = [&](const Coefficient &one)
      {
        return loss_of(internal::value_on_face(one.in_region(point.region), point.position,
                                               point.normal, frequencies[k]),
                       contents.i);
      };
      if (const double gain = loss_in(a) - loss_in(c); gain > worst.size)
        worst = {gain, k, loss_in(a) > -loss_in(c)};
    }
  for (const Gain &other : space.communicator().concatenate(std::vector{worst}))
    worst = other.size > worst.size ? other : worst;

  const bool is_minus = contents.i.imag() > 0;
  if (worst.size > least_gain)
    contents.warnings.insert(
        (worst.is_in_a ? a : c).setting().key() + " makes a " + (boundary ? "wall" : "material") +
        " gain energy, as at " + text_of(frequencies[worst.frequency]) +
        ". The time convention here is " + (is_minus ? "exp(-iwt)" : "exp(+iwt)") +
        ". If the data are for " + (is_minus ? "exp(+iwt)" : "exp(-iwt)") +
        ", change the sign of their imaginary parts" +
        (contents.angular_unit ? ", or set 'Time convention'." : ".") +
        (boundary ? " An impedance with a negative real part is wrong in both conventions." : ""));
}

template void WeakForm<1>::expect_losses(const Coefficient &, const Coefficient &,
                                         const std::optional<Ids> &);
template void WeakForm<2>::expect_losses(const Coefficient &, const Coefficient &,
                                         const std::optional<Ids> &);
template void WeakForm<3>::expect_losses(const Coefficient &, const Coefficient &,
                                         const std::optional<Ids> &);
} // namespace infgmres
