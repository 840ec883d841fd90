#include "algebra/matrices/rational_fit.h"

#include <gtest/gtest.h>

#include <random>

namespace infgmres::test
{
TEST(RationalFit, FindsRandomResonancesThroughNoiseAndAddsNoPoleBetweenTheRows)
{
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> uniform;
  std::normal_distribution<double> normal;
  for (int trial = 0; trial < 40; ++trial)
  {
    const bool is_real = trial % 4 == 0;
    const double noise = trial % 2 == 0 ? 0.01 : 0;
    SmallVector poles(trial % 5);
    for (Complex &pole : poles)
      pole = {100 + 900 * uniform(generator), -30 - 100 * uniform(generator)};
    const auto exact = [&](double mu)
    {
      Complex sum = 2.0 + Complex(0, 1) * std::sqrt(mu / 500);
      for (const Complex pole : poles)
        sum += Complex(0, 200) / (mu - pole);
      return is_real ? sum.real() : sum;
    };
    std::vector<double> points;
    SmallVector values;
    for (int k = 0; k <= 200; ++k)
    {
      points.push_back(trial % 3 == 0 ? 100 * std::pow(10, k / 200.0) : 100 + 4.5 * k);
      values.push_back(exact(points.back()) *
                       (1.0 + noise * Complex(normal(generator), is_real ? 0 : normal(generator))));
    }
    // One row is far off.
    values[77] *= noise > 0 ? 1.1 : 1;

    const RationalFit fit(points, values);
    double worst = 0;
    for (int k = 0; k <= 9000; ++k)
    {
      const Complex value = fit.function(Position{}, 100 + k / 10.0);
      worst = std::max(worst, std::abs(value / exact(100 + k / 10.0) - 1.0));
      ASSERT_TRUE(!is_real || value.imag() == 0);
    }
    EXPECT_LT(worst, noise > 0 ? 3 * noise : 1e-6) << "trial " << trial;
    EXPECT_LT(fit.misfit, 2 * noise + 1e-7) << "trial " << trial;
    EXPECT_GE(fit.misfit, 0.8 * noise) << "trial " << trial;
  }
}

TEST(RationalFit, FollowsTheOctaveBandsOfADataSheet)
{
  const std::vector<double> bands{125, 250, 500, 1000, 2000, 4000};
  for (const std::vector<double> &absorption :
       std::vector<std::vector<double>>{{0.08, 0.24, 0.57, 0.69, 0.71, 0.73},
                                        {0.15, 0.6, 0.9, 0.9, 0.9, 0.85},
                                        {0.28, 0.22, 0.17, 0.09, 0.1, 0.11},
                                        {0.2, 0.55, 0.8, 0.5, 0.3, 0.25}})
  {
    SmallVector impedances;
    for (const double alpha : absorption)
      impedances.emplace_back((1 + std::sqrt(1 - alpha)) / (1 - std::sqrt(1 - alpha)));
    const RationalFit fit(bands, impedances);
    for (int k = 0; k <= 50; ++k)
    {
      const Complex Z = fit.function(Position{}, 125 * std::exp2(k / 10.0));
      const auto [low, high] = std::minmax(absorption[k / 10], absorption[(k + 9) / 10]);
      EXPECT_NEAR(1 - std::norm((Z - 1.0) / (Z + 1.0)), (low + high) / 2, (high - low) / 2 + 0.03)
          << absorption[0] << ' ' << k;
    }
  }
}

TEST(RationalFit, TakesZerosAndTheFewestRows)
{
  EXPECT_EQ(RationalFit({1, 2, 3}, {0, 0, 0}).function(2.5), 0.0);
  EXPECT_NEAR(RationalFit({1, 2, 4}, {-1, 0, 2}).function(3.0).real(), 1, 1e-9);
}
} // namespace infgmres::test
