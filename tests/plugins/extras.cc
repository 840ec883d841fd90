// A plugin of each kind, written against the installed headers alone.

#include <infgmres/fem/discretization.h>
#include <infgmres/fem/geometry.h>
#include <infgmres/models/pde.h>
#include <infgmres/postprocess/postprocessor.h>

#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>

using namespace infgmres;

namespace
{
/// Curved by deal.II's manifolds.
template <int dim>
class Ball : public Geometry<dim>
{
public:
  static void declare_parameters(Parameters &geometry)
  {
    geometry.declare_section("Ball").declare("Radius", "1", "Of the ball.");
  }

  Ball(const Parameters &geometry, const FormulaReader &formulas)
      : radius(formulas.positive(geometry.section("Ball")["Radius"]))
  {
  }

  Domain create(dealii::Triangulation<dim> &triangulation) const override
  {
    dealii::GridGenerator::hyper_ball(triangulation, {}, radius);
    return {};
  }

private:
  double radius;
};

/// The projections of three formulas, the last onto a lower degree.
template <int dim>
class Projections : public Pde<dim>
{
public:
  static void declare_parameters(Parameters &model)
  {
    model.declare_section("Projections").declare("Functions", "0", "Three formulas.");
  }

  explicit Projections(const Parameters &model)
      : functions(model.section("Projections")["Functions"])
  {
  }

  std::unique_ptr<dealii::FiniteElement<dim>> element(unsigned int degree) const override
  {
    return std::make_unique<dealii::FESystem<dim>>(dealii::FE_Q<dim>(degree), 2,
                                                   dealii::FE_Q<dim>(degree - 1), 1);
  }

  void define(WeakForm<dim> &form) const override
  {
    for (unsigned int c = 0; c < 3; ++c)
      form.add_term(1,
                    [c](auto &fe, auto i, auto j, auto q) {
                      return fe.shape_value_component(i, q, c) * fe.shape_value_component(j, q, c);
                    });
    form.add_sources(functions);
  }

private:
  Setting functions;
};

/// The projection of a scalar p and a vector v, which has face or edge elements.
template <int dim>
class Mixed : public Projections<dim>
{
public:
  static void declare_parameters(Parameters &model)
  {
    model.declare_section("Mixed").declare("Edges", "false", "Whether v has edge elements.");
  }

  explicit Mixed(const Parameters &model)
      : Projections<dim>(model), has_edges(model.section("Mixed")["Edges"].flag())
  {
  }

  std::unique_ptr<dealii::FiniteElement<dim>> element(unsigned int degree) const override
  {
    using namespace dealii;
    if constexpr (dim > 1)
      return has_edges ? std::make_unique<FESystem<dim>>(FE_Q<dim>(degree), 1,
                                                         FE_Nedelec<dim>(degree - 1), 1)
                       : std::make_unique<FESystem<dim>>(FE_Q<dim>(degree), 1,
                                                         FE_RaviartThomas<dim>(degree - 1), 1);
    return Projections<dim>::element(degree);
  }

  std::vector<std::string> field_names() const override
  {
    std::vector<std::string> names(dim + 1, "v");
    names[0] = "p";
    return names;
  }

private:
  bool has_edges;
};

/// Counts the cells of a 2D mesh.
class Cells : public Postprocessor
{
public:
  static void declare_parameters(Parameters & /*output*/) {}
  Cells(const Parameters & /*output*/, const FormulaReader & /*formulas*/) {}

  bool needs_discretization() const override { return true; }

  std::string write(const Results &results, const OutputDirectory & /*output*/) const override
  {
    const Discretization<2> *mesh = results.discretization<2>();
    return mesh != nullptr
               ? "Cells: " + std::to_string(mesh->triangulation().n_global_active_cells())
               : "";
  }
};

class Count : public Postprocessor
{
public:
  static void declare_parameters(Parameters & /*output*/) {}
  Count(const Parameters & /*output*/, const FormulaReader & /*formulas*/) {}

  std::string write(const Results &results, const OutputDirectory &output) const override
  {
    output.write("count.txt", [&](std::ostream &out) { out << results.values.size(); });
    return "Counted.";
  }
};

const AddGeometry<Ball> geometry("ball");
const AddPde<Projections> pde("projections");
const AddPde<Projections> namesake("acoustics");
const AddPde<Mixed> mixed("mixed");
const AddPostprocessor<Cells> cells("cells");
const AddPostprocessor<Count> postprocessor("count");
} // namespace
