#include "algebra/vectors/basis.h"

#include "algebra/vectors/maps.h"
#include "algebra/vectors/sketch.h"
#include "support/checks.h"
#include "support/dense.h"

namespace infgmres::test
{
namespace
{
Dense random_column(int n, bool is_complex, std::mt19937 &generator)
{
  const Dense real = Dense::random(n, 1, generator);
  return is_complex ? real + Complex(0, 1) * Dense::random(n, 1, generator) : real;
}
} // namespace

TEST(Basis, MultipliesLikeADenseMatrixOfRealAndComplexColumns)
{
  std::mt19937 generator(1);
  for (const int n : {2, 6800})
  {
    constexpr int width = 37;
    Basis Z(even_map(n, Communicator()));
    Dense dense(n, width);
    for (int k = 0; k < width; ++k)
    {
      dense.put(0, k, random_column(n, k % 3 != 0, generator));
      Z.append(distributed_vector(dense.column(k)));
    }
    for (const bool is_complex : {false, true})
    {
      const Dense y = random_column(width, is_complex, generator);
      EXPECT_LT((as_column(Z.combination(y.entries).gather()) - dense * y).norm(), 1e-12);

      const Dense v = random_column(n, is_complex, generator);
      const SmallVector products = Z.products_and_square(distributed_vector(v));
      for (int k = 0; k < width; ++k)
      {
        Complex expected = 0;
        for (int i = 0; i < n; ++i)
          expected += std::conj(dense(i, k)) * v(i, 0);
        EXPECT_LT(std::abs(products[k] - expected), 1e-12);
      }
      EXPECT_TRUE(is_close(products.back(), v.norm() * v.norm(), 1e-13));
    }
  }
}

TEST(Basis, StaysOrthonormalAndStopsGrowingWhenItSpansEverything)
{
  std::mt19937 generator(2);
  constexpr int n = 12;
  Basis Z(even_map(n, Communicator()));
  const Dense common = random_column(n, true, generator);
  for (int k = 0; k < 2 * n; ++k)
  {
    const Dense v = common + std::pow(0.1, k % 14) * random_column(n, true, generator);
    const SmallVector coordinates = Z.absorb(distributed_vector(v));
    EXPECT_LT((as_column(Z.combination(coordinates).gather()) - v).norm(), 1e-14);
  }
  ASSERT_EQ(Z.size(), std::size_t(n));
  for (int k = 0; k < n; ++k)
  {
    const SmallVector products = Z.products_and_square(Z.column(k));
    for (int j = 0; j < n; ++j)
      EXPECT_LT(std::abs(products[j] - (j == k ? 1.0 : 0.0)), 1e-14);
  }
}

TEST(Vector, HasANormAtTheEndsOfTheRangeOfDoubles)
{
  for (const double scale : {1e-200, 1e200})
    EXPECT_TRUE(is_close(distributed_vector(as_column({3 * scale, Complex(0, 4 * scale)})).norm(),
                         5 * scale));
}

TEST(Sketch, KeepsTheNormsOfSmoothRoughAndSparseVectors)
{
  std::mt19937 generator(3);
  constexpr int n = 5000;
  const Sketch sketch(even_map(n, Communicator()));
  for (int trial = 0; trial < 200; ++trial)
  {
    Dense v(n, 1);
    for (int i = 0; i < n; ++i)
      if (trial % 2 == 0)
        v(i, 0) = std::polar(1.0, 0.001 * trial * trial * i);
      else if (generator() % n < static_cast<unsigned int>(trial) || i == trial)
        v(i, 0) = 1;
    EXPECT_NEAR(sketch(distributed_vector(v)).norm() / v.norm(), 1, 0.15) << "trial " << trial;
  }
}

TEST(Sketch, IsOneLinearMapForAnyBatchOfRealAndComplexVectors)
{
  std::mt19937 generator(4);
  for (const int n : {7, 600})
    for (int count = 1; count <= 5; ++count)
    {
      const Sketch sketch(even_map(n, Communicator()));
      std::vector<Dense> bases;
      std::vector<Complex> factors;
      std::vector<Vector> batch;
      for (int k = 0; k < count; ++k)
        batch.push_back(distributed_vector(factors.emplace_back(2, generator() % 2) *
                                           bases.emplace_back(Dense::random(n, 1, generator))));
      const std::vector<Vector> results = sketch(batch);
      for (int k = 0; k < count; ++k)
      {
        const Dense alone = as_column(sketch(distributed_vector(bases[k])).gather());
        EXPECT_LT((as_column(results[k].gather()) - factors[k] * alone).norm(), 1e-12) << n;
      }
    }
}
} // namespace infgmres::test
