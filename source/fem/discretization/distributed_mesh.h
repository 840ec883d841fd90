#pragma once

#include "fem/adaptivity/mark.h"
#include "fem/discretization/curved_mapping.h"
#include "fem/discretization/named_edges.h"
#include "fem/discretization/outline.h"
#include "fem/discretization/subdivision.h"
#include "fem/geometries/mesh_file.h"
#include "formula/context.h"

namespace infgmres
{
/**
 * The mesh that the parameters describe, shared out among the ranks. It alone knows which of
 * deal.II's triangulations holds it. All functions that change it are collective.
 */
template <int dim>
class DistributedMesh
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  DistributedMesh(const Parameters &parameters, const Context &context,
                  const dealii::FiniteElement<dim> &element, const MeshWishes &wishes);

  const dealii::Triangulation<dim> &triangulation() const { return *cells; }
  const Domain &domain() const { return parts; }
  const Outline &outline() const { return box; }
  const MeshReport &report() const { return facts; }
  const NamedEdges &edges() const { return named_edges; }

  /// Those that the mesh file gives, by the id of the faces as a boundary.
  const std::map<unsigned int, Thickness> &thicknesses() const { return file_thicknesses; }

  /// Those that the cells of any rank have.
  const std::set<Shape> &shapes() const { return cell_shapes; }
  bool has_only_cubes() const;
  bool has_only_simplices() const;

  /// Whether the unknowns are for a Numbering to number, not for deal.II. Each rank then sees all
  /// cells.
  bool has_own_numbering() const { return is_numbered_by_us; }

  /// Give curved cells the shape that suits elements of this degree.
  void follow_curves_to(unsigned int element_degree);
  unsigned int curved_degree() const { return mapping_degree; }
  bool is_curved(const Cell &cell) const;

  /// The mapping for curved cells suits all, but the one for straight cells is faster.
  const dealii::Mapping<dim> &mapping(Shape shape, bool for_curved) const
  {
    return mappings.at({shape, for_curved})->mapping();
  }
  CellGeometry geometry(const Cell &cell) const
  {
    return mappings.at({shape_of(cell), is_curved(cell)})->geometry(cell);
  }

  /// Refine and coarsen by a mark for each of this rank's cubes, and share the cells out anew.
  void adapt(std::vector<Mark> marks, const dealii::FiniteElement<dim> &element);

  /// For a mesh that each rank sees whole: halve each cell, or put what @p work makes of the cells
  /// in their place. Both return the old cell in which each new one lies.
  std::vector<unsigned int> halve_all();
  std::vector<unsigned int> replace(
      const std::function<Subdivision<dim>(const dealii::Triangulation<dim> &, Domain &)> &work);

  /// For this mesh, once it has been refined to @p n_cells.
  Forecast forecast(double n_cells, const dealii::FiniteElement<dim> &element) const;

private:
  void create(const Geometry<dim> &geometry, Cells choice, const MeshWishes &wishes,
              bool is_seen_by_all);
  void check_sheets(const Parameters &parameters, const FormulaReader &formulas,
                    const dealii::FiniteElement<dim> &element) const;
  void inspect(const Setting &axisymmetric);
  void refine(unsigned int levels, Log &log);
  void describe(unsigned int levels, const dealii::FiniteElement<dim> &element);
  std::pair<double, double> rough_counts(double n_cells,
                                         const dealii::FiniteElement<dim> &element) const;
  void check_size(double n_cells, const dealii::FiniteElement<dim> &element,
                  const Setting &culprit) const;

  Communicator ranks;
  Setting cycles;
  std::unique_ptr<dealii::Triangulation<dim>> cells;
  Domain parts;
  Outline box;
  MeshReport facts;
  NamedEdges named_edges;
  std::map<unsigned int, Thickness> file_thicknesses;
  std::set<Shape> cell_shapes;
  bool has_carriers = false;
  bool is_numbered_by_us = false;
  bool has_manifolds = false;
  unsigned int mapping_degree = 1;
  std::map<std::pair<Shape, bool>, std::unique_ptr<CurvedCells<dim>>> mappings;
};
} // namespace infgmres
