#pragma once

#include "fem/draft.h"
#include "fem/separator.h"
#include "fem/statement.h"

namespace infgmres
{
using internal::Statement;

/**
 * Add the integrals of @p form to @p draft, with one matrix or vector for each function of mu and
 * one loop over the cells for all. The boundary values are not yet imposed.
 */
template <int dim>
void assemble(const Statement<dim> &form, Separator &separator, Draft &draft, Log &log);

/// The vector on @p rows that is 1 at hanging nodes and where @p form prescribes a value, and 0
/// elsewhere.
template <int dim>
Vector fixed_unknowns(const Statement<dim> &form, const Epetra_Map &rows);

/// Impose the values that @p form prescribes, interpolated at the nodes, and 0 at hanging nodes.
template <int dim>
void impose_boundary_values(const Statement<dim> &form, Separator &separator, Draft &draft);
} // namespace infgmres
