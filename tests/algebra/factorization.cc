#include "algebra/inverses/factorization.h"

#include "algebra/matrices/sparse.h"
#include "support/checks.h"
#include "support/dense.h"

#include <infgmres/base/errors.h>

namespace infgmres::test
{
namespace
{
void expect_dense_solutions(const DenseProblem &problem, std::mt19937 &generator)
{
  const System system(problem.form);
  Factorization factorization(system);
  for (const Complex mu : {Complex(0.3), Complex(0.2, 0.5), Complex(-0.4)})
  {
    ASSERT_TRUE(factorization.factorize(function_values(system.terms(), {mu})));
    const Dense real = Dense::random(problem.n, 1, generator);
    for (const Dense &b : {real, Complex(1, 2) * real})
    {
      const Dense x = as_column(factorization.solve(distributed_vector(b)).gather());
      EXPECT_LT((problem.matrix(mu) * x - b).norm(), 1e-10 * b.norm())
          << "n = " << problem.n << ", mu = " << mu;
    }
  }
}
} // namespace

TEST(Factorization, SolvesSymmetricAndUnsymmetricSystemsOfAnySize)
{
  std::mt19937 generator(1);
  for (const int n : {1, 2, 40})
    for (const bool symmetric : {true, false})
    {
      const Dense R = Dense::random(n, n, generator);
      DenseProblem problem(n);
      problem.add_term("1", laplacian(n));
      problem.add_term("mu", symmetric ? R + R.transposed() : R);
      EXPECT_EQ(System(problem.form).is_symmetric(), symmetric || n == 1);
      expect_dense_solutions(problem, generator);
    }
}

TEST(Factorization, BordersTheMatrixWithFactorsWhoseProductIsDense)
{
  std::mt19937 generator(2);
  for (const int n : {30, 100})
  {
    DenseProblem problem(n);
    problem.add_term("1", laplacian(n));
    problem.add_low_rank_term("mu", Dense::random(n, 2, generator), Dense::random(n, 2, generator));
    problem.add_low_rank_term("exp(mu)", Dense::random(n, 1, generator),
                              Dense::random(n, 1, generator));
    EXPECT_EQ(System(problem.form).is_in_sparse_part(1), n == 30);
    expect_dense_solutions(problem, generator);
  }
}

TEST(Factorization, KeepsSymmetryWhenItBordersWithEqualFactors)
{
  std::mt19937 generator(5);
  const Dense U = Dense::random(100, 2, generator);
  DenseProblem problem(100);
  problem.add_term("1", laplacian(100));
  problem.add_low_rank_term("mu - 0.3", U, U);
  EXPECT_TRUE(System(problem.form).is_symmetric());
  expect_dense_solutions(problem, generator);
}

TEST(Factorization, PivotsPastAZeroDiagonal)
{
  std::mt19937 generator(3);
  constexpr int n = 200;
  DenseProblem problem(n);
  problem.add_term("1", laplacian(n) - 2 * std::pow(n + 1, 2) * Dense::identity(n));
  expect_dense_solutions(problem, generator);
}

TEST(Factorization, ReportsASingularMatrixAndGoesOn)
{
  DenseProblem problem(3);
  problem.add_term("mu", Dense::identity(3));
  const System system(problem.form);
  Factorization factorization(system);
  EXPECT_FALSE(factorization.factorize({0}));
  EXPECT_FALSE(factorization.factorize({INFINITY}));
  ASSERT_TRUE(factorization.factorize({2}));
  EXPECT_EQ(factorization.solve(distributed_vector(as_column({2, 4, 6}))).gather(),
            (SmallVector{1, 2, 3}));
}

TEST(System, SeesAsymmetryInARowOfTinyEntries)
{
  Dense A = laplacian(5);
  A.put(3, 2, Dense(2, 3));
  A.put(2, 3, Dense(1, 2));
  A(3, 3) = A(4, 4) = A(3, 4) = 1e-20;
  DenseProblem problem(5);
  problem.add_term("1", A);
  EXPECT_FALSE(System(problem.form).is_symmetric());
}

TEST(System, MultipliesByTheMagnitudesOfItsTerms)
{
  std::mt19937 generator(4);
  const Dense A = Dense::random(9, 9, generator);
  const Dense U = Dense::random(9, 1, generator);
  const Dense V = Dense::random(9, 1, generator);
  DenseProblem problem(9);
  problem.add_term("1", A);
  problem.add_low_rank_term("mu", U, V);
  const Dense x = Complex(3, 4) * Dense::random(9, 1, generator);
  Dense expected(9, 2);
  for (int i = 0; i < 9; ++i)
    for (int j = 0; j < 9; ++j)
    {
      const double entry = 2 * std::abs(A(i, j)) + 3 * std::abs(U(i, 0) * V(j, 0));
      expected(i, 0) += entry * std::abs(x(j, 0));
      expected(j, 1) += entry * std::abs(x(i, 0));
    }

  const System system(problem.form);
  const Vector v = distributed_vector(x);
  EXPECT_LT((as_column(system.multiply_magnitudes({2, 3}, v).gather()) - expected.column(0)).norm(),
            1e-12);
  EXPECT_LT(
      (as_column(system.multiply_magnitudes_transposed({2, 3}, v).gather()) - expected.column(1))
          .norm(),
      1e-12);
}

TEST(MatrixSum, LeavesOutTheEntriesThatAreZeroInAllTerms)
{
  // Two terms store all entries. One has a diagonal, and the other a last row as well.
  constexpr int n = 6;
  std::mt19937 generator(6);
  const SplitForm::Matrix full = distributed(Dense::random(n, n, generator));
  std::vector<SplitForm::Matrix> matrices;
  for (const bool has_last_row : {false, true})
  {
    const auto matrix = std::make_shared<Epetra_CrsMatrix>(*full);
    for (int i = 0; i < matrix->NumMyRows(); ++i)
    {
      const Row row(*matrix, i);
      const int index = matrix->GRID(i);
      for (int k = 0; k < row.size; ++k)
        row.values[k] = matrix->GCID(row.columns[k]) == index || (has_last_row && index == n - 1);
    }
    matrices.push_back(matrix);
  }

  const MatrixSum sum(full->RowMap(), matrices);
  EXPECT_EQ(Communicator().sum(static_cast<double>(sum.columns().size())), 2 * n - 1);
  SmallVector values;
  for (int i = 0; i < full->NumMyRows(); ++i)
  {
    sum.row_values(i, {3, -1}, values);
    EXPECT_EQ(values,
              (full->GRID(i) < n - 1 ? SmallVector{2} : SmallVector{-1, -1, -1, -1, -1, 2}));
  }
}

TEST(SplitForm, NamesATermThatDoesNotFit)
{
  SplitForm form = DenseProblem(4).form;
  const auto fault = [&](const Dense &matrix)
  { return message_of<InputError>([&] { form.add_term("M", 1, distributed(matrix)); }); };
  EXPECT_EQ(fault(Dense::identity(5)), "The term M has 5 rows where 4 are needed.");
  EXPECT_EQ(fault(Dense(4, 3)), "The term M has 3 columns where 4 are needed.");
  Dense broken = Dense::identity(4);
  broken(3, 3) = NAN;
  EXPECT_EQ(fault(broken), "The term M has an entry that is not finite.");
}
} // namespace infgmres::test
