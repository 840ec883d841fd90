#pragma once

#include <infgmres/base/registry.h>
#include <infgmres/fem/coefficient.h>
#include <infgmres/formula/formula_reader.h>

#include <deal.II/grid/tria.h>

#include <functional>

namespace infgmres
{
/// What goes with a coarse mesh. Set the members by name: more may be added.
struct Domain
{
  /// If left empty, the parts go by their ids.
  Names boundaries;
  Names regions;

  /// For each coarse cell that is not straight, by its index, the map from the unit cell.
  /// Manifolds on the triangulation are the other way to curve a mesh.
  std::map<unsigned int, std::function<Position(const Position &)>> curved_cells;

  /// Sheets of inner faces, by the manifold ids of the faces, which start at first_inner_face_id.
  Names inner_faces{};
};

/**
 * A source of coarse meshes. A class template derived from it has
 * @code
 * static void declare_parameters(Parameters &geometry_model);
 * Shell(const Parameters &geometry_model, const FormulaReader &formulas);
 * @endcode
 * and one line in its file makes it known: `const AddGeometry<Shell> registration("shell");`
 */
template <int dim>
class Geometry
{
public:
  virtual ~Geometry() = default;

  /// Fill the empty @p triangulation with lines, quadrilaterals or hexahedra. With `Cells = as
  /// given`, any of deal.II's shapes will do. It is called on all ranks.
  virtual Domain create(dealii::Triangulation<dim> &triangulation) const = 0;

  /// How often to refine if the user does not say.
  virtual unsigned int default_refinement() const { return 0; }
};

template <template <int> class Plugin>
using AddGeometry = AddInEveryDimension<Geometry, Plugin, const FormulaReader &>;
} // namespace infgmres
