#include "app/adaptation.h"
#include "support/checks.h"
#include "support/field_error.h"
#include "support/simulation.h"

namespace infgmres::test
{
namespace
{
/// A simulation whose exact solution is the definition u, on meshes that adapt.
struct Adaptive : Simulation
{
  Adaptive(const std::vector<std::string> &assignments, std::vector<Complex> sweep)
      : Simulation(assignments), values(std::move(sweep)), grid(values, 0, {}, 0),
        adaptation(parameters, context, grid, options)
  {
    adaptation.start(*model, {});
  }

  double unknowns() const { return problem.form.rows().NumGlobalElements(); }

  void refine_to(double least_unknowns)
  {
    while (unknowns() < least_unknowns &&
           adaptation.improve(problem, {problem, Setting(), context}))
      problem = model->build({});
  }

  /// In the H1 seminorm, for each value.
  std::vector<double> errors()
  {
    const SweepResult result = solve_sweep(problem.form, values, {});
    std::vector<double> list;
    for (const Complex mu : values)
      list.push_back(field_errors(*problem.mesh, result.solution->evaluate(mu),
                                  {context.formulas.formula({"", "u"}, 3)}, mu)
                         .second);
    return list;
  }

  double estimated_error()
  {
    adaptation.finish(problem, {problem, Setting(), context}, nullptr);
    return adaptation.cycles().back().estimated_error;
  }

