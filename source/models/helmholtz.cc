#include "models/pde_model.h"
#include "models/port_parameters.h"

#include <deal.II/fe/fe_q.h>

namespace infgmres
{
namespace
{
/**
 * div(a grad u) + c u = h, with a du/dn = r u + g where u is not prescribed. In weak form,
 *
 *     (a grad u, grad v) - (c u, v) - <r u, v> = -(h, v) + <g, v>.
 */
template <int dim>
class Helmholtz : public Pde<dim>
{
public:
  static void declare_parameters(Parameters &model)
  {
    Parameters &section = model.declare_section("Helmholtz");
    section.declare("Diffusion", "1", "a(x, mu) in `div(a grad u) + c u = h`.");
    section.declare("Reaction", "mu^2", "c(x, mu).");
    section.declare("Source", "0",
                    "h(x, mu). Several, separated by semicolons, are solved for separately, each "
                    "with the same boundary data.");
    section.declare(
        "Dirichlet boundaries", "",
        "`WHERE: u`, separated by semicolons. WHERE is `all`, or names or numbers with "
        "commas between them. `all` leaves out what has another condition by name. Where "
        "two meet, the later one holds.");
    section.declare("Robin boundaries", "",
                    "`WHERE: r`, in `a du/dn = r u + g` with the outward normal n.");
    section.declare("Flux boundaries", "",
                    "`WHERE: g`. A boundary with no condition has r = g = 0.");
    declare_port_parameters(section);
  }

  explicit Helmholtz(const Parameters &model) : parameters(model.section("Helmholtz")) {}

  std::unique_ptr<dealii::FiniteElement<dim>> element(unsigned int degree) const override
  {
    return std::make_unique<dealii::FE_Q<dim>>(degree);
  }

  void define(WeakForm<dim> &form) const override
  {
    BoundaryConditions dirichlet = form.boundaries(parameters["Dirichlet boundaries"]);
    BoundaryConditions robin = form.boundaries(parameters["Robin boundaries"]);
    BoundaryConditions flux = form.boundaries(parameters["Flux boundaries"]);
    BoundaryConditions ports = form.boundaries(parameters["Port boundaries"]);
    make_exclusive(dirichlet, robin);
    make_exclusive(dirichlet, flux);
    for (BoundaryConditions *other : {&dirichlet, &robin, &flux})
      make_exclusive(*other, ports);

    const auto stiffness = [](const auto &fe, auto i, auto j, auto q)
    { return fe.shape_grad(i, q) * fe.shape_grad(j, q); };
    const auto minus_mass = [](const auto &fe, auto i, auto j, auto q)
    { return -fe.shape_value(i, q) * fe.shape_value(j, q); };
    form.add_term(parameters["Diffusion"], stiffness);
    form.add_term(parameters["Reaction"], minus_mass);
    form.add_boundary_terms(robin, minus_mass);
    form.add_sources(parameters["Source"],
                     [](const auto &fe, auto i, auto q) { return -fe.shape_value(i, q); });
    form.add_boundary_loads(flux,
                            [](const auto &fe, auto i, auto q) { return fe.shape_value(i, q); });
    form.prescribe(dirichlet);

    form.ports = read_ports(parameters, ports, form.coefficient(parameters["Diffusion"]),
                            form.coefficient(parameters["Reaction"]), form.formulas);
    form.add_incident_modes(read_incident_modes(parameters, form.ports, form.names, form.formulas),
                            parameters["Incident modes"]);
  }

private:
  const Parameters &parameters;
};

const AddPde<Helmholtz> registration("helmholtz");
} // namespace
} // namespace infgmres
