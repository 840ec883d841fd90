// Cells of all shapes and degrees, against closed forms.

#include "support/checks.h"
#include "support/mixed_box.h"
#include "support/scratch.h"
#include "support/simulation.h"

#include <infgmres/fem/discretization.h>

#include <deal.II/fe/fe_values.h>

#include <random>

namespace infgmres::test
{
namespace
{
/// The rms error against a formula for each component, by the installed interface alone.
template <int dim>
double rms_error(const Simulation &run, const Problem &problem,
                 const std::vector<std::string> &exact)
{
  constexpr Complex mu(1, 0.3);
  const Discretization<dim> &space =
      *std::get<dim - 1>(dynamic_cast<const MeshModel &>(*run.model).discretization());
  SweepOptions options;
  options.method = Method::direct;
  options.tolerance = 1e-13;
  const auto parts = space.ghosted(solve_sweep(problem.form, {mu}, options).solution->evaluate(mu));
  std::vector<Formula> formulas;
  formulas.reserve(exact.size());
  for (const std::string &text : exact)
    formulas.push_back(run.context.formulas.formula({"", text}, dim));

  std::map<unsigned int, dealii::FEValues<dim>> by_shape;
  std::vector<double> sums(2);
  for (const auto &cell : space.cells())
  {
    dealii::FEValues<dim> &fe =
        by_shape
            .try_emplace(cell->active_fe_index(), space.mapping_of(cell), cell->get_fe(),
                         space.quadrature_of(cell),
                         dealii::update_values | dealii::update_quadrature_points |
                             dealii::update_JxW_values)
            .first->second;
    fe.reinit(cell);
    std::vector real(fe.n_quadrature_points, dealii::Vector<double>(exact.size()));
    std::vector imaginary = real;
    fe.get_function_values(parts[0], real);
    fe.get_function_values(parts[1], imaginary);
    for (const unsigned int q : fe.quadrature_point_indices())
    {
      Position x{};
      std::copy_n(fe.quadrature_point(q).begin_raw(), dim, x.begin());
      for (unsigned int c = 0; c < exact.size(); ++c)
        sums[0] += std::norm(Complex(real[q][c], imaginary[q][c]) - formulas[c](x, mu)) * fe.JxW(q);
      sums[1] += fe.JxW(q);
    }
  }
  Communicator().sum(sums);
  return std::sqrt(sums[0] / sums[1]);
}

/**
 * A problem whose solution is f(s), with s = a·x and |a| = 1, or for elasticity a f(s). The
 * @p definitions give f and its derivatives df and ddf. The side x = 0 is fixed, and the others
 * have their loads.
 */
struct PlaneWave
{
  PlaneWave(const MixedBox &box, bool is_elastic, const std::string &definitions,
            std::vector<std::string> more)
      : dim(box.counts[2] == 0 ? 2 : 3), a(dim == 2 ? std::vector<std::string>{"0.6", "0.8"}
                                                    : std::vector<std::string>{"2/7", "3/7", "6/7"})
  {
    const auto along = [&](const std::string &prefix)
    {
      return a[0] + "*" + prefix + "x + " + a[1] + "*" + prefix + "y" +
             (dim == 3 ? " + " + a[2] + "*" + prefix + "z" : "");
    };
    std::array<std::vector<std::string>, 3> vectors;
    for (int d = 0; d < dim; ++d)
    {
      vectors[0].push_back(a[d] + "*f");
      vectors[1].push_back("-" + a[d] + "*(3*ddf + mu^2*f)");
      vectors[2].push_back(std::string("df*(n") + "xyz"[d] + " + 2*" + a[d] + "*(" + along("n") +
                           "))");
    }
    exact = is_elastic ? vectors[0] : std::vector<std::string>{"f"};
    more.insert(
        more.end(),
        {"Dimension=" + std::to_string(dim), "Definitions=s = " + along("") + "; " + definitions,
         "Geometry model/Model name=mesh file",
         "Geometry model/Mesh file/File name=" + folder.write("a.msh", box.text()).string(),
         "Geometry model/Mesh file/Boundaries=left: x < 1e-9", "Discretization/Cells=as given",
         std::string("Model/Model name=") + (is_elastic ? "elasticity" : "helmholtz"),
         "Model/Helmholtz/Source=ddf + mu^2*f", "Model/Helmholtz/Dirichlet boundaries=left: f",
         "Model/Helmholtz/Flux boundaries=all: df*(" + along("n") + ")",
         "Model/Elasticity/Young modulus=2.5", "Model/Elasticity/Poisson ratio=0.25",
         "Model/Elasticity/Clamped boundaries=left: " + join(vectors[0]),
         "Model/Elasticity/Body force=" + join(vectors[1]),
         "Model/Elasticity/Traction boundaries=all: " + join(vectors[2])});
    run.emplace(more);
  }

  double error(const Problem &problem) const
  {
    return dim == 2 ? rms_error<2>(*run, problem, exact) : rms_error<3>(*run, problem, exact);
  }

