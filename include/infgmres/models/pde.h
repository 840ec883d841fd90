#pragma once

#include <infgmres/base/registry.h>
#include <infgmres/fem/weak_form.h>

#include <deal.II/fe/fe_q.h>

namespace infgmres
{
/**
 * A PDE in @p dim dimensions. It states its weak form; the mesh, MPI, constraints, Taylor series,
 * refinement and output are not its concern. A class template derived from it has
 * @code
 * static void declare_parameters(Parameters &model);
 * explicit Heat(const Parameters &model);
 * @endcode
 * and one line in its file makes it known: `const AddPde<Heat> registration("heat");`
 * The parameters outlive it.
 */
template <int dim>
class Pde
{
public:
  virtual ~Pde() = default;

  /// Any element for cubes. On other cells, a Lagrange element of their shape takes the place
  /// of each FE_Q, and other elements are refused.
  virtual std::unique_ptr<dealii::FiniteElement<dim>> element(unsigned int degree) const
  {
    return std::make_unique<dealii::FE_Q<dim>>(degree);
  }

  virtual void define(WeakForm<dim> &form) const = 0;

  /// For each component, the name of its field in the output; a vector has one name @p dim times.
  /// By default there is one field u if that is a scalar or a vector, and else u_1, u_2 and so on.
  virtual std::vector<std::string> field_names() const { return {}; }

  /// Whether define() is right for a body of revolution. Its integrals get their weight by
  /// themselves, which is all that a scalar needs. A vector needs its hoop terms.
  virtual bool supports_axisymmetry() const { return false; }

  /// The lists "WHERE: value" of the inner faces across which u may jump. The mesh is slit there.
  virtual std::vector<Setting> jump_faces() const { return {}; }

  /// If fields can live on faces, as those of a shell do: the user's list "WHERE: thickness" of
  /// these sheets. The mesh may then be a surface, all of which is a sheet.
  virtual std::optional<Setting> sheets() const { return std::nullopt; }
};

template <template <int> class Plugin>
using AddPde = AddInEveryDimension<Pde, Plugin>;
} // namespace infgmres
