#include "support/checks.h"
#include "support/mesh_files.h"
#include "support/scratch.h"
#include "support/simulation.h"

#include <infgmres/models/pde.h>
#include <infgmres/postprocess/postprocessor.h>

namespace infgmres::test
{
namespace
{
/// u = (x² + i y)/(mu + 1), as a projection whose load comes in two parts.
template <int dim>
class Quadratic : public Pde<dim>
{
public:
  static void declare_parameters(Parameters & /*model*/) {}
  explicit Quadratic(const Parameters & /*model*/) {}

  void define(WeakForm<dim> &form) const override
  {
    const auto value = [](auto &fe, auto i, auto q) { return fe.shape_value(i, q); };
    const auto mass = [](auto &fe, auto i, auto j, auto q)
    { return fe.shape_value(i, q) * fe.shape_value(j, q); };
    const Coefficient f = form.coefficient({"", "x^2 + i*y"});
    form.add_term(Formula("mu + 1"), mass);
    form.add_load(f, value);
    form.add_term(Formula("mu^2 + mu"), mass, Ids{2});
    form.add_load(Formula("mu") * f, value, Ids{2});
  }
};
const AddPde<Quadratic> registration("quadratic");

class Measures : public FunctionalPostprocessor<Measures>
{
public:
  template <int dim>
  void define(Functionals<dim> &all) const
  {
    const auto value = [](auto &fe, auto i, auto q) { return fe.shape_value(i, q); };
    const auto slope = [](auto &fe, auto i, auto q) { return fe.shape_grad(i, q)[0]; };
    const auto flux = [](auto &fe, auto i, auto q)
    { return fe.shape_grad(i, q) * fe.normal_vector(q); };
    const auto square = [](auto &fe, auto i, auto j, auto q)
    { return fe.shape_value(i, q) * fe.shape_value(j, q); };
    const auto current = [](auto &fe, auto i, auto j, auto q)
    { return fe.shape_value(i, q) * fe.shape_grad(j, q)[0]; };
    const InRegion right{all.regions({"", "2"})};
    const AtPoint point{{"", dim == 2 ? "0.5, 0.25" : "0.5, 0.25, 0.5"}};
    all.add_linear("mean", right, 1 / all.size_of(right), value);
    all.add_linear("weighted", right, all.coefficient({"", "mu*x"}), value);
    all.add_linear("weighted", point, Formula("i"), slope);
    all.add_linear("outflow", OnBoundary{all.boundaries({"", "1, 2"})}, 1, flux);
    all.add_linear("crossing", BetweenRegions{{2}, {1}}, 1, flux);
    all.add_quadratic("energy", InRegion{{1, 2}}, 1, square);
    all.add_quadratic("intensity", point, 1, square);
    all.add_quadratic("current", OnBoundary{{2}}, Formula("i"), current);
  }
};
} // namespace

TEST(Functionals, EachPlaceAndKindGivesItsClosedForm)
{
  const Measures measures;
  const std::vector<Complex> values{0.5, 1, {2, 0.5}, 3};
  for (const int dim : {2, 3})
    for (const std::string cells : {"cut", "as given"})
    {
      const Scratch folder;
      const auto file = folder.write(
          "a.msh", shuffled_box(std::vector(dim, 1.0), std::vector(dim, 2), cells != "cut"));
      const Simulation run({"Dimension=" + std::to_string(dim),
                            "Geometry model/Model name=mesh file",
                            "Geometry model/Mesh file/File name=" + file.string(),
                            "Discretization/Cells=" + cells, "Model/Model name=quadratic"},
                           {grid_of(values), 1e-8, {&measures}});
      for (const Method method : {Method::direct, Method::automatic, Method::standard})
        for (const Answer &answer : run.solve(values, method).answers)
        {
          SCOPED_TRACE(testing::Message() << dim << "D, " << cells << ", " << to_string(method));
          const Complex g = 1.0 / (answer.mu + 1.0);
          for (const auto &[name, right] : std::map<std::string, Complex>{
                   {"mean", g * Complex(7.0 / 12, 0.5)},
                   {"weighted", g * (answer.mu * Complex(15.0 / 64, 3.0 / 16) + Complex(0, 1))},
                   {"outflow", 2.0 * g},
                   {"crossing", -g},
                   {"energy", std::norm(g) * 8 / 15},
                   {"intensity", std::norm(g) / 8},
                   {"current", std::norm(g)}})
            EXPECT_TRUE(is_close(run.quantity(name, answer), right, 1e-9)) << name;
        }
    }
}
} // namespace infgmres::test
