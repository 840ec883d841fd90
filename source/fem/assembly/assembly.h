#pragma once

#include "fem/assembly/integrator.h"

// All functions are collective.
namespace infgmres
{
/// Do what has had to wait until the model had said all.
template <int dim>
void complete(FormContents<dim> &form);

/// Prepare the pieces of @p form, and return the rows of its system.
template <int dim>
Epetra_Map prepare(const FormContents<dim> &form);

/// The split form of @p form, with one matrix or vector for each function of mu. Its reactions go
/// to the @p observables.
template <int dim>
SplitForm assemble(const FormContents<dim> &form, const FieldMesh &mesh, const Epetra_Map &rows,
                   Observables &observables);

/// Sum all integrals and laws of @p form, at the sites that @p keep accepts if it is given.
template <int dim>
std::vector<Assembled>
integrate_form(const FormContents<dim> &form, const FieldMesh &mesh, const Epetra_Map &rows,
               const std::function<bool(const Sites<dim> &, std::size_t)> &keep = {});

/// Add the functionals of @p form to @p observables.
template <int dim>
void assemble_functionals(const FormContents<dim> &form, const FieldMesh &mesh,
                          const Epetra_Map &rows, Observables &observables);

/// The vector on @p rows that is 1 at hanging nodes and where @p form prescribes a value, and 0
/// elsewhere.
template <int dim>
Vector fixed_unknowns(const FormContents<dim> &form, const Epetra_Map &rows);

/// For this rank's local rows with a prescribed value, the labels of the faces and edges that hold
/// them.
template <int dim>
std::map<int, Ids> holders_of(const FormContents<dim> &form, const Epetra_Map &rows);

/// Add those that the user asks for, from the @p builder before the values are imposed.
template <int dim>
void add_reactions(const FormContents<dim> &form, const FormBuilder &builder,
                   Observables &observables);

/// Impose the values that @p form prescribes, interpolated at the nodes, and 0 at the other fixed
/// unknowns.
template <int dim>
void impose_boundary_values(const FormContents<dim> &form, FormBuilder &builder);
} // namespace infgmres
