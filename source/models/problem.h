#pragma once

#include "base/log.h"
#include "fem/assembly/system_piece.h"
#include "formula/interpolant.h"
#include "models/measured/tables.h"
#include "solver/problem/sweep_problem.h"

namespace infgmres
{
template <int dim>
class Discretization;

/// At most one is not null.
using AnyDiscretization =
    std::tuple<const Discretization<1> *, const Discretization<2> *, const Discretization<3> *>;

/// What a model yields. It is plain data, which a file can hold.
struct Problem
{
  explicit Problem(const SplitForm &form) : form(form) {}

  SplitForm form;
  Observables observables;
  std::vector<Limit> limits;
  std::vector<Interpolant> interpolants;
  std::vector<MeasuredTable> tables;

  /// The names that its formulas may have beside mu.
  std::vector<std::string> parameters;
  std::optional<FieldMesh> mesh;
  double mesh_seconds = 0;
  double assembly_seconds = 0;
};

/// Give the warning of each of the problem's limits, for the value that passes it by most.
void warn_of_unsuitable_values(const Problem &problem, const std::vector<SweepPoint> &values,
                               Log &log);

void warn_of_unused_parameters(const Problem &problem, Log &log);

/// How closely the split form has to stand for the model.
double model_tolerance(const SweepOptions &options);

/// The @p values at which an interpolated coefficient does not hold, with advice. Collective.
ModelChecks check_interpolants(const Problem &problem, const std::vector<SweepPoint> &values,
                               double tolerance);
} // namespace infgmres
