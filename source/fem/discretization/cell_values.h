#pragma once

#include "fem/discretization/space.h"

namespace infgmres
{
/// deal.II's FEValues and FEFaceValues for the cells of a space, whatever their kind. Each is made
/// when it is first needed.
template <int dim>
class CellValues
{
public:
  using Cell = typename Space<dim>::Cell;

  /// They have positions, weights and normals, and what the further @p flags ask for.
  explicit CellValues(const Space<dim> &space, dealii::UpdateFlags flags = dealii::update_default)
      : space(space), flags(flags | dealii::update_quadrature_points | dealii::update_JxW_values)
  {
  }

  /// With the element and the rule of the cell's kind, or of another @p kind of its shape.
  const dealii::FEValues<dim> &on(const Cell &cell, const CellKind<dim> *kind = nullptr)
  {
    const auto key = key_of(cell, kind);
    dealii::FEValues<dim> &values =
        on_cells.try_emplace(key, mapping(key), *key.first->element, key.first->rule, flags)
            .first->second;
    values.reinit(typename dealii::Triangulation<dim>::cell_iterator(cell));
    return values;
  }

  const dealii::FEFaceValues<dim> &on(const Cell &cell, unsigned int face,
                                      const CellKind<dim> *kind = nullptr)
  {
    const auto key = key_of(cell, kind);
    dealii::FEFaceValues<dim> &values =
        on_faces
            .try_emplace(key, mapping(key), *key.first->element, key.first->face_rules,
                         flags | dealii::update_normal_vectors)
            .first->second;
    values.reinit(typename dealii::Triangulation<dim>::cell_iterator(cell), face);
    return values;
  }

private:
  /// The kind, and whether the cell is curved.
  using Key = std::pair<const CellKind<dim> *, bool>;

  Key key_of(const Cell &cell, const CellKind<dim> *kind) const
  {
    return {kind != nullptr ? kind : &space.kind(cell), space.mesh().is_curved(cell)};
  }

  const dealii::Mapping<dim> &mapping(const Key &key) const
  {
    return space.mesh().mapping(key.first->shape, key.second);
  }

  const Space<dim> &space;
  dealii::UpdateFlags flags;
  std::map<Key, dealii::FEValues<dim>> on_cells;
  std::map<Key, dealii::FEFaceValues<dim>> on_faces;
};
} // namespace infgmres
