#include <infgmres/models/pde.h>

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
    section.declare(
        "Diffusion", "1",
        "a(x, mu) in `div(a grad u) + c u = h`: one formula, or a diagonal or all rows of a matrix "
        "with commas between. `REGION: a; REGION: a` gives each region its own.");
    section.declare("Reaction", "mu^2", "c(x, mu), or `REGION: c` for each region.");
    section.declare("Source", "0",
                    "h(x, mu). Several, separated by semicolons, are solved for separately, each "
                    "with the same boundary data. `REGION: h` is 0 elsewhere.");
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
    declare_layer_parameters(section);
  }

  explicit Helmholtz(const Parameters &model) : parameters(model.section("Helmholtz")) {}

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

    // In the layers, each dx_d becomes s_d dx_d.
    const std::array<Formula, dim> s = form.add_layers(parameters);
    const Formula volume = std::accumulate(s.begin(), s.end(), Formula(1), std::multiplies<>());
    const std::vector<Coefficient> a = form.tensor(parameters["Diffusion"]);
    const Coefficient c = form.coefficient(parameters["Reaction"]);

    const auto minus_mass = [](const auto &fe, auto i, auto j, auto q)
    { return -fe.shape_value(i, q) * fe.shape_value(j, q); };
    add_stiffness(form, a, s, volume);
    form.add_term(c * volume, minus_mass);
    for (const auto &[where, ids, r] : robin)
      form.add_term(form.coefficient(r) * volume, minus_mass, ids);

    form.add_sources(parameters["Source"], -volume);
    form.add_boundary_loads(flux, volume);
    form.prescribe(dirichlet);

    if (a.size() > 1 && !ports.empty())
      ports.front().where.fail("ports need an isotropic 'Diffusion'. Give it one formula.");
    form.add_ports(parameters, ports, a.front(), c * volume);
    for (std::size_t k = 0; k < a.size(); k += dim + 1)
      form.expect_waves(c / a[k]);
  }

private:
  static void add_stiffness(WeakForm<dim> &form, const std::vector<Coefficient> &a,
                            const std::array<Formula, dim> &s, const Formula &volume)
  {
    if (a.size() == 1 && volume.space_dimension() == 0)
      return form.add_term(a[0], [](const auto &fe, auto i, auto j, auto q)
                           { return fe.shape_grad(i, q) * fe.shape_grad(j, q); });

    for (int d = 0; d < dim; ++d)
      for (int e = 0; e < dim; ++e)
        if (a.size() > 1 || d == e)
          form.add_term(a[a.size() > 1 ? d * dim + e : 0] * (volume / (s[d] * s[e])),
                        [d, e](const auto &fe, auto i, auto j, auto q)
                        { return fe.shape_grad(i, q)[d] * fe.shape_grad(j, q)[e]; });
  }

  const Parameters &parameters;
};

const AddPde<Helmholtz> registration("helmholtz");
} // namespace
} // namespace infgmres
