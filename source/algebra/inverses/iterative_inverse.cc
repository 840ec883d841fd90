#include "algebra/inverses/inverse.h"
#include "algebra/matrices/hessenberg.h"
#include "algebra/matrices/sparse.h"
#include "algebra/vectors/basis.h"
#include "base/text.h"

#include <Epetra_CrsGraph.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

namespace infgmres
{
namespace
{
Epetra_CrsGraph graph_of(const MatrixSum &sum, const Epetra_Map &rows)
{
  std::vector<int> lengths(rows.NumMyElements() + 1);
  for (int i = 0; i < rows.NumMyElements(); ++i)
    lengths[i] = static_cast<int>(sum.row_starts()[i + 1] - sum.row_starts()[i]);
  Epetra_CrsGraph graph(Copy, rows, lengths.data(), true);
  for (int i = 0; i < rows.NumMyElements(); ++i)
    graph.InsertGlobalIndices(rows.GID(i), lengths[i],
                              const_cast<int *>(&sum.columns()[sum.row_starts()[i]]));
  graph.FillComplete();
  graph.OptimizeStorage();
  return graph;
}

/**
 * Restarted GMRES, preconditioned from the right by a V-cycle of ML's smoothed aggregation.
 *
 * Multigrid needs a real definite matrix, so it gets Σ ±|f_j| A_j, with the signs that make each
 * trace positive. For K - k² M that is the shifted Laplacian K + |k²| M.
 */
class IterativeInverse : public Inverse
{
public:
  IterativeInverse(const System &system, double tolerance)
      : system(system), tolerance(tolerance), graph(graph_of(system.sparse_part(), system.rows()))
  {
    for (const SplitForm::Term &term : system.terms())
    {
      Epetra_Vector diagonal(system.rows());
      double mean = 0;
      if (!term.right_factor && term.matrix->ExtractDiagonalCopy(diagonal) == 0)
        diagonal.MeanValue(&mean);
      signs.push_back(term.right_factor && are_equal(*term.matrix, *term.right_factor)
                          ? 1
                          : (mean > 0) - (mean < 0));
    }
  }

  bool prepare(const SmallVector &factors) override
  {
    f = factors;
    multigrid.reset();
    SmallVector turned;
    SmallVector definite;
    for (std::size_t j = 0; j < f.size(); ++j)
    {
      turned.emplace_back(f[j].imag());
      definite.emplace_back(signs[j] * std::abs(f[j]));
    }
    real = real_part(f);
    imaginary = is_real(f) ? nullptr : real_part(turned);
    surrogate = real_part(definite);
    if (!std::isfinite(real->NormInf() + surrogate->NormInf()))
      return false;
    make_multigrid();
    return true;
  }

  void solve(std::vector<Vector> &vectors) override
  {
    for (Vector &vector : vectors)
      vector = solution_for(vector);
  }

  WorkCounts counts() const override
  {
    constexpr double passes_in_a_solve = 150;
    const double n_entries = graph.NumGlobalNonzeros64();
    return {imaginary != nullptr, 1000 * n_entries, passes_in_a_solve * n_entries, mumps_speeds};
  }

private:
  std::unique_ptr<Epetra_CrsMatrix> real_part(const SmallVector &factors) const
  {
    auto matrix = std::make_unique<Epetra_CrsMatrix>(Copy, graph);
    const MatrixSum &sum = system.sparse_part();
    SmallVector values;
    std::vector<double> parts;
    for (int i = 0; i < system.rows().NumMyElements(); ++i)
    {
      sum.row_values(i, factors, values);
      parts.resize(values.size());
      std::transform(values.begin(), values.end(), parts.begin(),
                     [](Complex z) { return z.real(); });
      matrix->ReplaceGlobalValues(system.rows().GID(i), static_cast<int>(parts.size()),
                                  parts.data(), &sum.columns()[sum.row_starts()[i]]);
    }
    matrix->FillComplete();
    return matrix;
  }

