#include <infgmres/fem/functionals.h>
#include <infgmres/postprocess/postprocessor.h>

using namespace infgmres;

/// Adds the mean of |u|² over a region to sweep.csv, for a scalar u.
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
    functionals.add_quadratic("mean_square", region, 1 / functionals.size_of(region),
                              [](auto &fe, auto i, auto j, auto q)
                              { return fe.shape_value(i, q) * fe.shape_value(j, q); });
  }

private:
  Setting names;
};

const AddPostprocessor<MeanSquare> registration("mean square");
