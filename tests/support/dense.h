#pragma once

#include "algebra/vectors/vector.h"

#include <infgmres/algebra/split_form.h>

#include <functional>
#include <random>

/// Textbook dense linear algebra, which shares no code with what it checks.
namespace infgmres::test
{
struct Dense
{
  Dense(int n_rows, int n_columns)
      : n_rows(n_rows), n_columns(n_columns), entries(std::size_t(n_rows) * n_columns)
  {
  }

  static Dense identity(int n);

  /// Real entries, uniform in [-scale, scale].
  static Dense random(int n_rows, int n_columns, std::mt19937 &generator, double scale = 1);

  Complex &operator()(int i, int j) { return entries[i * n_columns + j]; }
  Complex operator()(int i, int j) const { return entries[i * n_columns + j]; }

  Dense transposed() const;
  Dense column(int j) const;
  double norm() const;

  /// Copy @p block in, with its first entry at (@p row, @p column).
  void put(int row, int column, const Dense &block);

  int n_rows;
  int n_columns;
  std::vector<Complex> entries;
};

Dense operator+(Dense a, const Dense &b);
Dense operator-(const Dense &a, const Dense &b);
Dense operator*(Complex factor, Dense a);
Dense operator*(const Dense &a, const Dense &b);

/// A⁻¹ B, by Gaussian elimination with partial pivoting.
Dense solve(Dense A, Dense B);

Dense as_column(const SmallVector &values);
Dense as_column(const Epetra_MultiVector &parts);

/// The real part of @p matrix, with its rows and columns spread over all ranks.
SplitForm::Matrix distributed(const Dense &matrix);
Vector distributed_vector(const Dense &column);

/// A split form, and the same system as dense matrices. Its functions may have the parameters p and
/// q.
class DenseProblem
{
public:
  explicit DenseProblem(int n);

  void add_term(const std::string &function, const Dense &matrix);
  void add_boundary_term(const std::string &function, const Dense &matrix);
  void add_low_rank_term(const std::string &function, const Dense &left, const Dense &right);
  void add_source(const std::vector<std::pair<std::string, Dense>> &terms);

  /// The same problem, with the functions below at this @p combination.
  DenseProblem at(const Combination &combination) const;

  Dense matrix(Complex mu) const;
  Dense right_hand_side(Complex mu, std::size_t source = 0) const;
  Dense solution(Complex mu, std::size_t source = 0) const;
  double residual(Complex mu, const Dense &x, std::size_t source = 0) const;

  int n;
  SplitForm form;

private:
  using Sum = std::vector<std::pair<Formula, Dense>>;
  Dense evaluate(const Sum &sum, Complex mu, Dense zero) const;

  Combination parameters;

  Sum terms;
  std::vector<Sum> sources;
};

/// tridiag(-1, 2, -1) (n + 1)², whose eigenvalues are about (k pi)².
Dense laplacian(int n);
} // namespace infgmres::test
