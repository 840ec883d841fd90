#pragma once

#include "models/model.h"
#include "postprocess/run_details.h"

namespace infgmres
{
/// Finds one mesh that serves a whole sweep. All functions are collective.
class Adaptation
{
public:
  /// In the section "Mesh refinement".
  static void declare_parameters(Parameters &section);
  Adaptation(const Parameters &section, const Context &context, bool has_mesh_tolerance = false);

  bool is_wanted() const { return most_cycles > 0; }

  /// Throw an InputError if refinement is asked for, and @p model has no mesh.
  void check(const Model &model) const;

  /**
   * Solve a sample of the @p values loosely on the mesh of @p problem, and adapt the model's mesh
   * to their errors. Returns false, and leaves the mesh as it is, if it is time to stop.
   */
  bool improve(Model &model, const Problem &problem, const std::vector<SweepPoint> &values,
               SweepOptions options);

  /// Estimate the errors of the final @p sweep, and add them to the cell data of @p problem.
  void finish(const Model &model, Problem &problem, const SweepResult &sweep);

  const std::vector<Cycle> &cycles() const { return history; }

private:
  /// For each of this rank's cells, the mean over some solutions of its squared relative error.
  std::vector<double> estimate(const Model &model, const Problem &problem,
                               const SweepResult &sweep);
  void print_latest() const;

  const Context &context;
  Setting cycles_setting;
  unsigned int most_cycles;
  double most_unknowns = std::numeric_limits<double>::infinity();
  double target = 0;
  double fraction;
  std::vector<Cycle> history;
  Stopwatch clock;
};
} // namespace infgmres
