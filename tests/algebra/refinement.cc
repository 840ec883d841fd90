#include "algebra/inverses/inverse.h"
#include "support/checks.h"
#include "support/dense.h"
#include "support/model_problems.h"

namespace infgmres::test
{
namespace
{
constexpr int side = 60;

/// The modes of the grid are products of sines.
Dense mode(int p, int q)
{
  Dense v(side * side, 1);
  for (int i = 0; i < side; ++i)
    for (int j = 0; j < side; ++j)
      v(i * side + j, 0) =
          std::sin(M_PI * p * (i + 1) / (side + 1)) * std::sin(M_PI * q * (j + 1) / (side + 1));
  return v;
}

double eigenvalue(int p, int q)
{
  return 4 - 2 * std::cos(M_PI * p / (side + 1)) - 2 * std::cos(M_PI * q / (side + 1));
}

class SinglePrecision : public testing::Test
{
protected:
  static SplitForm shifted_grid()
  {
    SparseProblem problem(side * side, {});
    problem.add_term("1", grid_laplacian(side, side));
    problem.add_term("-mu", diagonal(side * side, {1}));
    return problem.form;
  }

  /// The relative error for a load of two modes, which comes together with a zero load.
  double error_at(Complex mu)
  {
    EXPECT_TRUE(inverse->prepare({1, -mu}));
    const Dense x = mode(1, 1) + Complex(0, 2) * mode(4, 7);
    const Dense b =
        (eigenvalue(1, 1) - mu) * mode(1, 1) + (eigenvalue(4, 7) - mu) * Complex(0, 2) * mode(4, 7);
    std::vector<Vector> vectors{distributed_vector(b), Vector(system.rows())};
    inverse->solve(vectors);
    EXPECT_EQ(vectors[1].norm(), 0);
    return (as_column(vectors[0].gather()) - x).norm() / x.norm();
  }

  Precision precision() const { return inverse->counts().precision; }

  System system{shifted_grid()};
  std::unique_ptr<Inverse> inverse = make_direct_inverse(system, Precision::single);
};
} // namespace

TEST_F(SinglePrecision, SolvesToDoublePrecision)
{
  for (const Complex mu : {Complex(-1), Complex(0.04), Complex(0.3, 0.01), Complex(0.04)})
  {
    EXPECT_LT(error_at(mu), 1e-11) << mu;
    EXPECT_EQ(precision(), Precision::single) << mu;
  }
}

TEST_F(SinglePrecision, GivesWayToDoubleNearAResonance)
{
  EXPECT_LT(error_at(eigenvalue(2, 2) + 1e-9), 1e-5);
  EXPECT_EQ(precision(), Precision::full);
  EXPECT_LT(error_at(0.04), 1e-11);
}

TEST_F(SinglePrecision, GivesWayToDoubleWhereItWouldHideThatAMatrixIsSingular)
{
  const bool has_factors = inverse->prepare({1, -eigenvalue(2, 2)});
  EXPECT_EQ(precision(), Precision::full);
  EXPECT_TRUE(!has_factors || inverse->may_be_singular());
}

TEST_F(SinglePrecision, KeepsEachEntryOfASolutionThatDecaysBeyondItsRange)
{
  constexpr double shift = 100;
  ASSERT_TRUE(inverse->prepare({1, shift}));
  Dense b(side * side, 1);
  b(0, 0) = 1;
  std::vector<Vector> x{distributed_vector(b)};
  inverse->solve(x);
  std::vector<Vector> exact{distributed_vector(b)};
  const std::unique_ptr<Inverse> full = make_direct_inverse(system, Precision::full);
  ASSERT_TRUE(full->prepare({1, shift}));
  full->solve(exact);
  const Complex far_corner = exact[0].gather().back();
  EXPECT_LT(std::abs(far_corner), 1e-100);
  EXPECT_LT(std::abs(x[0].gather().back() / far_corner - 1.0), 1e-10);
}

TEST_F(SinglePrecision, IsNotChosenForASmallMatrix)
{
  inverse = make_direct_inverse(system);
  EXPECT_LT(error_at(0.04), 1e-11);
  EXPECT_EQ(precision(), Precision::full);
}
} // namespace infgmres::test
