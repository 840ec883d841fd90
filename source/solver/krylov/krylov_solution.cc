#include "solver/krylov/krylov_solution.h"

namespace infgmres
{
KrylovSolution::KrylovSolution(const System &system, std::size_t source, Scaling scaling)
    : ReducedSolution({source}, std::move(scaling))
{
  if (const SplitForm::Source &b = system.sources()[source]; b.size() == 1)
    factor = b[0].function;
}

SmallVector KrylovSolution::iterate(const SweepPoint &point, std::size_t n_steps,
                                    const SmallVector &start) const
{
  SmallVector y = relation.H.least_squares(relation.point.variable(point.mu), n_steps, start);
  const Complex scale = relation.start_length * factor.at(point);
  for (Complex &entry : y)
    entry *= scale;
  y = relation.first_block(y);
  y.resize(size());
  return y;
}

SmallVector KrylovSolution::coordinates(const SweepPoint &point, std::size_t /*source*/) const
{
  return iterate(point, relation.H.n_columns());
}

Trial KrylovSolution::trial(const SweepPoint &point, const std::vector<double> & /*load_sizes*/,
                            bool with_earlier) const
{
  const std::size_t m = relation.H.n_columns();
  Trial trial{{size(), 0}, {size(), 0}, {}};
  trial.coordinates.append(iterate(point, m));

  // Noise in b counts by its share of the nearest mode, which is about 1/√n. Where that mode
  // matters, the solution stands for it.
  SmallVector noise = relation.H.least_squares(relation.point.variable(point.mu));
  const double size_of_noise = norm(noise) * std::sqrt(basis().map().NumGlobalElements());
  for (Complex &entry : noise)
    entry /= size_of_noise;
  trial.noise_response.append(iterate(point, m, noise));

  for (const std::size_t back : Trial::steps_back)
    if (with_earlier)
      trial.earlier.emplace_back(size(), 0).append(iterate(point, m - std::min(m, back)));
  return trial;
}
} // namespace infgmres
