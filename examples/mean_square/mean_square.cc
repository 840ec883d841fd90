#include <infgmres/fem/functionals.h>
#include <infgmres/postprocess/postprocessor.h>

using namespace infgmres;

/// Adds the mean of |u|² over a region to sweep.csv.
class MeanSquare : public FunctionalPostprocessor<MeanSquare>
{
public:
  static void declare_parameters(Parameters &output)
  {
    output.declare("Mean square region", "all", "Where the mean of |u|² is taken.");
  }

  MeanSquare(const Parameters &output, const FormulaReader & /*formulas*/)
      : names(output["Mean square region"])
  {
  }

  template <int dim>
  void define(Functionals<dim> &functionals) const
  {
    const InRegion region{functionals.regions(names)};
    const auto product = [](auto &fe, auto i, auto j, auto q)
    {
      double sum = 0;
      for (unsigned int c = 0; c < fe.get_fe().n_components(); ++c)
        sum += fe.shape_value_component(i, q, c) * fe.shape_value_component(j, q, c);
      return sum;
    };
    functionals.add_quadratic("mean_square", region, 1 / functionals.size_of(region), product);
  }

private:
  Setting names;
};

const AddPostprocessor<MeanSquare> registration("mean square");
