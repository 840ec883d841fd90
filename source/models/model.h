#pragma once

#include "base/text.h"
#include "fem/adaptivity/error_estimator.h"
#include "fem/assembly/separator.h"
#include "models/problem.h"

#include <infgmres/base/parameters.h>

namespace infgmres
{
/// What yields a problem: a PDE on its mesh, or the user's matrices. All functions are collective.
class Model
{
public:
  virtual ~Model() = default;

  virtual Problem build(const Demand &demand) = 0;
};

/// A model with a mesh, which can change between builds.
class MeshModel : public Model
{
public:
  virtual AnyDiscretization discretization() const = 0;

  /// For the @p rows of the latest problem.
  virtual Neighborhood neighborhood(const Epetra_Map &rows) const = 0;

  /// With a mark for each of this rank's cells.
  virtual void adapt(const std::vector<Mark> &marks) = 0;
};

/// Declare the parameters of all models, and those that they share.
void declare_model_parameters(Parameters &parameters);

/// The model that the user has chosen. The arguments must outlive it.
std::unique_ptr<Model> make_model(const Parameters &parameters, const Context &context);

/// Refuse a problem with no matrix, and tell the user its size.
void announce(const Problem &problem, const Parameters &parameters, Log &log);

// The two kinds. They are given all parameters.

void declare_matrices_parameters(Parameters &parameters);
std::unique_ptr<Model> make_matrices_model(const Parameters &parameters, const Context &context);

std::vector<std::string> pde_names();
void declare_pde_parameters(Parameters &parameters);
std::unique_ptr<Model> make_pde_model(const Parameters &parameters, const Context &context);
} // namespace infgmres
