// The order of convergence of the Helmholtz model on a manufactured solution.

#include "support/simulation.h"

#include <gtest/gtest.h>

namespace infgmres::test
{
namespace
{
enum class Boundary
{
  dirichlet,
  robin,
  flux
};

/// u = mu w + cos(x), with the plane wave w = exp(i (2x + y - z)), in the unit interval, square or
/// cube.
class Manufactured : public testing::TestWithParam<std::tuple<int, Boundary, int>>
{
protected:
  std::vector<std::string> model() const
  {
    const std::string phase = dim == 1 ? "2*x" : dim == 2 ? "2*x + y" : "2*x + y - z";
    const std::string k_squared = std::to_string(3 + dim);
    std::vector<std::string> assignments{
        "Dimension=" + std::to_string(dim),
        "Discretization/Polynomial degree=" + std::to_string(degree),
        "Definitions=w = exp(i*(" + phase +
            ")); u = mu*w + cos(x); ux = 2*i*mu*w - sin(x); uy = i*mu*w; uz = -i*mu*w;"
            "a = 1 + i*mu*x/4; c = mu^2*(1 + x) - 4; r = i*mu - x",
        "Model/Helmholtz/Diffusion=a",
        "Model/Helmholtz/Reaction=c",
        "Model/Helmholtz/Source=a*(-" + k_squared + "*mu*w - cos(x)) + i*mu/4*ux + c*u"};

    const std::vector<std::string> normal_derivatives{"-ux", "ux", "-uy", "uy", "-uz", "uz"};
    std::string fluxes = "Model/Helmholtz/Flux boundaries=";
    for (int side = 0; side < 2 * dim; ++side)
      fluxes += std::to_string(side) + ": a*" + normal_derivatives[side] +
                (boundary == Boundary::robin ? " - r*u;" : ";");
    assignments.push_back(
        boundary == Boundary::dirichlet ? "Model/Helmholtz/Dirichlet boundaries=all: u" : fluxes);
    if (boundary == Boundary::robin)
      assignments.emplace_back("Model/Helmholtz/Robin boundaries=all: r");
    return assignments;
  }

  /// The L2 error for each value, from probes at the points of a five-point Gauss rule in each
  /// cell.
  std::vector<double> errors(int refinement) const
  {
    constexpr std::array<double, 5> nodes{-0.906179845938664, -0.538469310105683, 0,
                                          0.538469310105683, 0.906179845938664};
    constexpr std::array<double, 5> weights{0.236926885056189, 0.478628670499366, 0.568888888888889,
                                            0.478628670499366, 0.236926885056189};
    const int n_cells = 1 << refinement;
    std::vector<std::pair<Position, double>> rule;
    std::string probes = "Output/Probe points=";
    for (int p = 0; p < std::pow(5 * n_cells, dim); ++p)
    {
      auto &[x, weight] = rule.emplace_back(Position{}, 1);
      for (int d = 0, rest = p; d < dim; ++d, rest /= 5 * n_cells)
      {
        const int cell = rest % (5 * n_cells) / 5;
        x[d] = (cell + 0.5 + nodes[rest % 5] / 2) / n_cells;
        weight *= weights[rest % 5] / (2 * n_cells);
        probes += exact_text(x[d]) + (d + 1 < dim ? "," : ";");
      }
    }

    std::vector<std::string> assignments = model();
    assignments.push_back(probes);
    assignments.push_back("Mesh refinement/Initial global refinement=" +
                          std::to_string(refinement));
    std::vector<double> result;
    for (const Answer &answer :
         Simulation(assignments).solve({0.5, {0.9, 0.2}}, Method::tensor).answers)
    {
      EXPECT_NE(answer.status, Status::not_converged);
      double square = 0;
      for (std::size_t p = 0; p < rule.size(); ++p)
      {
        const auto &[x, weight] = rule[p];
        square += weight *
                  std::norm(answer.outputs[p] -
                            answer.mu * std::polar(1.0, 2 * x[0] + x[1] - x[2]) - std::cos(x[0]));
      }
      result.push_back(std::sqrt(square));
    }
    return result;
  }

  const int dim = std::get<0>(GetParam());
  const Boundary boundary = std::get<1>(GetParam());
  const int degree = std::get<2>(GetParam());
};
} // namespace

TEST_P(Manufactured, ConvergesAtOrderDegreePlusOne)
{
  const int refinement = dim < 3 ? 3 : degree < 3 ? 2 : 1;
  const std::vector<double> coarse = errors(refinement);
  const std::vector<double> fine = errors(refinement + 1);
  for (std::size_t k = 0; k < coarse.size(); ++k)
  {
    const double order = std::log2(coarse[k] / fine[k]);
    RecordProperty("order" + std::to_string(k), rounded_text(order));
    EXPECT_NEAR(order, degree + 1, 0.1);
  }
}

INSTANTIATE_TEST_SUITE_P(Helmholtz, Manufactured,
                         testing::Combine(testing::Values(1, 2, 3),
                                          testing::Values(Boundary::dirichlet, Boundary::robin,
                                                          Boundary::flux),
                                          testing::Values(1, 2, 3)));
} // namespace infgmres::test
