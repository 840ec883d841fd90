// The Arnoldi factorizations against those of companion matrices that are written out in full.

#include "solver/krylov/arnoldi.h"
#include "support/checks.h"
#include "support/dense.h"

namespace infgmres::test
{
namespace
{
constexpr int n = 6;
constexpr int n_steps = 14;
constexpr Complex i(0, 1);

/// Arnoldi's method with modified Gram-Schmidt, twice.
Dense dense_hessenberg(const Dense &B, const Dense &c)
{
  std::vector<Dense> Q{(1 / c.norm()) * c};
  Dense H(n_steps + 1, n_steps);
  for (int m = 0; m < n_steps; ++m)
  {
    Dense y = B * Q[m];
    for (int pass = 0; pass < 2; ++pass)
      for (int k = 0; k <= m; ++k)
      {
        Complex h = 0;
        for (int row = 0; row < y.n_rows; ++row)
          h += std::conj(Q[k](row, 0)) * y(row, 0);
        y = y - h * Q[k];
        H(k, m) += h;
      }
    H(m + 1, m) = y.norm();
    Q.push_back((1 / y.norm()) * y);
  }
  return H;
}

/// A(mu) = A0 + mu A1 + i mu² A2 + exp(i mu) U1 V1ᵀ + E/(3 - mu), where E has only two columns.
class Companion : public testing::TestWithParam<ExpansionPoint>
{
protected:
  Companion()
  {
    problem.add_term("1", A0);
    problem.add_term("mu", A1);
    problem.add_term("i*mu^2", A2);
    problem.add_low_rank_term("exp(i*mu)", U1, V1);
    problem.add_boundary_term("1/(3 - mu)", U2 * V2.transposed());
    problem.add_source(
        {{"1", Dense::random(n, 1, generator)}, {"i", Dense::random(n, 1, generator)}});
  }

  /// The left factor of the k-th derivative in t of the last two terms. The right one is [V1, V2].
  Dense left_factor(int k) const
  {
    Dense U(n, 4);
    U.put(0, 0, std::pow(i * gamma, k) * std::exp(i * sigma) * U1);
    U.put(0, 2, std::tgamma(k + 1) * std::pow(gamma, k) / std::pow(3.0 - sigma, k + 1) * U2);
    return U;
  }

  Dense right_factor() const
  {
    Dense V(n, 4);
    V.put(0, 0, V1);
    V.put(0, 2, V2);
    return V;
  }

  /// The k-th derivative of A in t, for k ≥ 1.
  Dense derivative(int k) const
  {
    const Dense polynomial =
        k == 1 ? gamma * (A1 + 2.0 * i * sigma * A2) : (k == 2 ? 2.0 * i * gamma * gamma : 0) * A2;
    return polynomial + left_factor(k) * right_factor().transposed();
  }

  /// The companion matrix whose first @p s blocks are whole, and whose others hold Vᵀ x.
  Dense companion_matrix(int s) const
  {
    const auto start = [&](int block)
    { return std::min(block, s) * n + std::max(block - s, 0) * 4; };
    constexpr int n_blocks = n_steps + 1;
    Dense B(start(n_blocks), start(n_blocks));
    for (int k = 0; k < n_blocks; ++k)
    {
      B.put(0, start(k),
            (-1.0 / (k + 1)) *
                solve(problem.matrix(sigma), k < s ? derivative(k + 1) : left_factor(k + 1)));
      if (k > 0)
        B.put(start(k), start(k - 1),
              (1.0 / k) * (k == s ? right_factor().transposed() : Dense::identity(k < s ? n : 4)));
    }
    return B;
  }

  template <typename MakeVariant>
  void expect_hessenberg_of(const Dense &B, const MakeVariant &make_variant) const
  {
    Dense c(B.n_rows, 1);
    c.put(0, 0, -1.0 * problem.solution(sigma));
    const Dense expected = dense_hessenberg(B, c);

    const System system(problem.form);
    const Expansion expansion(functions_of(system.terms()), GetParam());
    Factorization factorization(system);
    ASSERT_TRUE(factorization.factorize(expansion.values()));
    Arnoldi arnoldi(system, expansion, factorization, make_variant(system),
                    KrylovStart::of_sources(system, {0}, GetParam(), factorization));
    for (int m = 0; m < n_steps; ++m)
      arnoldi.step();

    const Hessenberg &H = arnoldi.relation().H;
    ASSERT_EQ(H.n_columns(), std::size_t(n_steps));
    for (int column = 0; column < n_steps; ++column)
      for (int row = 0; row <= n_steps; ++row)
        EXPECT_LT(std::abs(H(row, column) - expected(row, column)), 1e-10)
            << "H(" << row << ", " << column << ")";
  }

  static Dense two_unit_vectors()
  {
    Dense V(n, 2);
    V(0, 0) = V(n - 1, 1) = 1;
    return V;
  }

  const Complex sigma = GetParam().center;
  const double gamma = GetParam().scale;
  std::mt19937 generator{5};
  const Dense A0 = 3.0 * Dense::identity(n) + Dense::random(n, n, generator);
  const Dense A1 = Dense::random(n, n, generator);
  const Dense A2 = Dense::random(n, n, generator);
  const Dense U1 = Dense::random(n, 2, generator);
  const Dense V1 = Dense::random(n, 2, generator);
  const Dense U2 = Dense::random(n, 2, generator);
  const Dense V2 = two_unit_vectors();
  DenseProblem problem{n};
};
} // namespace

TEST_P(Companion, StandardVariantReproducesItsHessenbergMatrix)
{
  expect_hessenberg_of(companion_matrix(n_steps + 1), make_standard_variant);
}

TEST_P(Companion, TensorVariantReproducesItsHessenbergMatrix)
{
  expect_hessenberg_of(companion_matrix(n_steps + 1), [](const System &system)
                       { return make_tensor_variant(system, n_steps + 1); });
}

TEST_P(Companion, LowRankVariantReproducesThatOfItsOwnMatrix)
{
  expect_hessenberg_of(companion_matrix(2), make_low_rank_variant);
}

INSTANTIATE_TEST_SUITE_P(PlainAndShifted, Companion,
                         testing::Values(ExpansionPoint{0, 1}, ExpansionPoint{{0.3, -0.2}, 1.7}));

TEST(Hessenberg, SolvesTheNormalEquationsOfTheShiftedLeastSquaresProblem)
{
  std::mt19937 generator(6);
  constexpr int m = 7;
  const Complex t(0.4, -0.8);
  Hessenberg H;
  Dense shifted(m + 1, m);
  for (int k = 0; k < m; ++k)
  {
    const Dense column =
        Dense::random(k + 2, 1, generator) + i * Dense::random(k + 2, 1, generator);
    H.append(column.entries);
    shifted.put(0, k, -t * column);
    shifted(k, k) += 1;
  }
  Dense residual = shifted * as_column(H.least_squares(t));
  residual(0, 0) -= 1;
  for (Complex &entry : residual.entries)
    entry = std::conj(entry);
  EXPECT_LT((shifted.transposed() * residual).norm(), 1e-13);
}
} // namespace infgmres::test
