#include <infgmres/models/pde.h>

using namespace infgmres;

/// -div(D grad u) + b·grad u + mu u + r exp(-mu tau) u = f
template <int dim>
class Transport : public Pde<dim>
{
public:
  static void declare_parameters(Parameters &model)
  {
    Parameters &section = model.declare_section("Transport");
    section.declare("Diffusivity", "1", "D(x, mu).");
    section.declare("Velocity", "0", "The components of b(x, mu).");
    section.declare("Feedback", "0", "r(x, mu).");
    section.declare("Delay", "1", "tau(x).");
    section.declare("Source", "0", "f(x, mu).");
    section.declare("Fixed boundaries", "", "`WHERE: u`.");
  }

  explicit Transport(const Parameters &model) : parameters(model.section("Transport")) {}

  void define(WeakForm<dim> &form) const override
  {
    // i is the test function v, j the trial function u, and q the quadrature point.
    form.add_term(form.coefficient(parameters["Diffusivity"]), [](auto &fe, auto i, auto j, auto q)
                  { return fe.shape_grad(i, q) * fe.shape_grad(j, q); });

    const std::vector<Coefficient> b = form.vector(parameters["Velocity"]);
    for (int d = 0; d < dim; ++d)
      form.add_term(b[d], [d](auto &fe, auto i, auto j, auto q)
                    { return fe.shape_value(i, q) * fe.shape_grad(j, q)[d]; });

    const Formula mu("mu");
    const Coefficient tau = form.coefficient(parameters["Delay"]);
    const Coefficient r = form.coefficient(parameters["Feedback"]);
    form.add_term(mu + r * (-mu * tau).apply("exp"), [](auto &fe, auto i, auto j, auto q)
                  { return fe.shape_value(i, q) * fe.shape_value(j, q); });

    form.add_sources(parameters["Source"]);
    form.prescribe(form.boundaries(parameters["Fixed boundaries"]));
  }

private:
  const Parameters &parameters;
};

const AddPde<Transport> registration("transport");
