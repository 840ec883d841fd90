#pragma once

#include "fem/adaptivity/mark.h"
#include "fem/discretization/curved_mapping.h"
#include "fem/discretization/outline.h"
#include "formula/context.h"

namespace infgmres
{
struct MeshReport;

/**
 * The mesh that the parameters describe, shared out among the ranks. It alone knows which of
 * deal.II's triangulations holds it.
 */
template <int dim>
class DistributedMesh
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// For the @p element that a model asks for, and slit along the inner faces that it names in @p
  /// slits. Collective.
  DistributedMesh(const Parameters &parameters, const Context &context,
                  const dealii::FiniteElement<dim> &element, const std::vector<Setting> &slits);

  const dealii::Triangulation<dim> &triangulation() const { return *cells; }
  const Domain &domain() const { return parts; }
  const Outline &outline() const { return box; }
  bool is_simplex() const { return has_simplices; }

  /// Whether its file has periodic boundaries.
  bool is_meant_to_be_periodic() const { return is_periodic; }

  /// The mapping for curved cells suits all, but the one for straight cells is faster.
  const dealii::Mapping<dim> &mapping(bool for_curved) const { return *mappings[for_curved]; }
  bool is_curved(const Cell &cell) const;

  /// The degree of the mapping for curved cells, and its support points in @p cell.
  unsigned int curved_degree() const { return mapping_degree; }
  std::vector<dealii::Point<dim>> support_points(const Cell &cell) const;

  /// Refine and coarsen by a mark for each of this rank's cells, and share the cells out anew.
  void adapt(std::vector<Mark> marks, const dealii::FiniteElement<dim> &element);

  /// For this mesh, once it has been refined to @p n_cells.
  Forecast forecast(double n_cells, const dealii::FiniteElement<dim> &element) const;

private:
  /// Returns the whole coarse mesh if it is one of simplices, and else null.
  std::unique_ptr<dealii::Triangulation<dim>> create_simplices(const Geometry<dim> &geometry,
                                                               const Setting &choice,
                                                               const std::vector<Setting> &slits,
                                                               MeshReport &report);
  void make_mappings(unsigned int element_degree);

  Communicator ranks;
  Setting cycles;
  std::unique_ptr<dealii::Triangulation<dim>> cells;
  Domain parts;
  Outline box;
  bool has_simplices = false;
  bool is_periodic = false;
  bool has_manifolds = false;
  unsigned int mapping_degree = 1;
  std::array<std::unique_ptr<dealii::Mapping<dim>>, 2> mappings;
};
} // namespace infgmres
