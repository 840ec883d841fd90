#pragma once

#include "base/registry.h"
#include "fem/boundaries.h"
#include "formula/context.h"

#include <deal.II/grid/tria.h>

namespace infgmres
{
/// A source of coarse meshes.
template <int dim>
class Geometry
{
public:
  virtual ~Geometry() = default;

  /// Fill the empty @p triangulation, and name all parts of its boundary. Collective.
  virtual BoundaryNames create(dealii::Triangulation<dim> &triangulation) const = 0;

  /// How often to refine if the user does not say.
  virtual unsigned int default_refinement() const { return 0; }
};

template <int dim>
using GeometryRegistry = Registry<Geometry<dim>, const Context &>;

/// Registers a geometry for every dimension. It is given the section "Geometry model".
template <template <int> class Plugin>
struct AddGeometry
{
  explicit AddGeometry(const std::string &name)
  {
    const GeometryRegistry<1>::Add<Plugin<1>> in_1d(name);
    const GeometryRegistry<2>::Add<Plugin<2>> in_2d(name);
    const GeometryRegistry<3>::Add<Plugin<3>> in_3d(name);
  }
};
} // namespace infgmres
