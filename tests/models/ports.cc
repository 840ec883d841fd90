#include "support/checks.h"
#include "support/simulation.h"
#include "support/sweeps.h"

namespace infgmres::test
{
namespace
{
using Assignments = std::vector<std::string>;
constexpr Complex i(0, 1);

/// A channel along x, of width 1 and in 3D of height 1, with u = 0 on its sides y = 0 and y = 1.
class Channel : public testing::TestWithParam<int>
{
protected:
  Simulation channel(double length, const Assignments &more) const
  {
    const auto corner = [&](const std::string &along, const std::string &across)
    { return along + ", " + across + (is_3d ? ", " + across : ""); };
    Assignments all{"Dimension=" + std::to_string(GetParam()),
                    "Geometry model/Box/Upper corner=" + corner(exact_text(length), "1"),
                    "Geometry model/Box/Repetitions=" + corner(exact_text(8 * length), "2"),
                    "Mesh refinement/Initial global refinement=0",
                    "Discretization/Polynomial degree=4",
                    "Model/Helmholtz/Dirichlet boundaries=2, 3: 0",
                    "Output/Probe points=" + corner("0.3", "0.2") + "; " + corner("0.5", "0.6")};
    all.insert(all.end(), more.begin(), more.end());
    return Simulation(all);
  }

