#pragma once

#include "models/model.h"
#include "postprocess/mesh_changes.h"
#include "postprocess/run_details.h"

namespace infgmres
{
/**
 * Meets a mesh tolerance. It has the sweep solved with the planned degrees, and again with one more
 * in every cell. The change of the results tells the error of the second. While that is too large,
 * the plan is enriched. All functions are collective.
 */
class MeshControl
{
public:
  MeshControl(const Parameters &parameters, const Context &context);

  bool is_wanted() const { return verdict.has_value(); }

  /// Give the model the degrees that its waves need. Throws an InputError if it has no mesh.
  void start(Model &model, const Demand &demand);

  /// What is to be compared on this @p problem: its own results, or else samples of u.
  const Quantities &watched(const Problem &problem, const Quantities &own);

  /// Those for the next sweep, without what only the last one needs.
  SweepOptions trial_options(SweepOptions options) const;

  /// Take note of a @p sweep on the model's latest @p problem. Returns true if the mesh has been
  /// changed for another.
  bool improve(const Problem &problem, const Quantities &quantities, const SweepResult &sweep,
               std::size_t n_values);

  /// Give the rows of the last @p sweep that miss the tolerance their status.
  void finish(Problem &problem, SweepResult &sweep) const;

  const std::optional<MeshVerdict> &result() const { return verdict; }
  const std::vector<Cycle> &cycles() const { return history; }

private:
  void judge(const std::vector<MeshResults::Change> &changes, double factor,
             const SweepResult &sweep, std::size_t n_sources);
  std::vector<Decay> decays(const Problem &problem, const SweepResult &sweep,
                            const std::vector<MeshResults::Change> &changes) const;
  bool advance(const std::vector<Decay> &by_cell);
  double unknowns_for(const MeshPlan &next) const;

  /// What forbids to check this plan, with the remedy; or nothing.
  std::string limit_for(const MeshPlan &next) const;
  void follow(const MeshPlan &next);

  const Context &context;
  Setting tolerance_setting;
  Setting most_unknowns;
  MeshModel *model = nullptr;
  std::optional<Quantities> samples;
  Setting sample_points;

  /// The model has this plan, or one degree more while there are results of the plan itself.
  MeshPlan plan{};
  std::optional<MeshResults> planned_results;

  std::optional<MeshVerdict> verdict;
  std::vector<Cycle> history;
  /// At which so few rows first missed that the run would not fail.
  std::optional<double> unknowns_when_nearly_done;
  Stopwatch clock;
};
} // namespace infgmres
