#include "algebra/condensation/condensation.h"
#include "algebra/inverses/inverse.h"
#include "algebra/inverses/mumps.h"
#include "algebra/inverses/ordering.h"
#include "algebra/inverses/refinement.h"
#include "algebra/matrices/sparse.h"
#include "base/machine.h"
#include "base/text.h"

namespace infgmres
{
namespace
{
/**
 * The factors are real until a complex matrix comes. A term g U Vᵀ whose product would be dense
 * borders the matrix instead, as [A, s U; s Vᵀ, -s²/g] with s² = |g|, which keeps any symmetry.
 */
class DirectInverse : public Inverse
{
public:
  DirectInverse(const System &system, std::optional<Precision> precision);

  bool prepare(const SmallVector &values) override;
  void solve(std::vector<Vector> &vectors) override;
  WorkCounts counts() const override
  {
    return is_refined() ? in_single_precision(factors->counts(), system) : factors->counts();
  }
  bool may_be_singular() const override { return factors->has_tiny_pivot(); }

private:
  struct BorderEntry
  {
    std::size_t term;
    /// The entry of U or V. If there is none, this is on the diagonal of the corner.
    std::optional<double> value;
  };

  void add_border(std::size_t term);
  void make_factors(bool is_complex);
  Precision best_precision(const Division &division, bool is_complex) const;
  bool is_refined() const { return precision == Precision::single; }

  /// Returns whether there are factors for the current values.
  bool factorize();

  /// Whether the factors at hand, which are in single precision, could give way to exact ones.
  bool has_room_for_full_precision() const;

  /// For a matrix that single precision is too coarse for, and for all later ones.
  bool factorize_in_full_precision();

  /// Returns whether all are finite.
  bool write_values();

  bool is_listed(int row, int column) const { return !pattern.is_symmetric || column <= row; }

  /// For entry @p k of the sum, which is in local row @p i. MUMPS would take a zero on the diagonal
  /// for an entry, and after a permutation of the rows that can lie anywhere and cause any fill.
  bool is_listed(int i, int row, std::size_t k) const
  {
    const MatrixSum &sum = system.sparse_part();
    const bool is_alone = sum.row_starts()[i + 1] == sum.row_starts()[i] + 1;
    return sum.columns()[k] == row ? sum.has_diagonal(i) || is_alone
                                   : is_listed(row, sum.columns()[k]);
  }

