// K v = λ M v by shift-and-invert block Lanczos, on slices of the spectrum whose counts come from
// Sylvester's law of inertia (Grimes, Lewis and Simon, SIAM J. Matrix Anal. Appl. 15, 1994).

#include "solver/resonances/pencil_modes.h"

#include "algebra/matrices/dense.h"
#include "algebra/vectors/basis.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// A slice with more modes is halved. Each step solves for a block of so many vectors, or more.
constexpr int most_in_slice = 60;
constexpr std::size_t block_width = 4;

/// On the residual of an eigenvector of (K - σ M)⁻¹ M. The error of λ is about its square.
constexpr double mode_tolerance = 1e-9;

/// Thrown on all ranks where this method does not apply after all.
struct NoPencil
{
};

/// The terms that make K and M. Any other is constant, and has unknowns of its own.
struct Pencil
{
  explicit Pencil(Workspace &work);

  /// The values f for K - σ M, and for M.
  SmallVector shifted(double sigma) const
  {
    SmallVector f = others;
    f[stiffness] = 1;
    f[mass] = -sigma * mass_sign;
    return f;
  }
  SmallVector mass_alone() const
  {
    SmallVector f(others.size());
    f[mass] = mass_sign;
    return f;
  }

  std::size_t stiffness = 0;
  std::size_t mass = 0;
  double mass_sign = 1;
  SmallVector others;
};

Pencil::Pencil(Workspace &work) : others(work.problem.system.terms().size(), 1)
{
  const System &system = work.problem.system;
  const ResidualNorm &norm = *work.residual_norms({}).front();
  std::vector<std::size_t> coupled;
  for (std::size_t j = 0; j < others.size(); ++j)
  {
    bool is_apart = !system.terms()[j].function.depends_on_mu();
    for (std::size_t k = 0; k < others.size() && is_apart; ++k)
      is_apart = k == j || inner_product(norm.column_norms(j), norm.column_norms(k)) == 0.0;
    if (!is_apart)
      coupled.push_back(j);
  }
  if (coupled.size() != 2 || !system.is_symmetric())
    throw NoPencil();
  const std::vector<double> sizes = work.term_sizes();
  const auto size_of = [&](std::size_t j) { return sizes[j] * work.problem.magnitudes[j]; };
  const auto is_constant = [&](std::size_t j)
  { return !system.terms()[j].function.depends_on_mu(); };
  const bool is_first = is_constant(coupled[0]) ||
                        (!is_constant(coupled[1]) && size_of(coupled[0]) > size_of(coupled[1]));
  stiffness = coupled[is_first ? 0 : 1];
  mass = coupled[is_first ? 1 : 0];

  Epetra_Vector diagonal(system.rows());
  system.terms()[mass].matrix->ExtractDiagonalCopy(diagonal);
  std::array<double, 2> range{};
  diagonal.MinValue(&range[0]);
  diagonal.MaxValue(&range[1]);
  if (system.terms()[mass].right_factor || (range[0] < 0) == (range[1] > 0))
    throw NoPencil();
  mass_sign = range[1] > 0 ? 1 : -1;
}

struct Eigenpair
{
  double value;
  double error;
  Vector vector;
};

/// The Arnoldi relation S⁻¹ M Z = Z H for the factors of S at hand, with the Gram matrix Zᵀ M Z.
class Lanczos
{
public:
  Lanczos(Workspace &work, const Pencil &pencil)
      : work(work), mass(pencil.mass_alone()),
        Z(work.problem.system.rows(), work.problem.equilibration.inner_product())
  {
  }

  /// With so many @p fresh random vectors beside the newest ones. Returns whether Z has grown.
  bool step(std::size_t n_fresh)
  {
    const System &system = work.problem.system;
    const std::size_t n_newest = newest.size();
    for (std::size_t k = 0; k < n_fresh; ++k)
      newest.push_back(
          system.multiply(mass, {random_vector(system.rows(), ++seed).only_part(0)}).front());
    const std::size_t n_before = Z.size();
    const std::vector<SmallVector> coordinates =
        Z.absorb(work.factorization().solve(std::move(newest)));
    H.insert(H.end(), coordinates.begin(),
             coordinates.begin() + static_cast<std::ptrdiff_t>(n_newest));

    std::vector<Vector> columns;
    for (std::size_t k = n_before; k < Z.size(); ++k)
      columns.push_back(Z.column(k));
    newest = system.multiply(mass, columns);
    for (SmallVector &column : Z.products(pointers_to(newest), Z.size()))
      gram.push_back(std::move(column));
    return Z.size() > n_before;
  }