  int dim;
  std::vector<std::string> a;
  std::vector<std::string> exact;
  Scratch folder;
  std::optional<Simulation> run;
};

std::string power_of(unsigned int degree)
{
  const std::string p = std::to_string(degree);
  return "t = (s + 1 + i)/4; f = t^" + p + "; df = " + p + "/4*f/t; ddf = (" + p + " - 1)/4*df/t";
}

/// The dimension, the shapes, whether they are curved, and whether the model is elasticity.
using AnyDegree = testing::TestWithParam<std::tuple<int, Filling, bool, bool>>;
} // namespace

// To shrink the domain is to refine a mesh without adding cells.
TEST_P(AnyDegree, TheErrorFallsAtOrderDegreePlusOne)
{
  const auto [dim, filling, is_curved, is_elastic] = GetParam();
  const bool is_mixed = filling == Filling::all_shapes;
  for (unsigned int degree = 1; degree <= 6; ++degree)
  {
    std::vector<double> errors;
    for (const double h : {0.2, 0.1})
    {
      const auto map = [h, bend = is_curved ? 0.3 * h * h : 0,
                        is_3d = dim == 3](const MixedBox::Point &x) -> MixedBox::Point
      {
        return {h * x[0] + bend * x[0] * x[1], h * x[1] + bend * (x[0] * x[0] + x[2] * x[2]),
                is_3d ? h * x[2] + bend * x[1] * x[1] : 0};
      };
      const PlaneWave wave({{is_mixed ? 3 : 2, is_mixed ? 2 : 1, dim - 2}, filling, map, is_curved},
                           is_elastic, "f = exp(4*i*s); df = 4*i*f; ddf = -16*f",
                           {"Discretization/Polynomial degree=" + std::to_string(degree)});
      errors.push_back(wave.error(wave.run->problem));
    }
    // On so few cells the error may fall faster at first, but not by a whole order.
    const double order = std::log2(errors[0] / errors[1]);
    EXPECT_GT(order, degree + (is_curved ? 0.8 : 0.65))
        << "degree " << degree << ": " << errors[0] << ", " << errors[1];
    EXPECT_LT(order, degree + 2.1) << "degree " << degree;
  }
}

INSTANTIATE_TEST_SUITE_P(Plane, AnyDegree,
                         testing::Combine(testing::Values(2),
                                          testing::Values(Filling::cubes, Filling::simplices,
                                                          Filling::all_shapes),
                                          testing::Bool(), testing::Bool()));
INSTANTIATE_TEST_SUITE_P(Solid, AnyDegree,
                         testing::Combine(testing::Values(3),
                                          testing::Values(Filling::cubes, Filling::simplices,
                                                          Filling::prisms, Filling::pyramids,
                                                          Filling::all_shapes),
                                          testing::Bool(), testing::Bool()));

TEST(DegreesByCell, RandomMeshesWithRandomDegreesAndSplitsReproducePolynomials)
{
  for (unsigned int seed = 0; seed < 20; ++seed)
  {
    SCOPED_TRACE("seed " + std::to_string(seed));
    std::mt19937 random(seed);
    const auto filling = Filling(seed % 5);
    const int depth = seed % 4 == 3 ? 0 : 1;
    const auto jolted = [&](const MixedBox::Point &x)
    {
      // On other shapes, the quadrature is exact only if the map is affine.
      MixedBox::Point moved{x[0], x[1] + 0.3 * x[0], x[2] + 0.2 * depth * x[1]};
      for (int d = x[0] == 0 ? 1 : 0; d < 2 + depth && filling == Filling::simplices; ++d)
        moved.at(d) += std::uniform_real_distribution(-0.1, 0.1)(random);
      return moved;
    };
    const unsigned int lowest = 1 + random() % 3;
    const bool is_elastic = seed % 3 == 0;
    const bool is_split = seed % 2 == 1;
    const PlaneWave wave({{3, 2, depth}, filling, jolted, false, seed}, is_elastic,
                         power_of(lowest), {"Discretization/Mesh tolerance=1e-2"});

    auto &model = dynamic_cast<MeshModel &>(*wave.run->model);
    MeshPlan plan = model.plan({});
    for (PlannedCell &cell : plan.cells)
    {
      cell.degree =
          lowest + random() % (depth == 1 && (is_elastic || is_split) ? 2 : 9 - lowest - 2 * depth);
      cell.split = is_split ? Split(random() % 3) : Split::none;
    }
    model.follow(plan);
    EXPECT_EQ(model.plan({}).cells.size() > plan.cells.size(), is_split);
    EXPECT_LT(wave.error(model.build({})), 1e-10);
  }
}

TEST(DegreesByCell, TheHighestDegreeIsExactOnAllShapes)
{
  const PlaneWave wave({{3, 2, 1}, Filling::all_shapes, [](const MixedBox::Point &x) { return x; }},
                       false, power_of(8), {"Discretization/Polynomial degree=8"});
  EXPECT_LT(wave.error(wave.run->problem), 1e-8);
}
} // namespace infgmres::test