  const bool is_3d = GetParam() == 3;
  const std::string obstacle = is_3d ? "(x > 0.125 && x < 0.375 && y < 0.5 && z < 0.5)"
                                     : "(x > 0.125 && x < 0.375 && y < 0.5)";
};
} // namespace

TEST_P(Channel, ReflectsNothingWhenEmpty)
{
  const Simulation guide = channel(0.5, {"Model/Helmholtz/Port boundaries=left, right: outgoing",
                                         "Model/Helmholtz/Incident modes=left: 1; right: 2"});
  const SweepResult result = guide.solve({6.5, 6.7, 6.8}, Method::direct);
  for (std::size_t k = 0; k < result.answers.size(); ++k)
  {
    const Answer &answer = result.answers[k];
    const double cutoff = k % 2 == 0 ? M_PI : is_3d ? std::sqrt(2) * M_PI : 2 * M_PI;
    const Complex kappa = std::sqrt(answer.mu * answer.mu - cutoff * cutoff);
    EXPECT_LT(std::abs(guide.quantity("reflection", answer, k % 2)), 1e-6);
    EXPECT_TRUE(
        is_close(guide.quantity("transmission", answer, k % 2), std::exp(0.5 * i * kappa), 5e-3));
    EXPECT_TRUE(k % 2 == 1 ||
                is_close(answer.outputs[0],
                         std::sqrt(2) * std::sin(0.2 * M_PI) * std::exp(0.3 * i * kappa), 1e-3));
  }
}

TEST_P(Channel, ConservesEnergyAtALosslessObstacleByEveryMethod)
{
  const Simulation guide =
      channel(0.5, {"Model/Helmholtz/Port boundaries=left, right: outgoing",
                    "Model/Helmholtz/Incident modes=left: 1", "Model/Helmholtz/Diffusion=2 + x",
                    "Model/Helmholtz/Reaction=mu^2*(2 + 3*" + obstacle + ")"});
  for (const Method method : {Method::standard, Method::tensor, Method::low_rank, Method::direct})
    for (const Answer &answer : guide.solve({8.1, 8.15, 8.2}, method, 1e-9).answers)
    {
      const double reflected = guide.quantity("reflected_power", answer).real();
      EXPECT_EQ(answer.status, Status::converged);
      EXPECT_GT(reflected, 0.01);
      EXPECT_GT(std::abs(guide.quantity("port2_mode2", answer)), 0.01);
      EXPECT_NEAR(reflected + guide.quantity("transmitted_power", answer).real(), 1, 1e-6);
    }
}

TEST_P(Channel, WithAWallPortAgreesWithTheLongerMesh)
{
  const Assignments material{"Model/Helmholtz/Reaction=mu^2*(1 + 3*" + obstacle + ")",
                             "Model/Helmholtz/Source=" + obstacle};
  const std::vector<Complex> values{1, 2.5, {3.5, 0.1}, 4};
  const SweepResult longer =
      channel(1, {material[0], material[1], "Model/Helmholtz/Dirichlet boundaries=1, 2, 3: 0"})
          .solve(values, Method::direct);
  const Simulation shorter =
      channel(0.5, {material[0], material[1], "Model/Helmholtz/Port boundaries=right: wall 1/2",
                    "Model/Helmholtz/Port modes=70"});
  for (const Method method : {Method::tensor, Method::low_rank, Method::direct})
  {
    const SweepResult result = shorter.solve(values, method, 1e-9);
    for (std::size_t k = 0; k < values.size(); ++k)
      for (const int probe : {0, 1})
        EXPECT_TRUE(
            is_close(result.answers[k].outputs[probe], longer.answers[k].outputs[probe], 1e-6))
            << to_string(method);
  }
}

INSTANTIATE_TEST_SUITE_P(Ports, Channel, testing::Values(2, 3));

TEST(Ports, GiveFresnelsCoefficientsAtAStepInOneDimension)
{
  const Simulation line(
      {"Dimension=1", "Mesh refinement/Initial global refinement=4",
       "Discretization/Polynomial degree=6", "Model/Helmholtz/Reaction=mu^2*if(x < 0.5, 1, 4)",
       "Model/Helmholtz/Port boundaries=all: outgoing", "Model/Helmholtz/Incident modes=left: 1"});
  for (const Answer &answer : line.solve(linspace(1, 4, 7), Method::tensor).answers)
  {
    EXPECT_TRUE(
        is_close(line.quantity("reflection", answer), -std::exp(i * answer.mu) / 3.0, 1e-8));
    EXPECT_TRUE(is_close(line.quantity("transmission", answer),
                         std::sqrt(8.0) / 3 * std::exp(1.5 * i * answer.mu), 1e-8));
  }
}

TEST(Ports, AWallNeedsNoBranchAtTheCutOff)
{
  const Simulation line({"Dimension=1", "Mesh refinement/Initial global refinement=3",
                         "Discretization/Polynomial degree=6",
                         "Model/Helmholtz/Dirichlet boundaries=left: 1",
                         "Model/Helmholtz/Port boundaries=right: wall 2", "Output/Probe points=1"});
  const SweepResult result = line.solve(linspace(-2, 2, 6), Method::low_rank);
  EXPECT_EQ(result.statistics.expansion_points.at(0), 0.0);
  for (const Answer &answer : result.answers)
    EXPECT_TRUE(
        is_close(answer.outputs[0], std::sin(2.0 * answer.mu) / std::sin(3.0 * answer.mu), 1e-7));
}

TEST(Ports, WarnOfATravellingModeThatTheyLeaveOut)
{
  Simulation guide(
      {"Model/Helmholtz/Port boundaries=left: outgoing", "Model/Helmholtz/Port modes=2"});
  warn_of_unsuitable_values(guide.problem, grid_of({6.2, 6.3, 7}), guide.log);
  EXPECT_TRUE(contains(guide.log.record(),
                       "Warning: at mu = 7, more modes travel through the port 'left' than its 2"));
}

TEST(Ports, AreRefusedWithTheReason)
{
  const std::string port = "Model/Helmholtz/Port boundaries=";
  const std::vector<std::pair<Assignments, std::string>> cases{
      {{port + "holes: outgoing", "Geometry model/Model name=mesh file",
        "Geometry model/Mesh file/File name=" PROJECT_DIRECTORY "/meshes/plate.msh"},
       "the port 'holes' is not flat"},
      {{port + "left: outgoing", "Model/Helmholtz/Reaction=mu^2*(1 + y)"},
       "Model/Helmholtz/Reaction varies along the port 'left'"},
      {{port + "left: wall 1", "Model/Helmholtz/Diffusion=if(y < 0.5, 1, 2)"},
       "Model/Helmholtz/Diffusion varies along the port"},
      {{port + "left: wall"}, "is not 'outgoing', or 'wall' and a distance"},
      {{port + "left: wall -1"}, "is not positive"},
      {{port + "left: outgoing", "Model/Helmholtz/Robin boundaries=left: i"}, "overlaps"},
      {{port + "left: outgoing", "Model/Helmholtz/Incident modes=top: 1"}, "'top' is not a port"},
      {{port + "left: outgoing", "Model/Helmholtz/Incident modes=left: 11"}, "has only 10 modes"},
      {{port + "left: wall 1", "Model/Helmholtz/Incident modes=left: 1"},
       "no wave can come in through the wall"}};
  for (const auto &example : cases)
    EXPECT_TRUE(contains(message_of<InputError>([&] { const Simulation refused(example.first); }),
                         example.second));
}
} // namespace infgmres::test
