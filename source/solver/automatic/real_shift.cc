#include "solver/automatic/real_shift.h"

#include "algebra/vectors/sketch.h"
#include "solver/automatic/constants.h"
#include "solver/solutions/modal_form.h"

#include <algorithm>
#include <numeric>

namespace infgmres
{
namespace
{
/// Tries the terms on random vectors, without the unknowns that the largest term leaves fixed.
class Probe
{
public:
  Probe(Workspace &work, std::size_t largest)
      : problem(work.problem), norm(work.residual_norms({}).front()),
        support(norm->column_norms(largest))
  {
  }

  /// Whether the terms but those that are @p left_out act as two matrices would.
  bool is_pencil(const std::vector<std::size_t> &left_out)
  {
    constexpr double tolerance = 1e-10;
    if (system.terms().size() <= 2)
      return true;
    if (images.empty())
    {
      const Sketch sketch(system.rows());
      for (const Vector &product : system.products(any(0)))
        images.push_back(sketch(weighted(product, problem.equilibration.rows)).gather());
    }
    std::vector<SmallVector> kept = images;
    for (const std::size_t j : left_out)
      kept[j].assign(kept[j].size(), 0);
    return have_rank_two(std::move(kept), tolerance);
  }

  /// The unknowns that term @p j acts on.
  std::size_t n_unknowns(std::size_t j) const
  {
    double count = 0;
    for (int i = 0; i < support.local_size(); ++i)
      count += support[i] != 0.0 && norm->column_norms(j)[i] != 0.0 ? 1 : 0;
    return static_cast<std::size_t>(system.communicator().sum(count));
  }

  Vector any(std::uint64_t seed) const
  {
    Vector x =
        weighted(random_vector(system.rows(), seed).only_part(0), problem.equilibration.columns);
    for (int i = 0; i < x.local_size(); ++i)
      x.set(i, support[i] != 0.0 ? x[i] : 0);
    return x;
  }

private:
  const SweepProblem &problem;
  const System &system = problem.system;
  std::shared_ptr<const ResidualNorm> norm;
  const Vector &support;
  std::vector<SmallVector> images;
};

/// Loads that span the range of the concentrated terms, if the others are a pencil.
std::vector<Vector> loads_of_attachments(const System &system, Probe &probe, std::size_t largest)
{
  std::vector<std::size_t> terms;
  std::vector<std::size_t> counts;
  for (std::size_t j = 0; j < system.terms().size(); ++j)
    if (const std::size_t count = probe.n_unknowns(j);
        j != largest && !system.terms()[j].is_low_rank && count <= tuning::most_attachments)
    {
      terms.push_back(j);
      counts.push_back(count);
    }
  std::vector<Vector> loads;
  if (std::accumulate(counts.begin(), counts.end(), std::size_t(0)) <= tuning::most_attachments &&
      probe.is_pencil(terms))
    for (std::size_t k = 0; k < terms.size(); ++k)
      for (std::size_t seed = 0; seed < counts[k]; ++seed)
        loads.push_back(multiply(system.terms()[terms[k]], probe.any(seed)));
  return loads;
}
} // namespace

std::optional<RealShift> RealShift::at(Workspace &work, const SweepPoint &point, double reach)
{
  const System &system = work.problem.system;
  const SmallVector f = function_values(system.terms(), point);
  const SmallVector slopes = work.problem.slopes_at(point);
  std::vector<double> sizes = work.term_sizes();
  for (std::size_t j = 0; j < f.size(); ++j)
    sizes[j] *= std::abs(f[j]);

  // All is divided by the function of the largest term, which is the stiffness.
  const std::size_t largest = std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
  RealShift shift;
  Complex mass = 0;
  for (std::size_t j = 0; j < f.size(); ++j)
  {
    const Complex ratio = f[j] / f[largest];
    const Complex slope =
        j == largest ? 0 : reach * (slopes[j] - ratio * slopes[largest]) / f[largest];
    shift.weights.emplace_back(ratio.real());
    shift.slopes.emplace_back(f.size() > 2 ? slope.real() : std::abs(slope));
    if (j != largest && sizes[j] > 0)
      mass += sizes[j] / std::abs(ratio) * Complex(std::abs(ratio.real()), std::abs(ratio.imag()));
  }
  if (!is_finite(shift.weights) || !std::isnormal(norm(shift.slopes)))
    return std::nullopt;
  Probe probe(work, largest);
  shift.is_pencil = probe.is_pencil({});
  // Where A is real, infinite GMRES is in real arithmetic already.
  if (!shift.is_pencil && is_real(f))
    return std::nullopt;
  if (!shift.is_pencil)
    shift.attachments = loads_of_attachments(system, probe, largest);
  const double most_damping = shift.has_krylov_space() ? 1 : tuning::light_damping;
  return mass.imag() <= most_damping * mass.real() ? std::optional(std::move(shift)) : std::nullopt;
}
} // namespace infgmres