  /// The Ritz pairs of S⁻¹ M, each with its relative residual.
  std::pair<Eigensystem<double>, std::vector<double>> ritz_pairs() const
  {
    const std::size_t m = H.size();
    DenseMatrix<double> G(m, Z.size());
    SmallMatrix images(Z.size(), 0);
    for (std::size_t i = 0; i < m; ++i)
    {
      images.append(H[i]);
      for (std::size_t k = 0; k < Z.size(); ++k)
        G(i, k) = gram[std::max(i, k)][std::min(i, k)].real();
    }
    DenseMatrix<double> square(m, m);
    std::copy_n(G.data().begin(), m * m, square.data().begin());
    Eigensystem<double> pairs = eigensystem(real_part(G * images), square);
    const Communicator ranks = work.problem.system.communicator();
    ranks.broadcast(pairs.values);
    ranks.broadcast(pairs.vectors.data());
    if (pairs.values.size() < m)
      throw NoPencil();

    std::vector<double> residuals;
    for (std::size_t k = 0; k < m; ++k)
    {
      const SmallVector y = pairs.vectors.column(k);
      SmallVector rest = images * y;
      rest.erase(rest.begin(), rest.begin() + static_cast<std::ptrdiff_t>(m));
      residuals.push_back(norm(rest) / (std::abs(pairs.values[k]) * norm(y)));
    }
    ranks.broadcast(residuals);
    return {std::move(pairs), residuals};
  }

  const Basis &basis() const { return Z; }

private:
  Workspace &work;
  SmallVector mass;
  Basis Z;
  std::vector<SmallVector> H;
  std::vector<SmallVector> gram;
  /// M times the columns that H lacks.
  std::vector<Vector> newest;
  std::uint64_t seed = 0;
};

class Slicer
{
public:
  Slicer(Workspace &work, const Pencil &pencil) : work(work), pencil(pencil) {}

  /// A shift, and the number of eigenvalues below it.
  using Cut = std::pair<double, int>;

  /// Factorize at @p sigma, or up to @p room above it if an eigenvalue is in the way.
  Cut cut_at(double sigma, double room)
  {
    for (const double share : {0.0, 0.382, 1.0})
      if (Factorization &factors = work.factorization();
          factors.factorize_real(pencil.shifted(sigma + share * room)) &&
          (share == 1 || !factors.may_be_singular()))
        if (const std::optional<int> count = factors.n_negative_eigenvalues())
          return {sigma + share * room, *count};
    throw NoPencil();
  }

  /// The shares are uneven, so that no symmetry of the problem puts an eigenvalue at a cut.
  void find_between(const Cut &low, const Cut &high, int depth = 0)
  {
    constexpr int deepest = 12;
    const int count = high.second - low.second;
    if (count < 0)
      throw NoPencil();
    if (count == 0)
      return;
    const double width = high.first - low.first;
    const Cut middle = cut_at(low.first + 0.4142 * width, 0.1 * width);
    if (count <= most_in_slice || depth == deepest)
      return iterate(middle.first, low.first, high.first, count);
    find_between(low, middle, depth + 1);
    find_between(middle, high, depth + 1);
  }

  std::vector<Eigenpair> found;

private:
  void iterate(double sigma, double low, double high, std::size_t count)
  {
    Lanczos lanczos(work, pencil);
    const std::size_t most_columns = 10 * count + 200;
    for (std::size_t n_fresh = block_width; lanczos.basis().size() < most_columns;)
    {
      const bool has_grown = lanczos.step(n_fresh);
      work.problem.show_progress("searching for modes: " + std::to_string(found.size()) +
                                 " so far");
      const auto [pairs, residuals] = lanczos.ritz_pairs();
      std::vector<std::size_t> inside;
      bool are_settled = true;
      for (std::size_t k = 0; k < residuals.size(); ++k)
        if (const double value = sigma + 1 / pairs.values[k]; value > low && value < high)
        {
          inside.push_back(k);
          are_settled = are_settled && residuals[k] <= mode_tolerance;
        }
      if (are_settled && inside.size() == count)
      {
        std::vector<SmallVector> ys;
        ys.reserve(count);
        for (const std::size_t k : inside)
          ys.push_back(pairs.vectors.column(k));
        std::vector<Vector> vectors = lanczos.basis().combinations(ys);
        for (std::size_t i = 0; i < count; ++i)
          found.push_back({sigma + 1 / pairs.values[inside[i]],
                           residuals[inside[i]] / std::abs(pairs.values[inside[i]]),
                           std::move(vectors[i])});
        return;
      }
      if (!has_grown && n_fresh > 0)
        break;
      // A block finds no more copies of a multiple eigenvalue than it is wide.
      n_fresh = n_fresh == 0 && are_settled && (!inside.empty() || !has_grown) ? block_width : 0;
    }
    throw NoPencil();
  }

