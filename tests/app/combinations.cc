// Sweep/Parameters, and the reduced system.

#include "app/program.h"

#include <algorithm>

namespace infgmres::test
{
using Complex = std::complex<double>;

namespace
{
class Combinations : public Program
{
protected:
  /// small.prm with this @p reaction, in which p and q may stand.
  static std::string
  sweep_with(const std::string &reaction,
             const std::string &parameters = "p: 0.5, 1, 1.5; q: linspace(0, 1, 2)")
  {
    return "small.prm" + set("Model/Helmholtz/Reaction=" + reaction) +
           set("Sweep/Parameters=" + parameters);
  }

  /// Compare the rows of one combination with a run that has no parameters.
  void expect_as_separate(const Table &sweep, std::size_t first, const std::string &arguments,
                          const std::vector<std::string> &names,
                          const std::string &quantity = "probe1") const
  {
    std::string fixed = set("Solver/Method=direct") + set("Output directory=output");
    for (const std::string &name : names)
      fixed += " --define " + name + "=" + sweep.text(first, name);
    const Table alone = solve(arguments + fixed);
    ASSERT_GT(alone.size(), 0);
    EXPECT_EQ(std::count(alone.columns().begin(), alone.columns().end(), names.front()), 0);
    for (std::size_t row = 0; row < alone.size(); ++row)
    {
      EXPECT_EQ(sweep.complex(first + row, "mu"), alone.complex(row, "mu"));
      EXPECT_TRUE(
          is_close(sweep.complex(first + row, quantity), alone.complex(row, quantity), 1e-6))
          << first + row;
    }
  }
};

TEST_F(Combinations, RowsComeInOrderAndAgreeWithSeparateRuns)
{
  const std::string arguments = sweep_with("mu^2*(1 + p*x*y) + i*c") + set("Definitions=c = q*mu") +
                                set("Model/Helmholtz/Dirichlet boundaries=left: y + p");
  for (const int ranks : {1, 2})
  {
    const Table sweep = solve(arguments, ranks);
    ASSERT_EQ(sweep.size(), 30);
    EXPECT_EQ(sweep.columns().back(), "q");
    EXPECT_EQ(sweep.number(5, "p"), 1);
    EXPECT_EQ(sweep.number(14, "q"), 0);
    EXPECT_EQ(sweep.number(15, "q"), 1);
    EXPECT_TRUE(contains(folder.read("output/report.html"), "\"family\":{"));
    expect_as_separate(sweep, ranks == 1 ? 5 : 25, arguments, {"p", "q"});
  }
}

TEST_F(Combinations, OneThatDoesNotSeparateIsInterpolatedAlsoBetweenItsValues)
{
  const std::string arguments = sweep_with("mu^2*exp(-p*x) + q");
  const Table sweep =
      solve(arguments + set("Output/Save basis=true") + set("Output directory=output"));
  EXPECT_TRUE(contains(folder.read("output/log.txt"), "Interpolated"));
  const Table later =
      solve("--evaluate output " + arguments + set("Sweep/Parameters=q: 0.37; p: 0.61, 1.23"), 2);
  EXPECT_TRUE(contains(folder.read("output/summary.json"), "\"factorizations\": 0"));
  expect_as_separate(sweep, 20, arguments, {"p", "q"});
  expect_as_separate(later, 5, arguments, {"p", "q"});
}

TEST_F(Combinations, ASavedBasisKnowsItsParameters)
{
  const std::string arguments =
      sweep_with("mu^2*(1 + p*x) + q*y") + set("Mesh refinement/Initial global refinement=3");
  ASSERT_EQ(
      run(arguments + set("Output/Save basis=true") + set("Output directory=saved")).exit_code, 0);
  const Outcome fixed = run("--evaluate saved small.prm" +
                            set("Sweep/Parameters=p: 0.5, 1, 1.5; q: 0, 1") + " --define q=0.25");
  EXPECT_EQ(fixed.exit_code, 0);
  EXPECT_FALSE(contains(fixed.out, "--define says"));
  expect_as_separate(Table(folder.read("output/sweep.csv")), 10, arguments, {"p", "q"});

  EXPECT_EQ(run("--evaluate saved " + arguments + set("Sweep/Parameters=p: 400; q: 0")).exit_code,
            3);
  expect_refusal("--evaluate saved small.prm", "the saved basis has the parameter 'p'");
  expect_refusal("--evaluate saved " + arguments + set("Sweep/Parameters=p: 1; q: 1; r: 1"),
                 "has no parameter 'r'", 2);
}

TEST_F(Combinations, StatisticsComeForEachValueAndEachListedChoice)
{
  // u is proportional to p.
  const std::string arguments =
      sweep_with("mu^2 + q", "p: uniform(1, 3); q: 0, 1") + set("Model/Helmholtz/Source=p") +
      set("Model/Helmholtz/Dirichlet boundaries=left: 0") + set("Sweep/Samples=401");
  const Table sweep = solve(arguments, 2);
  const Table statistics(folder.read("output/statistics.csv"));
  ASSERT_EQ(sweep.size(), 5 * 401 * 2);
  ASSERT_EQ(statistics.size(), 5 * 2 * 4);
  EXPECT_TRUE(folder.has("output/statistics.pvd"));

  std::vector<double> samples;
  for (std::size_t k = 0; k < 401; ++k)
    samples.push_back(sweep.number(5 * k, "p"));
  std::sort(samples.begin(), samples.end());
  EXPECT_NEAR(samples[200], 2, 0.15);
  for (std::size_t k = 0; k < 10; ++k)
  {
    const std::size_t row = k / 5 * 5 * 401 + k % 5;
    EXPECT_EQ(statistics.complex(4 * k, "mu"), sweep.complex(row, "mu"));
    EXPECT_EQ(statistics.number(4 * k, "q"), sweep.number(row, "q"));
    EXPECT_TRUE(is_close(statistics.number(4 * k, "quantile_0.95"),
                         samples[380] * sweep.number(row, "norm") / sweep.number(row, "p"), 1e-6));
  }
}

TEST_F(Combinations, PortsAndPorousLawsFollowThem)
{
  const std::string tube = example("best_lining.prm");
  const Table sweep = solve(tube);
  const Table means(folder.read("output/combinations.csv"));
  std::vector<std::pair<double, double>> absorptions;
  for (std::size_t row = 0; row < means.size(); ++row)
    if (means.text(row, "quantity") == "absorption")
      absorptions.emplace_back(means.number(row, "mean"), means.number(row, "sigma"));
  ASSERT_EQ(absorptions.size(), 41);

  // Miki's law for a layer on a rigid wall.
  for (const auto &[mean, sigma] : absorptions)
  {
    double sum = 0;
    for (std::size_t row = 0; row < 145; ++row)
    {
      const double f = sweep.number(row, "mu_re");
      const Complex Z = 1.0 + Complex(5.50, 8.43) * std::pow(1000 * f / sigma, -0.632);
      const Complex K = 1.0 + Complex(7.81, 11.41) * std::pow(1000 * f / sigma, -0.618);
      const Complex surface = Complex(0, 1) * Z / std::tan(K * (2 * M_PI * f / 343 * 0.05));
      sum += 1 - std::norm((surface - 1.0) / (surface + 1.0));
    }
    EXPECT_NEAR(mean, sum / 145, 1e-4) << sigma;
  }

  const std::string jca =
      tube + set("Model/Acoustics/Porous regions=sample: jca(2e4, phi, 1.1, 1e-4, 2e-4)") +
      set("Model/Acoustics/Sound speed=c") + set("Sweep/Parameters=phi: 0.8, 0.95; c: 330, 350") +
      set("Sweep/Values=500; 1500");
  expect_as_separate(solve(jca, 2), 6, jca, {"phi", "c"}, "reflection");
  expect_refusal(jca + set("Sweep/Parameters=phi: 0.8, 1.1; c: 343"), "the porosity is a share");
  expect_refusal(jca + set("Sweep/Parameters=phi: 0.8; c: 343, -1"), "-1 is not allowed");
}

TEST_F(Combinations, TheMeshAdaptsToAllOfThem)
{
  const std::string arguments = sweep_with("mu^2", "p: 0, 1") +
                                set("Model/Helmholtz/Point sources=0.3, 0.8: p") +
                                set("Mesh refinement/Adaptive refinement cycles=3");
  const auto first_error = [&](const std::string &more)
  {
    solve(arguments + more);
    return Table(folder.read("output/refinement.csv")).number(0, "estimated_error");
  };
  const double of_both = first_error("");
  EXPECT_TRUE(is_close(of_both,
                       std::max(first_error(" --define p=0"), first_error(" --define p=1")), 1e-3));
}

TEST_F(Combinations, FaultsAreRefusedByName)
{
  const std::string arguments = sweep_with("p*q");
  expect_refusal(sweep_with("if(x < p, q, 1)"), "the parameter 'p' cannot be swept under '<'");
  expect_refusal(arguments + set("Geometry model/Box/Repetitions=p, 1"), "--define \"p=VALUE\"", 2);
  expect_refusal(arguments + set("Output/Probe points=q, 0"),
                 "the parameter 'q' cannot be swept here");
  expect_refusal(arguments + set("Sweep/Values=p*linspace(1, 2, 3)"),
                 "the parameter 'p' cannot be swept");
  expect_refusal(arguments + set("Definitions=p = 1"), "'p' is among the 'Definitions' too");
  for (const char *name : {"mu", "x", "nx", "sin"})
    expect_refusal(sweep_with("1", std::string(name) + ": 1"), "already has a meaning");
  expect_refusal(sweep_with("norm", "norm: 1, 2"), "already has a column 'norm'");
  expect_refusal(sweep_with("p", "p: 1; p: 2"), "'p' is there twice");
  EXPECT_EQ(run(sweep_with("angle", "angle: 1, 2")).exit_code, 0);
  expect_refusal(sweep_with("p*q", "p: 1, 2, q: 1"), "Separate parameters by ';'");
  expect_refusal(sweep_with("p", "p: 1 2"), "Put commas between them");
  expect_refusal(sweep_with("p", "p: 2*uniform(0, 1)"), "has to stand alone");
  expect_refusal(sweep_with("p", "p: 1; 2"), "'name: values'");
  expect_refusal(sweep_with("p", "p: 1, uniform(0, 1)"), "a distribution and further values");
  expect_refusal(sweep_with("p*q", "p: linspace(0, 1, 2000); q: linspace(0, 1, 2000)"),
                 "with 'q', there are 4,000,000 combinations");
  expect_refusal(sweep_with("1", "a: 1; b: 1; c: 1; d: 1; e: 1; f: 1; g: 1; h: 1; j: 1"),
                 "Sweep up to 8");
  EXPECT_TRUE(contains(run(sweep_with("p")).out, "depends on the parameter 'q'"));
}

TEST_F(Combinations, ExportedSystemsGiveTheSameOutputs)
{
  const std::string arguments = sweep_with("mu^2*(1 + p*x) + q*y", "p: 0.5, 1; q: uniform(0, 1)") +
                                set("Sweep/Samples=3") +
                                set("Mesh refinement/Initial global refinement=4");
  ASSERT_EQ(run(arguments + set("Output/Export reduced system=true") +
                    set("Output/Export system=true") + set("Output directory=full"),
                2)
                .exit_code,
            0);
  const Table full(folder.read("full/sweep.csv"));
  const std::string elsewhere = set("Sweep/Parameters=p: 0.77; q: " + full.text(0, "q")) +
                                set("Sweep/File name=") + set("Sweep/Values=1.1; 2.34; 2.99");
  for (const std::string model : {"full/system/system.prm", "full/reduced/system.prm"})
    for (const std::string &points : {std::string(), elsewhere})
    {
      const Table right =
          points.empty() ? full : solve(arguments + points + set("Solver/Method=direct"));
      const Table again = solve(model + points + set("Output directory=output"));
      ASSERT_EQ(again.size(), right.size());
      for (std::size_t row = 0; row < right.size(); ++row)
        EXPECT_TRUE(is_close(again.complex(row, "output1"), right.complex(row, "probe1"), 1e-6))
            << model << row;
    }
  EXPECT_FALSE(contains(folder.read("output/log.txt"), "Warning"));
  EXPECT_TRUE(contains(run("full/reduced/system.prm --define p=1.1").out,
                       "p is outside the 'Valid range' from 0.5 to 1"));
  EXPECT_TRUE(contains(folder.read("full/reduced/system.prm"), "# probe1 = output1\n"));
  EXPECT_LT(folder.read("full/reduced/b1.mtx").size(),
            folder.read("full/system/b1.mtx").size() / 2);
}
} // namespace
} // namespace infgmres::test
