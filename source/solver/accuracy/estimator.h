#pragma once

#include "solver/accuracy/projected_outputs.h"
#include "solver/accuracy/residual_sketches.h"
#include "solver/problem/workspace.h"
#include "solver/solutions/excerpt.h"
#include "solver/solutions/projection.h"

namespace infgmres
{
/// Checks x = Z y(mu), with no O(n) work for a value. All functions are collective.
class Estimator
{
public:
  /// If @p solution is that of a @p projection, the two share their products with the terms.
  Estimator(Workspace &work, const ReducedSolution &solution, Projection *projection = nullptr);

  /// For each of the @p values and each source of the solution. The ranks share the work. If
  /// it @p is_provisional, which gives no status, the rounding levels may be mere upper bounds.
  /// With an
  /// @p excerpt of the basis, x comes from that.
  std::vector<CheckedAnswer> operator()(const std::vector<SweepPoint> &values,
                                        bool is_provisional = false,
                                        const std::shared_ptr<const Excerpt> &excerpt = nullptr);

  /// The sketches of the scaled residuals at @p point, for the coordinates of all sources from @p
  /// ys on. Together they have this @p length, or else are zero. This one is local.
  SmallMatrix sketched_residuals(const SweepPoint &point, const SmallVector *ys,
                                 double length) const;
  std::size_t sketch_height() const { return sketches.back().n_rows(); }

  /**
   * Recompute in full the worst residuals, and every one that is too close to a threshold for a
   * sketch to decide. If the sketch proves less accurate than it should be, as it can at the
   * rounding floor, "too close" widens to match. Where only rounding is in doubt, some are
   * recomputed, and the others count as at their worst.
   */
  void confirm(std::vector<CheckedAnswer *> estimates);

  /**
   * With an error tolerance, learn from the solution @p x for the load @p b at an expansion point,
   * whose factors are at hand, what rounding leaves in the basis. The projected system cannot show
   * errors that all columns share, as they do where a penalty ties two unknowns.
   */
  void calibrate(const SweepPoint &point, const SmallVector &f, const Vector &b, const Vector &x);

  /// Take in the columns that Z has gained. The other functions imply this.
  void catch_up();

  /// ‖A(mu) v‖ / Σ |f_j(mu)| ‖A_j v‖ for v = Z y. This one is local.
  double null_vector_residual(const SweepPoint &point, const SmallVector &y) const;

  /// How many values have been estimated on the whole basis, and how many residuals recomputed.
  std::size_t n_estimated() const { return estimated; }
  std::size_t n_recomputed() const { return recomputed; }

private:
  /// The solution or an excerpt of it, and the sketches in its coordinates.
  struct View
  {
    const Excerpt *excerpt;
    const std::vector<ResidualSketches> &sketches;

    /// From those coordinates to the ones in Z.
    SmallVector widened(const SmallVector &y) const
    {
      return excerpt != nullptr ? excerpt->columns() * y : y;
    }
  };

  std::vector<CheckedAnswer> estimate_together(const std::vector<SweepPoint> &values,
                                               const Excerpt *excerpt);
  std::vector<CheckedAnswer> estimate(const std::vector<SweepPoint> &values,
                                      const View &view) const;
  Coefficients coefficients_at(const SweepPoint &point) const;
  bool needs_true_rounding_level(const CheckedAnswer &checked) const;
  CheckedAnswer at_worst(CheckedAnswer checked) const;
  bool is_certain(CheckedAnswer checked) const;
  void recompute(const std::vector<CheckedAnswer *> &estimates);
  std::size_t batch_size(bool are_real) const;

  /// Fill in the deviations for the sources of one value, which start at @p checked.
  void estimate_errors(const Coefficients &coefficients, const Trial &trial, const View &view,
                       CheckedAnswer *checked) const;

  /// The relative error that the basis passes on to a value at which ‖x‖/‖b‖ is @p gain.
  double inherited_error(double gain) const;

  /// The norm and the outputs of Z y.
  Answer read_off(const SweepPoint &point, const SmallVector &y) const;
  /// The norm of Z @p change, and what it does to the outputs of Z y.
  Answer effect_of(const SweepPoint &point, const SmallVector &change, const SmallVector &y) const;
  double plain_norm(const SmallVector &y) const;
  double basis_norm(const SmallVector &y) const;

  Workspace &work;
  const SweepProblem &problem = work.problem;
  const ReducedSolution &solution;
  Projection *projection;

  /// The plain norm, and then the scaled one if that differs.
  std::vector<ResidualSketches> sketches;
  ProjectedOutputs outputs;
  /// The upper triangle of ZᴴZ by columns, if that is not I.
  std::vector<SmallVector> gram;

  std::size_t n_columns = 0;
  std::size_t n_rounding_columns = 0;
  bool has_true_rounding_levels;
  double doubt = 1 / sketch_margin;
  /// At an expansion point: the relative error of a direct solve, and ‖x‖/‖b‖ for the first source.
  struct Calibration
  {
    double error;
    double gain;
  };
  std::vector<Calibration> calibrations;
  std::size_t estimated = 0;
  std::size_t recomputed = 0;
};
} // namespace infgmres
