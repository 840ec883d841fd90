#pragma once

#include "fem/adaptivity/decay.h"

// Which degree each cell should have, and which should be split. All is arithmetic on plain lists,
// which have the cells of all ranks.
namespace infgmres
{
/// How likely a solution is to be singular at a corner of a 2D domain, or an edge of a 3D one.
enum class Corner
{
  none,
  /// The boundary or an interface has a kink there, or the name of the boundary changes.
  kink,
  reentrant
};

enum class Split
{
  none,
  /// Its part next to its corner becomes a cell of its own.
  toward_corner,
  in_halves
};

struct PlannedCell
{
  unsigned int degree;
  /// The mean of its edges in a simplex, and else the longest.
  double width;
  /// The largest in the sweep, or 0 if the model names none.
  double wave_number;
  /// Whether a concentrated source is in it or beside it.
  bool is_at_source;
  /// Whether it causes errors that its own energy does not show: the error at a probe beside it,
  /// or the locking of a flat cell in a solid.
  bool has_hidden_error;
  /// Whether it is beside a point source, and wider than the gap between that and a probe. The
  /// value there then jumps about as the degree rises.
  bool is_too_wide = false;
  /// The sharpest that it touches.
  Corner corner = Corner::none;
  Split split = Split::none;
};

struct MeshPlan
{
  /// Roughly, for one component.
  double count_unknowns() const;
  unsigned int top_degree() const;
  bool has_splits() const;
  bool has_too_wide_cells() const;
  MeshPlan raised(int by) const;

  std::vector<PlannedCell> cells;
  unsigned int dimension;
  /// If not, to split one cell is to split all.
  bool can_split_singly;
  /// At which the model has an element.
  unsigned int lowest_degree;
};

/// The product of wave number and width up to which a cell of this @p degree keeps the error of a
/// usual sweep within the @p tolerance.
double resolved_phase(unsigned int degree, double tolerance);

/// The degree on which a new mesh should be laid out, for waves that turn by this @p phase across
/// the domain.
unsigned int best_degree(double phase, double tolerance);

/// With the degrees that the waves need, and the cells split for which none is enough.
MeshPlan suited_to_waves(MeshPlan plan, double tolerance);

/// The error that is left after all degrees were raised by one, over the change that this made.
double error_per_change(const MeshPlan &plan, const std::vector<Decay> &decays);

/**
 * The cheapest change that should divide the error of the @p plan by this @p gain. The @p decays
 * are those of the solution with one degree more. Cells at singular corners are split.
 */
MeshPlan enriched(MeshPlan plan, const std::vector<Decay> &decays, double gain);

/// With each cell at least one step beyond what it has in the plan @p before.
MeshPlan enriched_everywhere(MeshPlan plan, const MeshPlan &before);
} // namespace infgmres
