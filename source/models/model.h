#pragma once

#include "base/text.h"
#include "fem/adaptivity/enrichment.h"
#include "fem/adaptivity/error_estimator.h"
#include "fem/coefficients/separator.h"
#include "models/problem.h"

#include <infgmres/base/parameters.h>

namespace infgmres
{
struct MeshReport;

/// What yields a problem: a PDE on its mesh, or the user's matrices. All functions are collective.
class Model
{
public:
  virtual ~Model() = default;

  virtual Problem build(const Requirements &requirements) = 0;
};

/// A model with a mesh, which can change between builds.
class MeshModel : public Model
{
public:
  /// If the mesh is made from a CAD file, let it suit the waves of this sweep. It comes before the
  /// first build, since a model names its waves only once it has a mesh.
  virtual void mesh_for_waves(const Requirements &requirements) = 0;

  virtual AnyDiscretization discretization() const = 0;

  /// For the @p rows of the latest problem.
  virtual Neighborhood neighborhood(const Epetra_Map &rows) const = 0;

  /// With a mark for each of this rank's cells.
  virtual void adapt(const std::vector<Mark> &marks) = 0;

  /// For a mesh tolerance: the cells as they are, rank by rank.
  virtual MeshPlan plan(const Requirements &requirements) = 0;

  /// Change them. Cells that must match get one degree.
  virtual void follow(const MeshPlan &plan) = 0;
  virtual std::size_t n_unknowns() const = 0;

  /// Give those of the latest build, which a mesh tolerance holds back.
  virtual void give_warnings() const = 0;

  /// The mesh as it was first made.
  virtual const MeshReport &mesh_report() const = 0;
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