  Workspace &work;
  const Pencil &pencil;
};

/**
 * In a stiff model, rounding K - σ M moves all of its entries the same way, and the low eigenvalues
 * with them. The Rayleigh quotient, from the @p products A_j v, has only errors of random signs.
 */
void allow_for_rounding(Eigenpair &pair, const std::vector<Vector> &products, const Pencil &pencil,
                        const ResidualNorm &norm)
{
  constexpr double rounding = std::numeric_limits<double>::epsilon();
  const Vector &v = pair.vector;
  const double mass = pencil.mass_sign * inner_product(v, products[pencil.mass]).real();
  const double quotient = inner_product(v, products[pencil.stiffness]).real() / mass;
  Vector energies = v;
  energies.multiply_entries(norm.column_norms(pencil.stiffness));
  const double worst = 4 * rounding * inner_product(v, energies).real() / mass;
  energies.multiply_entries(v);

  // A larger change comes from traces of stiff modes in v, which the Ritz value does not feel.
  const bool is_better = std::abs(quotient - pair.value) <= worst;
  pair.value = is_better ? quotient : pair.value;
  pair.error = std::max(pair.error, is_better ? rounding * energies.norm() / mass : worst);
}

/// The distinct mu in the neighborhood that belong to an @p eigenvalue.
std::vector<Complex> roots_for(double eigenvalue, const Pencil &pencil, const SweepProblem &problem,
                               const Neighborhood &place, const std::vector<Complex> &samples)
{
  constexpr double least_separation = 1e-7;
  SmallVector d(pencil.others.size());
  d[pencil.stiffness] = eigenvalue;
  d[pencil.mass] = pencil.mass_sign;
  std::vector<Complex> roots;
  for (const Complex start : samples)
    if (const std::optional<Complex> mu =
            root_of(problem, d, {start, place.parameters}, 2 * place.margin);
        mu && place.contains(*mu) &&
        std::none_of(roots.begin(), roots.end(),
                     [&](Complex other)
                     { return std::abs(other - *mu) <= least_separation * std::abs(other); }))
      roots.push_back(*mu);
  return roots;
}
} // namespace

std::optional<std::vector<Mode>> modes_of_pencil(Workspace &work, const Neighborhood &place)
try
{
  const SweepProblem &problem = work.problem;
  if (problem.options.inner_solver == InnerSolver::iterative)
    return std::nullopt;
  const Pencil pencil(work);

  // At a resonance this is λ. It is analytic, so its real part is most extreme on the rim.
  const std::vector<SplitForm::Term> &terms = problem.system.terms();
  const Formula quotient =
      Formula(-pencil.mass_sign) * terms[pencil.mass].function / terms[pencil.stiffness].function;
  const std::vector<Complex> samples = place.samples();
  std::vector<double> values;
  for (const Complex mu : samples)
  {
    values.push_back(quotient.at({mu, place.parameters}).real());
    if (!is_analytic_in({mu, place.margin}, quotient, place.parameters))
      return std::nullopt;
  }
  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  const double room = 0.01 * (*high - *low);
  Slicer slicer(work, pencil);
  const Slicer::Cut lowest = slicer.cut_at(*low, -room);
  slicer.find_between(lowest, slicer.cut_at(*high, room));

  // Rigid modes have the eigenvalues that are nearest to 0.
  std::stable_sort(slicer.found.begin(), slicer.found.end(),
                   [](const Eigenpair &a, const Eigenpair &b)
                   { return std::abs(a.value) < std::abs(b.value); });
  bool are_rigid = place.contains(0);
  std::vector<Mode> modes;
  for (Eigenpair &pair : slicer.found)
  {
    const std::vector<Vector> products = problem.system.products(pair.vector);
    allow_for_rounding(pair, products, pencil, *work.residual_norms({}).front());
    const auto add = [&](Complex mu, double error)
    {
      const double residual =
          null_residual(problem.system, {mu, place.parameters}, pair.vector, products).first;
      const Resonance resonance{mu, residual, error, 0, 0, place.parameters};
      modes.push_back({resonance, pair.vector});
    };
    are_rigid = are_rigid && is_rigid(problem.system, place.parameters, pair.vector);
    const std::vector<Complex> roots =
        roots_for(are_rigid ? std::abs(pair.value) + pair.error : pair.value, pencil, problem,
                  place, samples);
    if (are_rigid)
      add(0, roots.empty() ? place.margin : std::abs(roots.front()));
    for (const Complex mu : are_rigid ? std::vector<Complex>() : roots)
      add(mu, std::abs(mu) * pair.error / std::abs(pair.value));
  }
  return modes;
}
catch (const NoPencil &)
{
  return std::nullopt;
}
} // namespace infgmres
