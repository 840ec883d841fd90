#pragma once

#include "formula/context.h"
#include "mesh/coarse_mesh.h"

#include <infgmres/fem/geometry.h>

namespace infgmres
{
/// What a model asks of its mesh, beside its element.
struct MeshWishes
{
  /// The inner faces along which it is slit.
  std::vector<Setting> slits{};
  /// The longest that a cell may be, if the geometry makes the cells itself.
  std::function<double(const Position &)> cell_size{};
  /// The mesh tolerance, for such a geometry to follow its surfaces closely enough.
  std::optional<double> tolerance{};
  /// Through which such a geometry makes them.
  Memo once = LaunchHooks().once;
  /// If it can have sheets, the list that names them.
  std::optional<Setting> sheets{};
};

/// The keys `Boundaries` and `Regions` of a @p section.
inline Conditions read_conditions(const Parameters &section, const FormulaReader &formulas,
                                  unsigned int dimension)
{
  Conditions conditions;
  for (const Setting &item : section["Boundaries"].items())
    conditions.boundaries.emplace_back(item, formulas, dimension);
  for (const Setting &item : section["Regions"].items())
    conditions.regions.emplace_back(item, formulas, dimension);
  return conditions;
}

/// A geometry that can cut its cells into cubes, or leave them as they are.
template <int dim>
class FileGeometry : public Geometry<dim>
{
public:
  /// Collective.
  virtual CoarseMesh read(Cells cells, const MeshWishes &wishes,
                          const Communicator &communicator) const = 0;

  /// For a @p mesh that read() has returned.
  virtual Domain fill(dealii::Triangulation<dim> &triangulation, const CoarseMesh &mesh) const = 0;

  Domain create(dealii::Triangulation<dim> &triangulation) const final
  {
    return fill(triangulation,
                read(Cells::cut, {}, Communicator(triangulation.get_communicator())));
  }
};
} // namespace infgmres
