// Coefficients that do not separate.

#include "app/program.h"

namespace infgmres::test
{
class Interpolation : public Program
{
protected:
  /// With @p m written for mu.
  static std::string model(const std::string &m)
  {
    const std::string key = "Model/Helmholtz/";
    return "small.prm" + set("Definitions=k = 1 + x*sin(5*y); m = " + m) +
           set(key + "Diffusion=1/(1 + m*k/2 + x)") + set(key + "Reaction=exp(m*k/2)*(1 + i/3)") +
           set(key + "Source=sin(m*x + y)") + set(key + "Robin boundaries=right: i*sqrt(m + y)") +
           set(key + "Dirichlet boundaries=left: cos(m*y)") +
           set("Mesh refinement/Initial global refinement=4");
  }
};

TEST_F(Interpolation, AgreesWithRunsThatHaveTheValueWrittenIn)
{
  for (const int ranks : {1, 2})
  {
    const Table sweep = solve(model("mu") + set("Sweep/Values=linspace(0.5, 3, 501)"), ranks);
    EXPECT_TRUE(
        contains(folder.read("output/log.txt"), "Interpolated Model/Helmholtz/Reaction by "));
    for (const std::size_t row : {1, 233, 499})
    {
      const Table single = solve(model(sweep.text(row, "mu_re")) + set("Sweep/Values=1"));
      EXPECT_TRUE(is_close(sweep.complex(row, "probe1"), single.complex(0, "probe1"), 1e-7));
      EXPECT_TRUE(is_close(sweep.number(row, "norm"), single.number(0, "norm"), 1e-7));
    }
  }
}

TEST_F(Interpolation, AValueWithAPoleInTheDomainIsMarkedAndSpoilsNoOther)
{
  const auto with = [](const std::string &m)
  {
    return "small.prm" + set("Model/Helmholtz/Reaction=1/(1 - " + m + "*(x + y^2/3))") +
           set("Mesh refinement/Initial global refinement=4");
  };
  EXPECT_EQ(
      run(with("mu") + set("Sweep/Values=linspace(0.1, 0.6, 51); linspace(1, 3, 150)")).exit_code,
      3);
  EXPECT_TRUE(contains(folder.read("output/log.txt"),
                       "The interpolation of Model/Helmholtz/Reaction does not hold"));
  const Table sweep(folder.read("output/sweep.csv"));
  for (std::size_t row = 0; row <= 50; ++row)
    EXPECT_EQ(sweep.text(row, "status"), "converged");
  for (std::size_t row = 5; row < sweep.size(); row += 15)
    if (const std::string m = sweep.text(row, "mu_re");
        sweep.text(row, "status") != "not converged")
    {
      EXPECT_TRUE(is_close(sweep.complex(row, "probe1"),
                           solve(with(m) + set("Sweep/Values=" + m)).complex(0, "probe1"), 1e-6));
    }
}

TEST_F(Interpolation, ASavedBasisMarksValuesBeyondItsInterpolation)
{
  // The basis of so small a system is complete, so only the interpolation can fail.
  const std::string tiny = "small.prm" + set("Model/Helmholtz/Reaction=exp(mu*(x + y^2/3))") +
                           set("Mesh refinement/Initial global refinement=1");
  solve(tiny + set("Sweep/Values=linspace(0.1, 0.3, 300)") + set("Output/Save basis=true"));
  EXPECT_EQ(run("--evaluate output " + tiny + set("Sweep/Values=0.2345; 3")).exit_code, 3);
  const Table sweep(folder.read("output/sweep.csv"));
  EXPECT_EQ(sweep.text(0, "status"), "converged");
  EXPECT_EQ(sweep.text(1, "status"), "not converged");
  EXPECT_TRUE(contains(folder.read("output/log.txt"), "does not hold at 1 value"));
}
} // namespace infgmres::test
