#pragma once

#include "solver/sweep_record.h"

namespace infgmres
{
/// solve_sweep() for any list of @p points, with what a model knows beyond its split form. The
/// combinations in @p options do not count.
SweepResult solve_points(const SplitForm &form, const std::vector<SweepPoint> &points,
                         const SweepOptions &options, const ModelChecks &checks,
                         Keeper *keeper = nullptr);

/// A factorization for each of the values with these @p indices.
void solve_one_by_one(const SweepProblem &problem, SweepRecord &record,
                      const std::vector<std::size_t> &indices);

/// One of the three variants of infinite GMRES, from one expansion point for each combination.
void solve_from_one_point(const SweepProblem &problem, SweepRecord &record);

/// What the automatic method is to aim for.
enum class Aim
{
  /// The answers at the values, in the least time.
  answers,
  /// Bases that answer the values, even where direct solves would be cheaper.
  bases
};

/// Block infinite GMRES at as many points as it takes, with a basis for each patch of values.
void solve_automatically(const SweepProblem &problem, SweepRecord &record, Aim aim = Aim::answers);
} // namespace infgmres