  std::vector<Complex> values;
  SweepGrid grid;
  SweepOptions options;
  Adaptation adaptation;
};

const char *const many_cycles = "Mesh refinement/Adaptive refinement cycles=50";

std::vector<std::string> l_shape(int refinement)
{
  const std::string singular = "s = (x^2 + y^2)^(1/3)*sin(pi/2 + 2/3*atan2(-x - y, y - x))";
  return {"Definitions=" + singular + "; w = exp(i*(2*x + y))/4; u = s + mu^2*w",
          "Model/Helmholtz/Source=mu^2*(u - 5*w)",
          "Model/Helmholtz/Dirichlet boundaries=all: u",
          "Geometry model/Model name=mesh file",
          std::string("Geometry model/Mesh file/File name=") + PROJECT_DIRECTORY
              "/meshes/l_shape.msh",
          "Mesh refinement/Initial global refinement=" + std::to_string(refinement),
          many_cycles};
}
} // namespace

TEST(Adaptivity, ReachesTheOptimalRateOnTheLShapeAcrossTheSweep)
{
  const std::vector<Complex> values{0.1, 1.05, 2};
  Adaptive adaptive(l_shape(2), values);
  adaptive.refine_to(3000);
  const double n_before = adaptive.unknowns();
  const std::vector<double> before = adaptive.errors();
  adaptive.refine_to(40000);
  const std::vector<double> after = adaptive.errors();

  Adaptive uniform(l_shape(6), values);
  const double excess = adaptive.unknowns() / uniform.unknowns();
  ASSERT_NEAR(excess, 1, 0.2);
  const std::vector<double> uniform_errors = uniform.errors();
  RecordProperty("unknowns", rounded_text(adaptive.unknowns(), 6));
  for (std::size_t k = 0; k < values.size(); ++k)
  {
    const double rate = std::log(before[k] / after[k]) / std::log(adaptive.unknowns() / n_before);
    // At the same number of unknowns.
    const double gain = uniform_errors[k] / (after[k] * std::pow(excess, rate));
    RecordProperty("rate" + std::to_string(k), rounded_text(rate));
    RecordProperty("gain" + std::to_string(k), rounded_text(gain));
    EXPECT_GT(rate, 0.95);
    EXPECT_GT(gain, 10);
  }
}

TEST(Adaptivity, EstimatesTheErrorToWithinAFactorOfTwoDespiteAnInterface)
{
  // The slope of u jumps at x = 0.5, and the flux does not.
  for (const int dim : {1, 2, 3})
    for (const int degree : {1, 2, 3})
    {
      Adaptive run({"Dimension=" + std::to_string(dim),
                    "Definitions=a = if(x < 0.5, 1, 5); w = sin(6*(x - 0.5)); u = w/a",
                    "Model/Helmholtz/Diffusion=a", "Model/Helmholtz/Reaction=0",
                    "Model/Helmholtz/Source=-36*w",
                    "Model/Helmholtz/Dirichlet boundaries=left, right: u",
                    "Discretization/Polynomial degree=" + std::to_string(degree),
                    "Mesh refinement/Initial global refinement=" + std::to_string(dim < 3 ? 4 : 3),
                    many_cycles},
                   {1});
      if (dim < 3 || degree == 1)
        run.refine_to(2 * run.unknowns());
      const double norm_of_u = 3.03;
      EXPECT_NEAR(std::log2(run.estimated_error() * norm_of_u / run.errors()[0]), 0, 1)
          << dim << "D, degree " << degree;
    }
}

TEST(Adaptivity, EstimatesTheErrorToWithinAFactorOfTwoAtASingularCorner)
{
  for (const int degree : {1, 2, 3, 4, 6})
  {
    std::vector<std::string> settings = l_shape(2);
    settings.push_back("Discretization/Polynomial degree=" + std::to_string(degree));
    Adaptive run(settings, {0.1});
    run.refine_to(1.5 * run.unknowns());
    const double norm_of_u = 1.48;
    EXPECT_NEAR(std::log2(run.estimated_error() * norm_of_u / run.errors()[0]), 0, 1) << degree;
  }
}

TEST(Adaptivity, EstimatesTheErrorAtOtherSingularitiesAsWellAsTheManualSays)
{
  // u = Im z^a about a corner, and about the middle of a side. The constant was fitted to a = 2/3.
  for (const auto &[power, x] : {std::pair("1/2", "(x - 0.5)"), {"1/3", "x"}, {"3/2", "(x - 0.5)"}})
    for (const int degree : {1, 2, 3})
    {
      Adaptive run({std::string("Definitions=a = ") + power + "; s = " + x +
                        "; u = (s^2 + y^2)^(a/2)*sin(a*(pi/2 - atan2(s, y)))",
                    "Model/Helmholtz/Reaction=0", "Model/Helmholtz/Dirichlet boundaries=all: u",
                    "Mesh refinement/Initial global refinement=2",
                    "Discretization/Polynomial degree=" + std::to_string(degree), many_cycles},
                   {1});
      run.refine_to(2 * run.unknowns());
      const auto [value, slope] = field_errors(
          *run.problem.mesh, solve_sweep(run.problem.form, {1}, {}).solution->evaluate(1), {0}, 1);
      EXPECT_NEAR(std::log2(run.estimated_error() * std::hypot(value, slope) / run.errors()[0]), 0,
                  std::log2(degree == 1 ? 3 : 2))
          << power << ", degree " << degree;
    }
}

TEST(Adaptivity, HangingNodesKeepAPolynomialExactAndMarksCoarsen)
{
  for (const int dim : {2, 3})
  {
    Adaptive run({"Dimension=" + std::to_string(dim), "Definitions=u = mu*x^2*y + y^2",
                  "Model/Helmholtz/Source=2*mu*y + 2 + mu^2*u",
                  "Model/Helmholtz/Dirichlet boundaries=left, right, 2: u",
                  "Model/Helmholtz/Flux boundaries=3: mu*x^2 + 2",
                  "Mesh refinement/Initial global refinement=3"},
                 {1, {2, 1}});
    for (int cycle = 0; cycle < 2; ++cycle)
    {
      std::vector<Mark> marks;
      for (const FieldMesh::Extent &cell : run.problem.mesh->extents())
        marks.push_back(length(cell.middle) < 0.2 ? Mark::refine : Mark::coarsen);
      dynamic_cast<MeshModel &>(*run.model).adapt(marks);
      run.problem = run.model->build({});
    }
    double widest = 0;
    for (const FieldMesh::Extent &cell : run.problem.mesh->extents())
      widest = std::max(widest, cell.widths[0]);
    EXPECT_GT(run.context.communicator.max(widest), 0.2);
    for (const double error : run.errors())
      EXPECT_LT(error, 1e-6);
  }
}

TEST(Materials, AnisotropicDiffusionIsExactOnAQuadratic)
{
  // With a = [2, mu; 0.5, 3] and u = x y + x², div(a grad u) = 4.5 + mu.
  Adaptive run({"Definitions=u = x*y + x^2", "Model/Helmholtz/Diffusion=0: 2, mu, 0.5, 3",
                "Model/Helmholtz/Reaction=0", "Model/Helmholtz/Source=4.5 + mu",
                "Model/Helmholtz/Dirichlet boundaries=all: u",
                "Model/Helmholtz/Flux boundaries=right: 2*(y + 2) + mu",
                "Mesh refinement/Initial global refinement=2"},
               {0.5, {1, 1}});
  for (const double error : run.errors())
    EXPECT_LT(error, 1e-6);
}
} // namespace infgmres::test
