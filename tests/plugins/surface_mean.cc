// The mean of u over a boundary, as a column of sweep.csv.

#include <infgmres/fem/functionals.h>
#include <infgmres/postprocess/postprocessor.h>

namespace
{
using namespace infgmres;

class SurfaceMean : public FunctionalPostprocessor<SurfaceMean>
{
public:
  static void declare_parameters(Parameters &output)
  {
    output.declare("Mean over", "all", "Boundaries.");
  }

  SurfaceMean(const Parameters &output, const FormulaReader & /*formulas*/)
      : names(output["Mean over"])
  {
  }

  template <int dim>
  void define(Functionals<dim> &functionals) const
  {
    const OnBoundary place{functionals.boundaries(names)};
    functionals.add_linear("mean", place, 1 / functionals.size_of(place),
                           [](const auto &fe, auto i, auto q) { return fe.shape_value(i, q); });
  }

private:
  Setting names;
};

const AddPostprocessor<SurfaceMean> registration("surface mean");
} // namespace
