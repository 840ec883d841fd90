#pragma once

#include "fem/draft.h"
#include "fem/space.h"
#include "fem/weak_form.h"

namespace infgmres
{
/**
 * Add the integrals of @p form to @p draft, with one matrix or vector for each function of mu and
 * one loop over the cells for all. The boundary values are not yet imposed.
 */
template <int dim>
void assemble(const Space<dim> &space, const WeakForm<dim> &form, Draft &draft, Log &log);

/// The vector on @p rows that is 1 where @p form prescribes a value, and 0 elsewhere.
template <int dim>
Vector fixed_unknowns(const Space<dim> &space, const WeakForm<dim> &form, const Epetra_Map &rows);

/// Impose the values that @p form prescribes, interpolated at the nodes.
template <int dim>
void impose_boundary_values(const Space<dim> &space, const WeakForm<dim> &form, Draft &draft);
} // namespace infgmres
