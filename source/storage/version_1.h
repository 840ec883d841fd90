#pragma once

#include <infgmres/algebra/split_form.h>

#include <nlohmann/json_fwd.hpp>

// From what version 1 of basis.h5 has to what the reader expects.
namespace infgmres
{
/// Fill in what the @p description of the outputs and the mesh leaves unsaid, if it is an old one.
void update_description(nlohmann::json &description);

/// The sampling matrix, from one that has only the rows of the @p hanging nodes. Collective.
SplitForm::Matrix with_unit_rows(const Epetra_CrsMatrix &hanging);
} // namespace infgmres
