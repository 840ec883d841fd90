// Radiation and scattering, against series.

#include "app/sound/sound.h"

#include <array>

namespace infgmres::test
{
namespace
{
/// A spherical Bessel function and its derivative.
struct Radial
{
  Complex value;
  Complex slope;
};

Complex spherical(int n, Complex z, bool is_second_kind)
{
  // The power series of j_n, which for a negative order gives y.
  const int order = is_second_kind ? -n - 1 : n;
  Complex term = std::sqrt(M_PI) / 2 * std::pow(z / 2.0, order) / std::tgamma(order + 1.5);
  Complex sum = 0;
  for (int k = 1; k < 60; term *= -z * z / (4 * k * (k + order + 0.5)), ++k)
    sum += term;
  return is_second_kind && n % 2 == 0 ? -sum : sum;
}

Radial radial(int n, Complex z, bool is_second_kind)
{
  return {spherical(n, z, is_second_kind),
          double(n) / z * spherical(n, z, is_second_kind) - spherical(n + 1, z, is_second_kind)};
}

/// The far field of a unit sphere, on which ∂p/∂r = admittance(n) p for each order.
Complex scattered(double k, double cosine, const std::function<Complex(int)> &admittance)
{
  Complex sum = 0;
  for (int n = 0; n < 20; ++n)
  {
    const auto condition = [&](bool is_second_kind)
    {
      return k * radial(n, k, is_second_kind).slope -
             admittance(n) * radial(n, k, is_second_kind).value;
    };
    sum += (2 * n + 1) * std::legendre(n, cosine) * condition(false) /
           (condition(false) + I * condition(true));
  }
  return I / k * sum;
}

/// The outward displacement for a unit pressure of order @p n, on a hollow steel sphere with the
/// radii 0.95 and 1.
Complex compliance(int n, double w)
{
  const Complex G = 2.1e11 * Complex(1, -0.01) / 2.6;
  const Complex shear = w * std::sqrt(7800.0 / G);
  const double N = n * (n + 1);
  // A row for each of σ_rr and σ_rθ outside and inside, with a column for each potential, and then
  // the load.
  const int size = n == 0 ? 2 : 4;
  std::array<std::array<Complex, 5>, 5> A{};
  for (int column = 0; column < size; ++column)
    for (const int side : {0, 1})
    {
      const double r = side == 0 ? 1 : 0.95;
      const Complex z = r * (column < 2 ? shear / std::sqrt(3.5) : shear);
      const auto [f, slope] = radial(n, z, column % 2 == 1);
      const Complex s = shear * shear * r * r;
      A[side][column] = 2.0 * G / (r * r) *
                        (column < 2 ? (N - s / 2.0) * f - 2.0 * z * slope : N * (z * slope - f));
      A[2 + side][column] = column < 2 ? z * slope - f : (N - 1 - s / 2.0) * f - z * slope;
      A[4][column] = side == 0 ? (column < 2 ? z * slope : N * f) : A[4][column];
    }
  A[0][4] = -1;
  for (int k = 0; k < size; ++k)
    for (int row = k + 1; row < 5; ++row)
      for (int column = 4; column >= k; --column)
        A[row][column] -= A[row][k] / A[k][k] * A[k][column];
  return -A[4][4];
}

/// 1 - J1(2 x)/x - i H1(2 x)/x, with Struve's function from its integral.
Complex piston_impedance(double x)
{
  constexpr int n = 2000;
  double struve = 0;
  for (int k = 0; k < n; ++k)
    struve += 2 * x / n * std::sin(2 * x * std::cos((k + 0.5) * M_PI / 2 / n)) *
              std::pow(std::sin((k + 0.5) * M_PI / 2 / n), 2);
  return {1 - std::cyl_bessel_j(1, 2 * x) / x, -struve / x};
}
} // namespace

TEST_F(Sound, ABaffledPistonMatchesItsImpedanceAndDirectivity)
{
  const std::string mean = set("Additional shared libraries=" PLUGINS "/libsurface_mean.so") +
                           set("Output/Mean over=piston");
  const Table sweep = job(example("piston.prm") + mean);
  const auto impedance = [&](std::size_t row)
  { return rho * c * piston_impedance(0.1 * wave_number(sweep, row)); };
  EXPECT_LT(worst(sweep, "impedance",
                  [&](std::size_t row)
                  { return std::abs(sweep.complex(row, "mean") / 0.01 / impedance(row) - 1.0); }),
            0.005);
  EXPECT_LT(worst(sweep, "power",
                  [&](std::size_t row) {
                    return sweep.number(row, "power1") /
                               (0.5 * 1e-4 * M_PI * 0.01 * impedance(row).real()) -
                           1;
                  }),
            0.005);

  const auto on_axis = [&](double k) { return -I * k * c * rho * 0.01 * 0.01 / 2.0; };
  const auto pattern = [](double x) { return x == 0 ? 1 : 2 * std::cyl_bessel_j(1, x) / x; };
  const auto expect_far_fields = [&](const Table &table, const std::string &label)
  {
    const std::array sines{0.0, std::sqrt(0.2), std::sqrt(0.5), 1.0};
    for (std::size_t d = 0; d < sines.size(); ++d)
      EXPECT_LT(worst(table, label + std::to_string(d + 1),
                      [&](std::size_t row)
                      {
                        const double k = wave_number(table, row);
                        return std::abs(table.complex(row, "far" + std::to_string(d + 1)) /
                                            on_axis(k) -
                                        pattern(0.1 * k * sines[d]));
                      }),
                0.005);
  };
  expect_far_fields(sweep, "far");
  const Table polar(folder.read("output/directivity.csv"));
  EXPECT_EQ(polar.number(30, "angle"), 60);
  EXPECT_NEAR(polar.number(30, "level"),
              decibels(on_axis(wave_number(sweep, 0)) * pattern(0.05 * wave_number(sweep, 0)) /
                       std::sqrt(2) / 20e-6),
              0.01);

  // The piston itself will do as the surface. A saved basis gives new values, and an error
  // tolerance holds.
  const std::string own = example("piston.prm") + set("Output/Far field boundary=piston") +
                          set("Solver/Error tolerance=1e-4");
  solve(own + set("Output/Save basis=true"));
  const Table later =
      solve("--evaluate output " + own + set("Sweep/Values=linspace(501, 3499, 7)"), 3);
  expect_far_fields(later, "saved");
  EXPECT_TRUE(is_close(later.number(0, "power1"), sweep.number(0, "power1"), 0.01));
}

TEST_F(Sound, ARigidSphereMatchesItsSeries)
{
  const Table sweep = job(example("sphere_scattering.prm"));
  for (const int d : {1, 2, 3})
    EXPECT_LT(worst(sweep, "far" + std::to_string(d),
                    [&](std::size_t row)
                    {
                      return std::abs(
                          sweep.complex(row, "far" + std::to_string(d)) /
                              scattered(wave_number(sweep, row), 2 - d, [](int) { return 0.0; }) -
                          1.0);
                    }),
              0.005);
}

TEST_F(Sound, AnElasticShellInWaterMatchesItsSeries)
{
  const Table sweep = job(example("elastic_shell.prm"), " --define loss=-0.01");
  for (const int d : {1, 2})
    EXPECT_LT(worst(sweep, "far" + std::to_string(d),
                    [&](std::size_t row)
                    {
                      const double w = 2 * M_PI * sweep.number(row, "mu_re");
                      return decibels(sweep.complex(row, "far" + std::to_string(d)) /
                                      scattered(w / 1480, 2 * d - 3,
                                                [&](int n)
                                                { return 1000 * w * w * compliance(n, w); }));
                    }),
              0.1);
}

TEST_F(Sound, AShellInAirRadiatesWhenItsSurfaceIsPushedOrMoved)
{
  const std::string shell =
      example("elastic_shell.prm") + acoustics("Density=1.204") + acoustics("Sound speed=343") +
      acoustics("Incident wave=") + set("Discretization/Cells=as given") +
      set("Discretization/Polynomial degree=2") +
      set("Mesh refinement/Initial global refinement=1") +
      set("Sweep/Values=linspace(60, 120, 301)") + set("Output/Power boundaries=sphere");
  const auto expect_monopole =
      [&](const Table &sweep, const std::function<Complex(double)> &displacement)
  {
    for (std::size_t row = 0; row < sweep.size(); row += 50)
    {
      const double k = wave_number(sweep, row);
      const Complex far =
          rho * k * k * c * c * displacement(k * c) * std::polar(1.0, -k) / (I * k - 1.0);
      EXPECT_TRUE(is_close(sweep.complex(row, "far1"), far, 2e-3));
      EXPECT_TRUE(
          is_close(sweep.number(row, "power1"), 2 * M_PI * std::norm(far) / (rho * c), 5e-3));
      EXPECT_TRUE(is_close(sweep.complex(row, "probe1_y"), -displacement(k * c), 2e-3));
    }
  };
  expect_monopole(solve(shell + set("Model/Elasticity/Traction boundaries=sphere: -nx, -ny"), 2),
                  [](double w) { return compliance(0, w); });
  expect_monopole(
      solve(shell + set("Model/Elasticity/Clamped boundaries=sphere: 1e-6*nx, 1e-6*ny"), 3),
      [](double) { return 1e-6; });

  // A force moves the free shell far more than it bends it.
  job(shell + set("Model/Elasticity/Point forces=0, 1: 0, 1"), " --define loss=-0.01");
  expect_refusal(example("piston.prm") + acoustics("Velocity boundaries=dome: 1"),
                 "so it is no boundary", 2);
}

TEST_F(Sound, AMonopoleBetweenMirrorsHasTheFarFieldOfItsImages)
{
  // Walls at x = 0 and y = 0, of which the second has no pressure. Adaptive refinement leaves
  // hanging nodes on the surface.
  for (const auto &[dimension, cells] :
       {std::pair(2, set("Mesh refinement/Adaptive refinement cycles=4")),
        {3, set("Discretization/Cells=as given")}})
  {
    const bool is_solid = dimension == 3;
    mesh(std::string("SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMax = 0.1; e = 1e-3;\n") +
             (is_solid
                  ? "Box(1) = {0, 0, 0, 0.9, 0.9, 0.9}; Box(2) = {0, 0, 0, 0.5, 0.5, 0.5}; "
                    "BooleanFragments{Volume{:}; Delete;}{}\n"
                    "Physical Volume(1) = {Volume{:}}; Physical Surface(\"soft\") = Surface In "
                    "BoundingBox{-e, -e, -e, 1, e, 1};\n"
                    "Physical Surface(\"around\") = {Surface In BoundingBox{0.4, -e, -e, 0.6, 0.6, "
                    "0.6}, Surface In BoundingBox{-e, 0.4, -e, 0.6, 0.6, 0.6}, Surface In "
                    "BoundingBox{-e, -e, 0.4, 0.6, 0.6, 0.6}};\n"
                    "Physical Surface(\"outer\") = {Surface In BoundingBox{0.8, -e, -e, 1, 1, 1}, "
                    "Surface In BoundingBox{-e, 0.8, -e, 1, 1, 1}, Surface In BoundingBox{-e, -e, "
                    "0.8, 1, 1, 1}};\n"
                  : "Rectangle(1) = {0, 0, 0, 0.9, 0.9}; Rectangle(2) = {0, 0, 0, 0.5, 0.5}; "
                    "BooleanFragments{Surface{:}; Delete;}{}\n"
                    "Physical Surface(1) = {Surface{:}}; Physical Curve(\"soft\") = Curve In "
                    "BoundingBox{-e, -e, -e, 1, e, 1};\n"
                    "Physical Curve(\"around\") = {Curve In BoundingBox{0.4, -e, -e, 0.6, 0.6, e}, "
                    "Curve In BoundingBox{-e, 0.4, -e, 0.6, 0.6, e}};\n"
                    "Physical Curve(\"half\") = Curve In BoundingBox{0.4, -e, -e, 0.6, 0.6, e};\n"
                    "Physical Curve(\"outer\") = {Curve In BoundingBox{0.8, -e, -e, 1, 1, e}, "
                    "Curve In BoundingBox{-e, 0.8, -e, 1, 1, e}};\n"),
         dimension);
    const std::string arguments =
        example("piston.prm") + set("Dimension=" + std::to_string(dimension)) +
        set("Geometry model/Axisymmetric=false") + cells +
        set("Geometry model/Mesh file/File name=mesh.msh") +
        set("Geometry model/Mesh file/Curved surfaces=") +
        set("Discretization/Polynomial degree=2") + acoustics("Velocity boundaries=") +
        acoustics("Pressure boundaries=soft: 0") + acoustics("PML boundaries=") +
        acoustics("Radiation boundaries=outer") +
        acoustics(is_solid ? "Point sources=0.1, 0.2, 0.15: 1" : "Point sources=0.1, 0.2: 1") +
        set("Sweep/Values=linspace(200, 400, 5)") + set("Output/Probe points=") +
        set("Output/Power boundaries=") + set("Output/Far field boundary=around") +
        set(is_solid ? "Output/Far field directions=2, 2, 1" : "Output/Far field directions=3, 4");
    // What the radiation boundary reflects comes from outside, and adds nothing to the integral.
    const Table sweep = solve(arguments, 3);
    EXPECT_LT(worst(sweep, is_solid ? "solid" : "plane",
                    [&](std::size_t row)
                    {
                      const double k = wave_number(sweep, row);
                      const Complex images =
                          is_solid ? 8 * std::cos(k * 0.2 / 3) * std::sin(k * 0.4 / 3) *
                                         std::cos(k * 0.05) / (4 * M_PI)
                                   : 4 * std::cos(k * 0.06) * std::sin(k * 0.16) *
                                         std::polar(1.0, M_PI / 4) / std::sqrt(8 * M_PI * k);
                      return std::abs(sweep.complex(row, "far1") / (-k * c * rho * images) - 1.0);
                    }),
              0.005);
    if (is_solid)
      continue;
    expect_refusal(arguments + set("Output/Far field boundary=half"), "is open at", 2);
    expect_refusal(arguments + acoustics("Point sources=0.7, 0.7: 1"),
                   "does not enclose the source", 2);
    expect_refusal(arguments + acoustics("Density=1 + (x > 0.7)*(x < 0.8)*(y > 0.7)*(y < 0.8)"),
                   "does not enclose the body", 2);
    expect_refusal(arguments + acoustics("Radiation boundaries="), "does not enclose the boundary");
    expect_refusal(arguments + acoustics("Pressure boundaries=") +
                       acoustics("Impedance boundaries=soft: 400"),
                   "is open at");
  }
}

TEST_F(Sound, AnIncidentWaveComesInWithItsImageInTheGround)
{
  const std::string box = "small.prm" + set("Model/Model name=acoustics") +
                          acoustics("Incident wave=3, -4: 2") +
                          set("Sweep/Values=linspace(500, 900, 5)") +
                          set("Mesh refinement/Initial global refinement=4") +
                          set("Discretization/Polynomial degree=4");
  for (const std::string &open :
       {acoustics("Radiation boundaries=left, right, top"),
        acoustics("PML boundaries=left, right, top: 0.25"),
        acoustics("PML boundaries=left, right: 0.25") + acoustics("Radiation boundaries=top")})
  {
    const Table sweep = solve(box + open, 2);
    for (std::size_t row = 0; row < sweep.size(); ++row)
      EXPECT_NEAR(std::abs(sweep.complex(row, "probe1") -
                           4 * std::cos(0.32 * wave_number(sweep, row)) *
                               std::polar(1.0, 0.18 * wave_number(sweep, row))),
                  0, 1e-3)
          << open;
  }
  expect_refusal(box, "no way in");
  expect_refusal(box + acoustics("Radiation boundaries=left, right, top") +
                     acoustics("Impedance boundaries=bottom: 400"),
                 "meets the wall");
}
} // namespace infgmres::test
