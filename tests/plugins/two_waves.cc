// A model with two scalar fields that is made of the public pieces, and a column for solids.

#include <infgmres/fem/discretization.h>
#include <infgmres/models/pde.h>
#include <infgmres/postprocess/postprocessor.h>

#include <deal.II/fe/fe_system.h>

using namespace infgmres;

namespace
{
/// du/dn = q on some boundaries, where (4 - mu²) q = 1 + ∫ u.
template <int dim>
class Oscillator : public FormPiece<dim>
{
public:
  explicit Oscillator(Ids boundaries) : boundaries(std::move(boundaries)) {}

  unsigned int n_unknowns() const override { return 1; }

  void add_to(Equations<dim> &equations) const override
  {
    const Linear q = equations.own_unknown(0);
    const Linear u = equations.integral(OnBoundary{boundaries}, [](const auto &fe, auto i, auto k)
                                        { return fe.shape_value(i, k); });
    equations.add_term("the oscillator", Formula("4 - mu^2"), q, q);
    equations.add_term("its coupling", -1, q, u);
    equations.add_term("its coupling", -1, u, q);
    equations.add_load(1, q);
    equations.add_output("stroke", 1, q, "m");
  }

private:
  Ids boundaries;
};

/// The fields slow and fast have the wave numbers 2 mu and mu.
template <int dim>
class TwoWaves : public Pde<dim>
{
public:
  static void declare_parameters(Parameters &model)
  {
    for (const std::string name : {"slow", "fast"})
    {
      Parameters &keys = model.declare_section(name);
      keys.declare("Weak boundaries", "", "Where the field is 1, by Nitsche's method.");
      keys.declare("Oscillators", "", "Where one drives it.");
      keys.declare("Call too early", "", "A function that is then called out of order.");
      declare_port_parameters(keys);
      declare_layer_parameters(keys);
      declare_periodic_parameters(keys);
    }
  }

  explicit TwoWaves(const Parameters &model) : model(model) {}

  std::unique_ptr<dealii::FiniteElement<dim>> element(unsigned int degree) const override
  {
    return std::make_unique<dealii::FESystem<dim>>(dealii::FE_Q<dim>(degree), 2);
  }

  std::vector<std::string> field_names() const override { return {"slow", "fast"}; }

  void define(WeakForm<dim> &form) const override
  {
    for (const std::string &name : field_names())
    {
      WeakForm<dim> field = form.field(name, all_ids(form.discretization().regions()));
      define_wave(field, model.section(name), Formula(name == "slow" ? "4*mu^2" : "mu^2"));
    }
  }

private:
  static void define_wave(WeakForm<dim> &form, const Parameters &keys, const Formula &square)
  {
    if (keys["Call too early"].is("imaginary_unit"))
      form.imaginary_unit();
    if (keys["Call too early"].is("layer_volume"))
      form.layer_volume();
    if (keys["Call too early"].is("boundaries"))
      form.boundaries(keys["Weak boundaries"], "1");
    form.set_time_convention(TimeConvention::plus);
    form.add_periodic_boundaries(keys);

    const std::array<Formula, dim> s = form.add_layers(keys);
    const Formula volume = form.layer_volume();
    for (int d = 0; d < dim; ++d)
      form.add_term(volume / (s[d] * s[d]), [d](const auto &fe, auto i, auto j, auto q)
                    { return fe.shape_grad(i, q)[d] * fe.shape_grad(j, q)[d]; });
    form.add_term(-square * volume, [](const auto &fe, auto i, auto j, auto q)
                  { return fe.shape_value(i, q) * fe.shape_value(j, q); });
    form.add_ports(keys, form.boundaries(keys["Port boundaries"]), 1, square);

    const auto lift = [](const auto &fe, auto i, auto q)
    { return 200 * fe.shape_value(i, q) - fe.shape_grad(i, q) * fe.normal_vector(q); };
    for (const auto &[where, ids, value] : form.boundaries(keys["Weak boundaries"], "1"))
    {
      form.add_term(
          1,
          [lift](const auto &fe, auto i, auto j, auto q)
          {
            return lift(fe, i, q) * fe.shape_value(j, q) -
                   fe.shape_value(i, q) * (fe.shape_grad(j, q) * fe.normal_vector(q));
          },
          ids);
      form.add_load(1, lift, ids);
    }
    for (const auto &[where, ids, value] : form.boundaries(keys["Oscillators"], "1"))
      form.add_piece(std::make_shared<Oscillator<dim>>(ids));
  }

  const Parameters &model;
};

/// ∫ u for each component.
class Moments : public FunctionalPostprocessor<Moments>
{
public:
  static void declare_parameters(Parameters & /*output*/) {}
  Moments(const Parameters & /*output*/, const FormulaReader & /*formulas*/) {}

  template <int dim>
  void define(Functionals<dim> &functionals) const
  {
    for (unsigned int c = 0; c < functionals.discretization().element().n_components(); ++c)
      functionals.add_linear(
          "moment" + std::to_string(c), InRegion{all_ids(functionals.discretization().regions())},
          1, [c](const auto &fe, auto i, auto q) { return fe.shape_value_component(i, q, c); });
  }
};

const AddPde<TwoWaves> model("two waves");
const AddPostprocessor<Moments> column("moments");
} // namespace
