// Triangles and tetrahedra as they are, against closed forms.

#include "support/checks.h"
#include "support/mesh_files.h"
#include "support/scratch.h"
#include "support/simulation.h"

#include <infgmres/fem/discretization.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

namespace infgmres::test
{
namespace
{
std::vector<std::string> on_mesh(const std::filesystem::path &file, int dim,
                                 std::vector<std::string> more)
{
  more.insert(more.begin(),
              {"Dimension=" + std::to_string(dim), "Geometry model/Model name=mesh file",
               "Geometry model/Mesh file/File name=" + file.string(),
               "Discretization/Cells=as given"});
  return more;
}

/// In L2, of a u whose first component is f and whose others are 0.
template <int dim>
double error_of(const Simulation &run, Complex mu)
{
  const Discretization<dim> &space =
      *std::get<dim - 1>(dynamic_cast<const MeshModel &>(*run.model).discretization());
  const auto parts = space.ghosted(run.solve({mu}, Method::direct).solution->evaluate(mu));
  const Formula f = run.context.formulas.formula({"", "f"}, dim);
  dealii::FEValues<dim> fe(
      space.mapping(), space.element(), dealii::QWitherdenVincentSimplex<dim>(4),
      dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values);
  std::vector<dealii::Vector<double>> values(
      fe.n_quadrature_points, dealii::Vector<double>(space.element().n_components()));
  double square = 0;
  for (const auto &cell : space.cells())
    for (const int p : {0, 1})
    {
      fe.reinit(cell);
      fe.get_function_values(parts[p], values);
      for (const unsigned int q : fe.quadrature_point_indices())
      {
        Position x{};
        std::copy_n(fe.quadrature_point(q).begin_raw(), dim, x.begin());
        values[q][0] -= p == 0 ? f(x, mu).real() : 0;
        square += values[q].norm_sqr() * fe.JxW(q);
      }
    }
  return std::sqrt(Communicator().sum(square));
}

/// The dimension, the degree, whether the domain is a ball, and whether the model is elasticity.
using SimplexOrders = testing::TestWithParam<std::tuple<int, int, bool, bool>>;
} // namespace

TEST_P(SimplexOrders, TheErrorFallsAtOrderDegreePlusOne)
{
  const auto [dim, degree, is_ball, is_elastic] = GetParam();
  const Scratch folder;
  const auto file = folder.write(
      "a.msh",
      is_ball ? coarse_ball(dim) : shuffled_box(std::vector(dim, 1.0), std::vector(dim, 1), true));
  // f vanishes on the sphere, but not on the facets of a mesh that fails to follow it.
  const std::string wall = is_ball ? "0" : "f";
  const std::string d = std::to_string(dim);
  std::vector<std::string> model{
      "Discretization/Polynomial degree=" + std::to_string(degree),
      std::string("Definitions=f = (1 + x)*(1 - x^2 - y^2") + (dim == 3 ? " - z^2" : "") +
          "); laplacian = -2*" + d + " - (2*" + d + " + 4)*x",
      "Model/Helmholtz/Source=laplacian + mu^2*f",
      "Model/Helmholtz/Dirichlet boundaries=all: " + wall,
      "Model/Elasticity/Young modulus=2.5",
      "Model/Elasticity/Poisson ratio=0.25",
      std::string("Model/Elasticity/Body force=4 + 12*x - laplacian - mu^2*f, 4*y") +
          (dim == 3 ? ", 4*z" : ""),
      "Model/Elasticity/Clamped boundaries=all: " + wall + (dim == 3 ? ", 0, 0" : ", 0"),
      std::string("Model/Model name=") + (is_elastic ? "elasticity" : "helmholtz")};
  if (is_ball)
    model.push_back(std::string("Geometry model/Mesh file/Curved surfaces=") +
                    (dim == 2 ? "circle(0, 0, 1)" : "sphere(0, 0, 0, 1)"));

  std::vector<double> errors;
  const int coarse = 4 - (dim - 2) * degree;
  for (const int level : {coarse, coarse + 1})
  {
    model.push_back("Mesh refinement/Initial global refinement=" + std::to_string(level));
    const Simulation run(on_mesh(file, dim, model));
    const Complex mu(0.9, is_elastic ? 0 : 0.2);
    errors.push_back(dim == 2 ? error_of<2>(run, mu) : error_of<3>(run, mu));
  }
  const double order = std::log2(errors[0] / errors[1]);
  RecordProperty("order", rounded_text(order));
  EXPECT_NEAR(order, degree + 1, 0.25);
}

INSTANTIATE_TEST_SUITE_P(All, SimplexOrders,
                         testing::Combine(testing::Values(2, 3), testing::Values(1, 2),
                                          testing::Bool(), testing::Bool()));

TEST(Simplices, PortsAndRegionsGiveFresnelsCoefficients)
{
  for (const int dim : {2, 3})
  {
    const Scratch folder;
    const auto file =
        folder.write("a.msh", dim == 2 ? shuffled_box({1, 0.2}, {6, 1}, true)
                                       : shuffled_box({1, 0.2, 0.1}, {6, 1, 1}, true));
    const Simulation run(on_mesh(file, dim,
                                 {"Mesh refinement/Initial global refinement=2",
                                  "Model/Helmholtz/Reaction=1: mu^2; 2: 4*mu^2",
                                  "Model/Helmholtz/Port boundaries=1, 2: outgoing",
                                  "Model/Helmholtz/Incident modes=1: 1"}));
    const Answer answer = run.solve({2}, Method::direct).answers[0];
    EXPECT_TRUE(is_close(run.quantity("reflection", answer), -std::polar(1.0 / 3, 2.0), 1e-4));
    EXPECT_TRUE(is_close(run.quantity("transmitted_power", answer), 8.0 / 9, 1e-4));
  }
}

TEST(Simplices, ALayerLetsAPlaneWaveLeave)
{
  const Scratch folder;
  const auto file = folder.write("a.msh", shuffled_box({2, 0.05, 0.05}, {60, 1, 1}, true));
  const Simulation run(
      on_mesh(file, 3,
              {"Model/Helmholtz/PML boundaries=2: 0.5", "Model/Helmholtz/Flux boundaries=1: -i*mu",
               "Output/Probe points=0.77, 0.01, 0.02"}));
  EXPECT_TRUE(is_close(run.solve({4}, Method::direct).answers[0].outputs[0],
                       std::polar(1.0, 4 * 0.77), 1e-3));
}

TEST(Simplices, ThereMayBeFewerCellsThanRanks)
{
  const Scratch folder;
  const auto file = folder.write("a.msh", shuffled_box({1, 1}, {1, 1}, true));
  const Simulation run(
      on_mesh(file, 2,
              {"Model/Helmholtz/Source=mu^2*x*y", "Model/Helmholtz/Dirichlet boundaries=all: x*y",
               "Output/Probe points=0.3, 0.6"}));
  EXPECT_TRUE(is_close(run.solve({1}, Method::direct).answers[0].outputs[0], 0.18, 1e-12));
}
} // namespace infgmres::test