  void make_multigrid()
  {
    // The smoother divides by the diagonal.
    Epetra_Vector diagonal(system.rows());
    surrogate->ExtractDiagonalCopy(diagonal);
    for (int i = 0; i < diagonal.MyLength(); ++i)
      diagonal[i] = diagonal[i] == 0 ? 1 : std::abs(diagonal[i]);
    surrogate->ReplaceDiagonalValues(diagonal);

    Teuchos::ParameterList options;
    ML_Epetra::SetDefaults("SA", options);
    options.set("ML output", 0);
    options.set("aggregation: type", "Uncoupled");
    options.set("aggregation: threshold", 1e-4);
    options.set("smoother: type", "Chebyshev");
    options.set("smoother: Chebyshev alpha", 10.0);
    options.set("smoother: sweeps", 2);
    options.set("coarse: max size", 1000);
    multigrid = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(*surrogate, options);
  }

  Vector times_matrix(const Vector &x) const
  {
    Vector product = multiply(*real, x);
    if (imaginary)
      product.add(Complex(0, 1), multiply(*imaginary, x));
    for (std::size_t j = 0; j < f.size(); ++j)
      if (!system.is_in_sparse_part(j))
        product.add(f[j], multiply(system.terms()[j], x));
    return product;
  }

  Vector precondition(const Vector &x) const
  {
    Vector result(x.map(), x.n_parts());
    multigrid->ApplyInverse(x.trilinos(), result.trilinos());
    return result;
  }

  /// One run of GMRES, until the @p residual has shrunk by the factor @p reduction.
  Vector correction_for(Vector residual, double reduction, unsigned int &iterations) const
  {
    constexpr std::size_t restart = 80;
    Basis Q(system.rows());
    const SmallVector start = Q.absorb(std::move(residual));

    // With H for I - A P⁻¹, the least-squares problem is that of infinite GMRES at t = 1.
    Hessenberg H;
    SmallVector y;
    for (std::size_t k = 0; k < std::min(restart, Q.size()); ++k)
    {
      SmallVector column = Q.absorb(times_matrix(precondition(Q.column(k))));
      ++iterations;
      if (!is_finite(column))
        break;
      column.resize(k + 2);
      for (Complex &entry : column)
        entry = -entry;
      column[k] += 1;
      H.append(std::move(column));
      y = H.least_squares(1);
      if (H.residual(1, y) <= reduction)
        break;
    }
    for (Complex &entry : y)
      entry *= start.front();
    return precondition(Q.combination(y));
  }

  Vector solution_for(const Vector &b) const
  {
    constexpr unsigned int most_iterations = 1000;
    const double b_norm = b.norm();
    Vector x(b.map());
    Vector residual = b;
    unsigned int iterations = 0;
    for (double length = b_norm; length > tolerance * b_norm && std::isfinite(b_norm);)
    {
      x.add(1, correction_for(std::move(residual), 0.5 * tolerance * b_norm / length, iterations));
      residual = b;
      residual.add(-1, times_matrix(x));
      const double before = std::exchange(length, residual.norm());
      if (length <= tolerance * b_norm ||
          (std::isfinite(length) &&
           length <= 20 * std::numeric_limits<double>::epsilon() *
                         (system.multiply_magnitudes(magnitudes_of(f), x).norm() + b_norm)))
        break;
      if (!(length < 0.5 * before) || iterations >= most_iterations)
        throw InnerSolveFailure("The iterative solve stalled at a residual of " +
                                rounded_text(length / b_norm, 2) + " after " +
                                count_of(iterations, "iteration") +
                                ". Multigrid suits only problems that are definite, or a few "
                                "wavelengths across. Use 'Inner solver = direct'.");
    }
    return x;
  }

  const System &system;
  double tolerance;
  Epetra_CrsGraph graph;
  std::vector<double> signs;

  SmallVector f;
  std::unique_ptr<Epetra_CrsMatrix> real;
  std::unique_ptr<Epetra_CrsMatrix> imaginary;
  std::unique_ptr<Epetra_CrsMatrix> surrogate;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> multigrid;
};
} // namespace

std::unique_ptr<Inverse> make_iterative_inverse(const System &system, double tolerance)
{
  return std::make_unique<IterativeInverse>(system, tolerance);
}
} // namespace infgmres
