#include "support/checks.h"
#include "support/field_error.h"
#include "support/simulation.h"

namespace infgmres::test
{
TEST(Elasticity, ConvergesAtOrderDegreePlusOne)
{
  // u = (sin(x + y), cos(x), sin(z)), with λ = G = 0.4 E.
  for (const int dim : {2, 3})
    for (const int degree : {1, 2})
    {

      const auto third = [&](const std::string &text) { return dim == 3 ? text : ""; };
      const Complex mu(0.8, 0.1);
      std::vector<double> errors;
      for (const int refinement : {5 - dim, 6 - dim})
      {
        const std::string material = "t = (-i*mu)^0.5; E = (1 + 2*t)/(1 + t); G = 0.4*E";
        const Simulation solid(
            {"Dimension=" + std::to_string(dim), "Model/Model name=elasticity",
             "Definitions=" + material + "; s = sin(x + y); c = cos(x + y)",
             "Model/Elasticity/Young modulus=E", "Model/Elasticity/Poisson ratio=0.25",
             "Model/Elasticity/Density=2",
             "Model/Elasticity/Body force=(4*G - 2*mu^2)*s, 2*G*s + (G - 2*mu^2)*cos(x)" +
                 third(", (3*G - 2*mu^2)*sin(z)"),
             "Model/Elasticity/Clamped boundaries=all: s, cos(x)" + third(", sin(z)"),
             "Model/Elasticity/Traction boundaries=right: 3*G*c" + third(" + G*cos(z)") +
                 ", G*(c - sin(x))" + third(", 0"),
             "Discretization/Polynomial degree=" + std::to_string(degree),
             "Mesh refinement/Initial global refinement=" + std::to_string(refinement)});
        std::vector exact{Formula("sin(x + y)"), Formula("cos(x)"), Formula("sin(z)")};
        exact.resize(dim);
        errors.push_back(field_errors(*solid.problem.mesh,
                                      solid.solve({mu}, Method::direct).solution->evaluate(mu),
                                      exact, mu)
                             .first);
      }
      RecordProperty("order" + std::to_string(10 * dim + degree),
                     rounded_text(std::log2(errors[0] / errors[1])));
      EXPECT_NEAR(std::log2(errors[0] / errors[1]), degree + 1, 0.1) << dim << "D";
    }
}

TEST(Elasticity, ASlenderCantileverResonatesWhereBeamTheorySays)
{
  // ω = 1.8751² sqrt(E I/(ρ A L⁴)), for L = 1 and a height of 0.04.
  const double theory = 1.8751 * 1.8751 * 0.04 / std::sqrt(12);
  std::vector<Complex> values(101);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = theory * (0.95 + 0.001 * static_cast<double>(k));

  for (const bool is_3d : {false, true})
  {
    const std::string more = is_3d ? ", 0.04" : "";
    const Simulation beam(
        {is_3d ? "Dimension=3" : "Dimension=2", "Model/Model name=elasticity",
         "Model/Elasticity/Young modulus=1 - 0.001*i", "Model/Elasticity/Plane model=plane stress",
         "Model/Elasticity/Clamped boundaries=left",
         is_3d ? "Model/Elasticity/Body force=0, 1, 0" : "Model/Elasticity/Body force=0, 1",
         "Geometry model/Box/Upper corner=1, 0.04" + more,
         is_3d ? "Geometry model/Box/Repetitions=25, 1, 1" : "Geometry model/Box/Repetitions=25, 1",
         "Mesh refinement/Initial global refinement=0", "Output/Probe points=1, 0.02" + more});
    const std::vector<Answer> answers = beam.solve(values, Method::automatic, 1e-5).answers;
    const auto peak = std::max_element(answers.begin(), answers.end(),
                                       [&](const Answer &a, const Answer &b) {
                                         return std::abs(beam.quantity("probe1_y", a)) <
                                                std::abs(beam.quantity("probe1_y", b));
                                       });
    RecordProperty(is_3d ? "solid" : "plane", rounded_text(peak->mu.real() / theory, 4));
    EXPECT_TRUE(is_close(peak->mu, theory, 0.02));
  }
}
} // namespace infgmres::test
