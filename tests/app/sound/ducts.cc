// The examples with ports, against transfer matrices.

#include "app/sound/sound.h"

#include <array>

namespace infgmres::test
{
namespace
{
/// Impedance and wave number relative to those of air. These are for exp(+iωt), as the sources give
/// them.
using Law = std::function<std::pair<Complex, Complex>(double frequency)>;

std::pair<Complex, Complex> delany_bazley(double f)
{
  const double X = f / 10;
  return {1 + 9.08 * std::pow(X, -0.75) - I * 11.9 * std::pow(X, -0.73),
          1 + 10.8 * std::pow(X, -0.70) - I * 10.3 * std::pow(X, -0.59)};
}

std::pair<Complex, Complex> miki(double f)
{
  const double X = f / 10;
  return {1.0 + Complex(5.50, -8.43) * std::pow(X, -0.632),
          1.0 + Complex(7.81, -11.41) * std::pow(X, -0.618)};
}

std::pair<Complex, Complex> jca(double f)
{
  const auto [sigma, phi, alpha, L, Lt, eta, Pr, gamma, air] =
      std::array{1e4, 0.99, 1.01, 1e-4, 1.3e-4, 1.81e-5, 0.71, 1.4, 1.204};
  const double w = 2 * M_PI * f;
  const Complex density = alpha / phi *
                          (1.0 + sigma * phi / (I * w * air * alpha) *
                                     std::sqrt(1.0 + I * 4.0 * alpha * alpha * eta * air * w /
                                                         std::pow(sigma * L * phi, 2)));
  const Complex modulus =
      1 / phi /
      (gamma - (gamma - 1) / (1.0 + 8 * eta / (I * Lt * Lt * Pr * w * air) *
                                        std::sqrt(1.0 + I * air * w * Pr * Lt * Lt / (16 * eta))));
  return {std::sqrt(density * modulus), std::sqrt(density / modulus)};
}

/// Of 50 mm on a rigid backing.
double absorption(const Law &law, double frequency, double angle)
{
  const auto [Z, K] = law(frequency);
  const Complex across = std::sqrt(K * K - std::pow(std::sin(angle), 2));
  const Complex surface =
      -I * Z * K / across / std::tan(2 * M_PI * frequency / 343 * across * 0.05) * std::cos(angle);
  return 1 - std::norm((surface - 1.0) / (surface + 1.0));
}
} // namespace

TEST_F(Sound, AnImpedanceTubeMatchesEachPorousLaw)
{
  for (const auto &[text, law] :
       std::map<std::string, Law>{{"delany_bazley(1e4)", delany_bazley},
                                  {"miki(1e4)", miki},
                                  {"jca(1e4, 0.99, 1.01, 1e-4, 1.3e-4)", jca}})
  {
    const Table sweep =
        job(example("impedance_tube.prm") + acoustics("Porous regions=sample: " + text));
    EXPECT_LT(worst(sweep, text.substr(0, 3),
                    [&, &law = law](std::size_t row) {
                      return sweep.number(row, "absorption") -
                             absorption(law, sweep.number(row, "mu_re"), 0);
                    }),
              1e-4);
  }
}

TEST_F(Sound, APorousLayerInAPeriodicCellMatchesItsClosedForm)
{
  for (const int degrees : {45, -75})
  {
    const Table sweep = job(example("oblique_layer.prm") +
                            " --define 'angle=" + std::to_string(degrees) + "*pi/180'");
    EXPECT_LT(worst(sweep, "at" + std::to_string(std::abs(degrees)),
                    [&](std::size_t row)
                    {
                      return sweep.number(row, "absorption") -
                             absorption(jca, sweep.number(row, "mu_re"), degrees * M_PI / 180);
                    }),
              1e-3);
  }
}

TEST_F(Sound, AChamberOnTetrahedraMatchesItsSectionAndPlaneWaves)
{
  const Table solid = job(example("chamber.prm"));
  const Table section = job(example("chamber_axisymmetric.prm"));
  EXPECT_LT(worst(solid, "each_other",
                  [&](std::size_t row) {
                    return solid.number(row, "transmission_loss") -
                           section.number(row, "transmission_loss");
                  }),
            0.3);
  for (const Table *sweep : {&solid, &section})
    EXPECT_LT(worst(*sweep, sweep == &solid ? "solid" : "section",
                    [&](std::size_t row)
                    {
                      const double theory =
                          10 *
                          std::log10(1 + std::pow((9 - 1.0 / 9) *
                                                      std::sin(wave_number(*sweep, row) * 0.3) / 2,
                                                  2));
                      return sweep->number(row, "mu_re") > 250
                                 ? 0
                                 : sweep->number(row, "transmission_loss") - theory;
                    }),
              0.3);
}

TEST_F(Sound, APerforateMatchesItsTransferMatrixAndItsPowersBalance)
{
  const Table sweep = job(example("perforate.prm"), " --define mass=-0.1");
  const double incident = M_PI * 0.02 * 0.02 / (2 * rho * c);
  const auto transmission = [&](std::size_t row)
  { return 1.0 / (1.0 + (400.0 - I * 0.1 * c * wave_number(sweep, row)) / (2 * rho * c)); };
  EXPECT_LT(worst(sweep, "loss",
                  [&](std::size_t row)
                  { return sweep.number(row, "transmission_loss") + decibels(transmission(row)); }),
            1e-3);
  for (std::size_t row = 0; row < sweep.size(); ++row)
  {
    EXPECT_NEAR(sweep.number(row, "power1") / incident, 1 - std::norm(1.0 - transmission(row)),
                1e-5);
    EXPECT_NEAR(sweep.number(row, "power2") / incident, -std::norm(transmission(row)), 1e-5);
    EXPECT_NEAR(sweep.number(row, "power3") / incident,
                -400 / (rho * c) * std::norm(transmission(row)), 1e-5);
  }
}

TEST_F(Sound, AnElasticLayerBetweenTwoFluidsMatchesItsSymmetricAndAntisymmetricWaves)
{
  const Table sweep = job(example("elastic_layer.prm"), " --define loss=-0.01");
  const auto transmission_loss = [&](std::size_t row)
  {
    const double w = 2 * M_PI * sweep.number(row, "mu_re");
    const double along = w / 1480 * std::sin(20 * M_PI / 180);
    const Complex G = 2.1e11 * Complex(1, -0.01) / 2.6;
    const Complex shear = 7800 * w * w / G;
    const Complex p = std::sqrt(shear / 3.5 - along * along);
    const Complex q = std::sqrt(shear - along * along);
    // Pressure over velocity on the plate, for the same pressure on both faces, and for opposite
    // ones.
    const Complex a = std::pow(q * q - along * along, 2) / p;
    const Complex b = 4 * along * along * q;
    const Complex even =
        I * w * 7800.0 / (shear * shear) * (a / std::tan(0.01 * p) + b / std::tan(0.01 * q));
    const Complex odd =
        -I * w * 7800.0 / (shear * shear) * (a * std::tan(0.01 * p) + b * std::tan(0.01 * q));
    const double water = 1000 * w / std::sqrt(std::pow(w / 1480, 2) - along * along);
    const double oil = 870 * w / std::sqrt(std::pow(w / 1300, 2) - along * along);
    return -decibels(2 * std::sqrt(water * oil) * (even - odd) /
                     ((even + water) * (odd + oil) + (even + oil) * (odd + water)));
  };
  EXPECT_LT(worst(sweep, "loss",
                  [&](std::size_t row)
                  { return sweep.number(row, "transmission_loss") - transmission_loss(row); }),
            0.1);

  // The first probe is in the water, and the second in the plate.
  EXPECT_NEAR(sweep.number(0, "probe1_spl"),
              decibels(sweep.complex(0, "probe1_p") / std::sqrt(2) / 20e-6), 1e-9);
  EXPECT_EQ(sweep.complex(0, "probe1_y"), 0.0);
  EXPECT_EQ(sweep.complex(0, "probe2_p"), 0.0);
  EXPECT_EQ(sweep.number(0, "probe2_spl"), 0);
  EXPECT_NE(sweep.complex(0, "probe2_y"), 0.0);
}
} // namespace infgmres::test
