#pragma once

#include "base/log.h"
#include "fem/cell_mesh.h"
#include "formula/interpolant.h"
#include "solver/sweep_problem.h"

namespace infgmres
{
/// The outputs that a model defines, as a matrix C and the meaning of each entry of Cᵀ x.
struct Readout
{
  /// The amplitude of one mode at an outgoing port. The numbers count from 0.
  struct Wave
  {
    std::size_t port;
    std::size_t mode;
    /// A wave of amplitude 1 carries its real part as power.
    Formula admittance;
  };

  /// Its columns are the plain outputs, then their imaginary parts if they have any, then the
  /// waves.
  SplitForm::Matrix matrix;
  std::size_t n_plain = 0;
  bool plain_is_complex = false;
  std::vector<Wave> waves;
  /// For each source, the wave that comes in; or none at all.
  std::vector<std::size_t> incident;
};

/// The model holds only while Re f(mu) ≤ bound.
struct Limit
{
  Formula function;
  double bound;
  /// Completes "at mu = 1, ...".
  std::string warning;
};

/// What a model yields. It is plain data, which a file can hold.
struct Problem
{
  explicit Problem(const SplitForm &form) : form(form) {}

  SplitForm form;
  Readout readout;
  std::vector<Limit> limits;
  std::vector<Interpolant> interpolants;
  std::optional<CellMesh> mesh;
  double mesh_seconds = 0;
  double assembly_seconds = 0;
};

/// Give the warning of each of the problem's limits, for the value that passes it by most.
void warn_of_unsuitable_values(const Problem &problem, const std::vector<Complex> &values,
                               Log &log);

/// The @p values at which an interpolated coefficient does not hold, with advice. Collective.
ModelChecks check_interpolants(const Problem &problem, const std::vector<Complex> &values,
                               double tolerance);
} // namespace infgmres