  const System &system;
  CoordinatePattern pattern;
  std::vector<BorderEntry> border;
  bool may_condense;
  /// If none is required, each analysis chooses one.
  std::optional<Precision> required_precision;
  Precision precision = Precision::full;
  double bytes_in_full_precision = 0;
  /// The matrices that single precision was too coarse for, less those that it has served.
  int n_net_failures = 0;
  std::unique_ptr<SparseFactors> factors;
  /// The values of the functions.
  SmallVector f;
};

DirectInverse::DirectInverse(const System &system, std::optional<Precision> precision)
    : system(system), may_condense(system.is_symmetric()), required_precision(precision)
{
  pattern.size = system.rows().NumGlobalElements();
  pattern.is_symmetric = system.is_symmetric();

  const MatrixSum &sum = system.sparse_part();
  for (std::vector<int> *indices : {&pattern.rows, &pattern.columns})
    indices->reserve(sum.columns().size());
  for (int i = 0; i < system.rows().NumMyElements(); ++i)
  {
    const int row = system.rows().GID(i);
    for (std::size_t k = sum.row_starts()[i]; k < sum.row_starts()[i + 1]; ++k)
      if (is_listed(i, row, k))
      {
        pattern.rows.push_back(row + 1);
        pattern.columns.push_back(sum.columns()[k] + 1);
      }
  }
  for (std::size_t j = 0; j < system.terms().size(); ++j)
    if (!system.is_in_sparse_part(j))
      add_border(j);
  if (system.elimination_order())
    pattern.order = order_by_keys(*system.elimination_order(), pattern.size);
}

void DirectInverse::add_border(std::size_t term)
{
  const auto add = [&](int row, int column, std::optional<double> value)
  {
    if (!is_listed(row, column))
      return;
    pattern.rows.push_back(row + 1);
    pattern.columns.push_back(column + 1);
    border.push_back({term, value});
  };
  const Epetra_CrsMatrix &left = *system.terms()[term].matrix;
  const Epetra_Map &columns = left.DomainMap();
  const int first = pattern.size;
  for (const Entry &u : local_entries(left))
    add(u.row, first + u.column, u.value);
  for (const Entry &v : local_entries(*system.terms()[term].right_factor))
    add(first + v.column, v.row, v.value);
  for (int k = 0; k < columns.NumMyElements(); ++k)
    add(first + columns.GID(k), first + columns.GID(k), std::nullopt);
  pattern.size += columns.NumGlobalElements();
}

void DirectInverse::make_factors(bool is_complex)
{
  factors.reset();
  const std::optional<Division> division =
      may_condense ? divide_among_ranks(pattern, is_complex, system.communicator()) : std::nullopt;
  if (!division)
    precision = Precision::full;
  else
    precision = required_precision ? *required_precision : best_precision(*division, is_complex);
  bytes_in_full_precision = division ? division->peak_bytes(is_complex, Precision::full) : 0;
  factors = division
                ? make_condensed_factors(is_complex, precision, system.rows(), pattern, *division)
                : make_mumps(is_complex, system.rows(), pattern);
}

Precision DirectInverse::best_precision(const Division &division, bool is_complex) const
{
  constexpr double typical_steps = 50;
  const double typical_solves =
      typical_steps * shared_solves(static_cast<double>(system.sources().size()));
  // Half the memory is worth so many times the time.
  constexpr double worth = 1.2;
  const WorkCounts counts = division.counts(is_complex);
  const auto seconds = [&](const WorkCounts &one)
  {
    return one.factorization_seconds(pattern.size) +
           typical_solves * one.solve_seconds(pattern.size);
  };
  // The bases need room too.
  constexpr double most_of_memory = 0.6;
  const bool fits = division.peak_bytes(is_complex, Precision::full) <=
                    most_of_memory * free_memory(system.communicator());
  return !fits || seconds(in_single_precision(counts, system)) < worth * seconds(counts)
             ? Precision::single
             : Precision::full;
}

bool DirectInverse::prepare(const SmallVector &values)
{
  f = values;
  if (!factors || (!counts().is_complex && !is_real(f)))
    make_factors(!is_real(f));
  const bool is_regular = factorize();
  if (!is_refined())
    return is_regular;

  // Refinement for a random load shows that the matrix is far from singular.
  if (std::vector load{random_vector(system.rows())};
      is_regular && solve_with_refinement(system, f, *factors, load))
  {
    --n_net_failures;
    return true;
  }
  if (has_room_for_full_precision())
    return factorize_in_full_precision();

  // A few such matrices count as singular, so that the sweep can go around them.
  if (constexpr int few = 2; ++n_net_failures > few)
    throw InnerSolveFailure("A(mu) is too ill-conditioned for factors in single precision, and "
                            "those in double precision would take " +
                            rounded_text(bytes_in_full_precision / 1e9, 2) +
                            " GB, which are not free. Use a coarser mesh, or more memory.");
  return false;
}

bool DirectInverse::has_room_for_full_precision() const
{
  const WorkCounts held = factors->counts();
  return bytes_in_full_precision <=
         free_memory(system.communicator()) + sizeof(float) * held.width() * held.entries_read / 2;
}

bool DirectInverse::factorize()
{
  try
  {
    return write_values() && factors->factorize();
  }
  catch (const WeakDiagonal &)
  {
    may_condense = false;
  }
  make_factors(counts().is_complex);
  return write_values() && factors->factorize();
}

bool DirectInverse::factorize_in_full_precision()
{
  required_precision = Precision::full;
  make_factors(counts().is_complex);
  return factorize();
}

void DirectInverse::solve(std::vector<Vector> &vectors)
{
  if (is_refined())
  {
    // Without room for better factors, the residuals of the sweep will show what these are worth.
    std::vector<Vector> loads = vectors;
    if (solve_with_refinement(system, f, *factors, vectors) || !has_room_for_full_precision())
      return;
    if (!factorize_in_full_precision())
      throw InnerSolveFailure(
          "A(mu) had factors in single precision, and has none in double precision.");
    vectors = std::move(loads);
  }
  factors->solve(vectors);
}

bool DirectInverse::write_values()
{
  double *next = factors->values();
  bool finite = true;
  const auto put = [&, is_complex = counts().is_complex](Complex value)
  {
    finite = finite && std::isfinite(value.real()) && std::isfinite(value.imag());
    *next++ = value.real();
    if (is_complex)
      *next++ = value.imag();
  };
  const MatrixSum &sum = system.sparse_part();
  SmallVector values;
  for (int i = 0; i < system.rows().NumMyElements(); ++i)
  {
    const int row = system.rows().GID(i);
    sum.row_values(i, f, values);
    for (std::size_t k = 0; k < values.size(); ++k)
      if (is_listed(i, row, sum.row_starts()[i] + k))
        put(values[k]);
  }
  for (const auto &[term, value] : border)
    if (value)
      put(std::sqrt(std::abs(f[term])) * *value);
    else
      put(f[term] == 0.0 ? -1 : -std::abs(f[term]) / f[term]);
  return system.communicator().all(finite);
}
} // namespace

std::unique_ptr<Inverse> make_direct_inverse(const System &system,
                                             std::optional<Precision> precision)
{
  return std::make_unique<DirectInverse>(system, precision);
}
} // namespace infgmres
