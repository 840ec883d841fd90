#include <infgmres/base/errors.h>
#include <infgmres/models/pde.h>

#include <deal.II/fe/fe_nedelec_sz.h>

using namespace infgmres;

/// curl curl E - mu² ε E = i mu J at the free-space wave number mu, with n × E = 0 on conductors.
template <int dim>
class Maxwell : public Pde<dim>
{
public:
  static void declare_parameters(Parameters &model)
  {
    Parameters &section = model.declare_section("Maxwell");
    section.declare("Permittivity", "1", "The relative ε(x, mu). Loss makes Im ε positive.");
    section.declare("Current", "0", "The components of J, times the impedance of free space.");
    section.declare("Conducting walls", "all", "`WHERE`. The other walls are magnetic.");
  }

  explicit Maxwell(const Parameters &model) : parameters(model.section("Maxwell")) {}

  /// Edge elements. deal.II counts their orders from 0.
  std::unique_ptr<dealii::FiniteElement<dim>>
  element([[maybe_unused]] unsigned int degree) const override
  {
    if constexpr (dim == 1)
      throw InputError("The model 'maxwell' needs a 'Dimension' of 2 or 3.");
    else
      return std::make_unique<dealii::FE_NedelecSZ<dim>>(degree - 1);
  }

  std::vector<std::string> field_names() const override
  {
    return std::vector<std::string>(dim, "E");
  }

  void define(WeakForm<dim> &form) const override
  {
    const dealii::FEValuesExtractors::Vector E(0);
    const auto curls = [E](auto &fe, auto i, auto j, auto q)
    { return fe[E].curl(i, q) * fe[E].curl(j, q); };
    const auto values = [E](auto &fe, auto i, auto j, auto q)
    { return fe[E].value(i, q) * fe[E].value(j, q); };
    const Coefficient epsilon = form.coefficient(parameters["Permittivity"]);

    form.add_term(1, curls);
    form.add_term(Formula("-mu^2") * epsilon, values);
    form.add_sources(parameters["Current"], Formula("i*mu"));
    form.prescribe(form.boundaries(parameters["Conducting walls"], "0"));

    // The power that the dielectric absorbs is the real part of -i mu/2 ∫ ε |E|².
    Functionals<dim> functionals = form.functionals();
    functionals.add_quadratic("absorbed_power", InRegion{functionals.regions({"", "all"})},
                              Formula("-i*mu/2") * epsilon, values);
  }

private:
  const Parameters &parameters;
};

const AddPde<Maxwell> registration("maxwell");
