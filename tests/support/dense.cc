#include "support/dense.h"

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"

namespace infgmres::test
{
Dense Dense::identity(int n)
{
  Dense result(n, n);
  for (int i = 0; i < n; ++i)
    result(i, i) = 1;
  return result;
}

Dense Dense::random(int n_rows, int n_columns, std::mt19937 &generator, double scale)
{
  Dense result(n_rows, n_columns);
  for (Complex &entry : result.entries)
    entry = std::uniform_real_distribution<double>(-scale, scale)(generator);
  return result;
}

Dense Dense::transposed() const
{
  Dense result(n_columns, n_rows);
  for (int i = 0; i < n_rows; ++i)
    for (int j = 0; j < n_columns; ++j)
      result(j, i) = (*this)(i, j);
  return result;
}

Dense Dense::column(int j) const
{
  Dense result(n_rows, 1);
  for (int i = 0; i < n_rows; ++i)
    result(i, 0) = (*this)(i, j);
  return result;
}

double Dense::norm() const
{
  double length = 0;
  for (const Complex entry : entries)
    length = std::hypot(length, std::abs(entry));
  return length;
}

void Dense::put(int row, int column, const Dense &block)
{
  for (int i = 0; i < block.n_rows; ++i)
    for (int j = 0; j < block.n_columns; ++j)
      (*this)(row + i, column + j) = block(i, j);
}

Dense operator+(Dense a, const Dense &b)
{
  for (std::size_t k = 0; k < a.entries.size(); ++k)
    a.entries[k] += b.entries.at(k);
  return a;
}

Dense operator-(const Dense &a, const Dense &b)
{
  return a + -1.0 * b;
}

Dense operator*(Complex factor, Dense a)
{
  for (Complex &entry : a.entries)
    entry *= factor;
  return a;
}

Dense operator*(const Dense &a, const Dense &b)
{
  Dense result(a.n_rows, b.n_columns);
  for (int i = 0; i < a.n_rows; ++i)
    for (int k = 0; k < a.n_columns; ++k)
      for (int j = 0; j < b.n_columns; ++j)
        result(i, j) += a(i, k) * b(k, j);
  return result;
}

Dense solve(Dense A, Dense B)
{
  const int n = A.n_rows;
  const auto subtract_row = [](Dense &M, int target, Complex factor, int source)
  {
    for (int j = 0; j < M.n_columns && factor != 0.0; ++j)
      M(target, j) -= factor * M(source, j);
  };
  for (int k = 0; k < n; ++k)
  {
    int pivot = k;
    for (int i = k; i < n; ++i)
      if (std::abs(A(i, k)) > std::abs(A(pivot, k)))
        pivot = i;
    for (Dense *M : {&A, &B})
      for (int j = 0; j < M->n_columns; ++j)
        std::swap((*M)(k, j), (*M)(pivot, j));
    for (int i = k + 1; i < n; ++i)
    {
      const Complex factor = A(i, k) / A(k, k);
      subtract_row(A, i, factor, k);
      subtract_row(B, i, factor, k);
    }
  }
  for (int k = n - 1; k >= 0; --k)
  {
    for (int j = 0; j < B.n_columns; ++j)
      B(k, j) /= A(k, k);
    for (int i = 0; i < k; ++i)
      subtract_row(B, i, A(i, k), k);
  }
  return B;
}

Dense as_column(const SmallVector &values)
{
  Dense result(static_cast<int>(values.size()), 1);
  result.entries = values;
  return result;
}

Dense as_column(const Epetra_MultiVector &parts)
{
  return as_column(Vector(parts).gather());
}

SplitForm::Matrix distributed(const Dense &matrix)
{
  std::vector<Entry> entries;
  for (int i = 0; i < matrix.n_rows; ++i)
    for (int j = 0; j < matrix.n_columns; ++j)
      if (matrix(i, j) != 0.0)
        entries.push_back({i, j, matrix(i, j).real()});
  return make_matrix(even_map(matrix.n_rows, Communicator()),
                     even_map(matrix.n_columns, Communicator()), entries);
}

Vector distributed_vector(const Dense &column)
{
  return {even_map(column.n_rows, Communicator()), column.entries};
}

DenseProblem::DenseProblem(int n) : n(n), form(even_map(n, Communicator())) {}

void DenseProblem::add_term(const std::string &function, const Dense &matrix)
{
  form.add_term("term " + std::to_string(terms.size() + 1), Formula(function, {"p", "q"}),
                distributed(matrix));
  terms.emplace_back(Formula(function, {"p", "q"}), matrix);
}

void DenseProblem::add_boundary_term(const std::string &function, const Dense &matrix)
{
  form.add_boundary_term("a boundary term", Formula(function, {"p", "q"}), distributed(matrix));
  terms.emplace_back(Formula(function, {"p", "q"}), matrix);
}

void DenseProblem::add_low_rank_term(const std::string &function, const Dense &left,
                                     const Dense &right)
{
  form.add_low_rank_term("a low-rank term", Formula(function, {"p", "q"}), distributed(left),
                         distributed(right));
  terms.emplace_back(Formula(function, {"p", "q"}), left * right.transposed());
}

void DenseProblem::add_source(const std::vector<std::pair<std::string, Dense>> &terms)
{
  SplitForm::Source source;
  Sum &sum = sources.emplace_back();
  for (const auto &[function, column] : terms)
  {
    source.push_back(
        {Formula(function, {"p", "q"}),
         std::make_shared<Epetra_Vector>(Copy, distributed_vector(column).trilinos(), 0)});
    sum.emplace_back(Formula(function, {"p", "q"}), column);
  }
  form.add_source(source);
}

Dense DenseProblem::evaluate(const Sum &sum, Complex mu, Dense zero) const
{
  for (const auto &[function, matrix] : sum)
    zero = zero + function.at({mu, parameters}) * matrix;
  return zero;
}

DenseProblem DenseProblem::at(const Combination &combination) const
{
  DenseProblem copy = *this;
  copy.parameters = combination;
  return copy;
}

Dense DenseProblem::matrix(Complex mu) const
{
  return evaluate(terms, mu, Dense(n, n));
}

Dense DenseProblem::right_hand_side(Complex mu, std::size_t source) const
{
  return evaluate(sources[source], mu, Dense(n, 1));
}

Dense DenseProblem::solution(Complex mu, std::size_t source) const
{
  return solve(matrix(mu), right_hand_side(mu, source));
}

double DenseProblem::residual(Complex mu, const Dense &x, std::size_t source) const
{
  const Dense b = right_hand_side(mu, source);
  const double r = (matrix(mu) * x - b).norm();
  return r == 0 ? 0 : r / b.norm();
}

Dense laplacian(int n)
{
  Dense K(n, n);
  for (int i = 0; i < n; ++i)
  {
    K(i, i) = 2;
    if (i > 0)
      K(i, i - 1) = K(i - 1, i) = -1;
  }
  return std::pow(n + 1, 2) * K;
}
} // namespace infgmres::test
