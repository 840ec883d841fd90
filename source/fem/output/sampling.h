#pragma once

#include "fem/adaptivity/error_estimator.h"
#include "fem/discretization/space.h"

// A space as plain data, for a system with these rows. All functions are collective.
namespace infgmres
{
/// Only the shapes and the kinds of this rank's cells.
template <int dim>
FieldMesh cells_of(const Space<dim> &space);

template <int dim>
FieldMesh field_mesh_of(const Space<dim> &space, const Epetra_Map &rows);

template <int dim>
Neighborhood neighborhood_of(const Space<dim> &space, const Epetra_Map &rows);
} // namespace infgmres
