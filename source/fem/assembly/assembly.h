#pragma once

#include "fem/assembly/form_builder.h"
#include "fem/assembly/form_contents.h"
#include "fem/assembly/separator.h"

namespace infgmres
{
/// The split form of @p form, with one matrix or vector for each function of mu. Collective.
template <int dim>
SplitForm assemble(const FormContents<dim> &form, const Demand &demand, Separator &separator,
                   Log &log);

/// Add the functionals of @p form to @p readout. Collective.
template <int dim>
void assemble_functionals(const FormContents<dim> &form, const FieldMesh &mesh,
                          const Epetra_Map &rows, Separator &separator, Readout &readout, Log &log);

/// The vector on @p rows that is 1 at hanging nodes and where @p form prescribes a value, and 0
/// elsewhere.
template <int dim>
Vector fixed_unknowns(const FormContents<dim> &form, const Epetra_Map &rows);

/// Impose the values that @p form prescribes, interpolated at the nodes, and 0 at hanging nodes.
template <int dim>
void impose_boundary_values(const FormContents<dim> &form, Separator &separator,
                            FormBuilder &builder);
} // namespace infgmres
