// The examples with point sources, against modes and image sources.

#include "app/sound/sound.h"

#include <algorithm>
#include <array>

namespace infgmres::test
{
TEST_F(Sound, ARoomWithAMeasuredWallMatchesItsModalSeries)
{
  std::istringstream rows(content_of(PROJECT_DIRECTORY "/prm/data/wall.csv"));
  std::string conjugate;
  for (std::string row; std::getline(rows, row); conjugate += row + "\n")
    if (const std::size_t last = row.rfind(',') + 1; std::isdigit(row[0]) != 0)
      row[last] == '-' ? row.erase(last, 1) : row.insert(last, "-");
  folder.write("conjugate.csv", conjugate);
  const Table sweep = job(example("room_impedance.prm"),
                          acoustics("Impedance boundaries=right: table(\"conjugate.csv\")"));

  // Cosines across the room, and for each the exact Green's function along it, with the impedance
  // free of noise.
  const auto pressure = [&](std::size_t row, const std::array<double, 3> &x)
  {
    const double f = sweep.number(row, "mu_re");
    const double k = wave_number(sweep, row);
    const Complex wall = I * k * rho * c / Complex(1500, 2e5 / f - 12 * f);
    Complex sum = 0;
    for (int m = 0; m < 25; ++m)
      for (int n = 0; n < 25; ++n)
      {
        const double a = m * M_PI / 3;
        const double b = n * M_PI / 2.5;
        const Complex q = std::sqrt(Complex(k * k - a * a - b * b));
        const Complex along = std::cos(q * 1.1) *
                              (std::cos(q * (4 - x[0])) - wall * std::sin(q * (4 - x[0])) / q) /
                              (q * std::sin(4.0 * q) + wall * std::cos(4.0 * q));
        sum += (m > 0 ? 2 : 1) * (n > 0 ? 2 : 1) / 7.5 * std::cos(a) * std::cos(b * 1.2) *
               std::cos(a * x[1]) * std::cos(b * x[2]) * along;
      }
    return I * k * c * rho * 1e-3 * sum;
  };
  for (const auto &[name, x] : std::map<std::string, std::array<double, 3>>{
           {"probe1", {3.2, 2.2, 1.6}}, {"probe2", {2.5, 0.4, 0.5}}})
  {
    std::vector<double> levels;
    for (std::size_t row = 0; row < sweep.size(); ++row)
      levels.push_back(decibels(pressure(row, x) / std::sqrt(2) / 20e-6));
    // A dip is more than 10 dB below the median.
    std::vector<double> sorted = levels;
    std::sort(sorted.begin(), sorted.end());
    EXPECT_LT(worst(sweep, name,
                    [&, &name = name](std::size_t row)
                    {
                      return levels[row] < sorted[sorted.size() / 2] - 10
                                 ? 0
                                 : sweep.number(row, name + "_spl") - levels[row];
                    }),
              0.5);
    EXPECT_TRUE(is_close(sweep.complex(0, name), pressure(0, x), 0.01));
  }
}

TEST_F(Sound, TheImpulseResponseOfARoomMatchesItsImageSources)
{
  job(example("impulse_response.prm"), " --define damping=-3");
  const Table response(folder.read("output/impulse_response.csv"));

  const std::array size{3.0, 2.4, 2.0};
  const std::array source{0.7, 0.6, 0.9};
  const std::array probe{2.4, 1.9, 1.3};
  constexpr double duration = 0.25;
  std::array<std::vector<double>, 3> offsets;
  for (int d = 0; d < 3; ++d)
    for (int n = -25; n <= 25; ++n)
      offsets[d].insert(offsets[d].end(), {2 * n * size[d] + source[d] - probe[d],
                                           2 * n * size[d] - source[d] - probe[d]});
  // Each image gives ρ Q'(t - r/c)/(4π r), with a Gaussian Q.
  constexpr double rate = 8000;
  constexpr double width = 100 * M_PI;
  std::vector<double> exact(static_cast<std::size_t>(duration * rate));
  for (const double x : offsets[0])
    for (const double y : offsets[1])
      for (const double z : offsets[2])
        for (auto [r, n] = std::pair(std::hypot(x, y, z), std::size_t(0));
             r < c * (duration + 0.02) && n < exact.size(); ++n)
          if (const double t = width * (static_cast<double>(n) / rate - r / c); std::abs(t) < 5)
            exact[n] -= rho * 0.1 * std::sqrt(M_PI) * 2 * width * t *
                        std::exp(-t * t - 6 * M_PI * r / c) / (4 * M_PI * r);

  ASSERT_EQ(response.size(), 8000U);
  EXPECT_EQ(response.number(80, "time"), 0.01);
  const auto loudest = static_cast<std::size_t>(
      std::max_element(exact.begin(), exact.end(),
                       [](double a, double b) { return std::abs(a) < std::abs(b); }) -
      exact.begin());
  EXPECT_LT(worst(response, "error",
                  [&](std::size_t n) {
                    return n < exact.size()
                               ? (response.number(n, "probe1") - exact[n]) / exact[loudest]
                               : 0;
                  }),
            0.01);

  run("--version", 1,
      "/usr/bin/python3 -c 'import scipy.io.wavfile as w; rate, x = "
      "w.read(\"output/impulse_response_probe1.wav\"); print(rate, len(x), abs(x).argmax())' "
      ">facts");
  EXPECT_EQ(folder.read("facts"), "8000 8000 " + std::to_string(loudest) + "\n");

  solve(example("impulse_response.prm") + " --define damping=-3" +
        acoustics("Time convention=exp(+iwt)"));
  const Table other(folder.read("output/impulse_response.csv"));
  EXPECT_LT(worst(other, "conventions",
                  [&](std::size_t n) {
                    return (other.number(n, "probe1") - response.number(n, "probe1")) /
                           exact[loudest];
                  }),
            1e-6);
}

TEST_F(Sound, TheImpulseResponseOfAnEndlessDuctHasNoOffset)
{
  for (const std::string values : {"linspace(0, 1000, 201)", "linspace(5, 1000, 200)"})
  {
    solve("small.prm" + set("Dimension=1") + set("Model/Model name=acoustics") +
          acoustics("Velocity boundaries=left: 1") + acoustics("Radiation boundaries=right") +
          set("Mesh refinement/Initial global refinement=7") + set("Output/Probe points=0.9") +
          set("Output/Impulse response=true") + set("Sweep/Values=" + values));
    EXPECT_EQ(bool(contains(folder.read("output/log.txt"), "at mu = 0, there is no sound")),
              values[9] == '0');
    const Table response(folder.read("output/impulse_response.csv"));
    double integral = 0;
    for (std::size_t n = 0; n < response.size(); ++n)
      integral += response.number(n, "probe1") / 8000;
    EXPECT_TRUE(is_close(integral, rho * c, 0.005));
  }
}
} // namespace infgmres::test
