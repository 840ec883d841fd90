#pragma once

#include <cstddef>
#include <cstdint>

namespace infgmres
{
/// What an element of Ansys's library is to a mesh.
struct AnsysType
{
  enum Role
  {
    cell,
    /// It lies on a face, and may have a further node that does not.
    surface,
    lumped,
    contact,
    infinite
  };

  Role role = cell;
  unsigned int dimension = 0;
  std::size_t n_corners = 0;
  std::size_t n_nodes = 0;
};

/// By its @p number, as in SOLID186, and its KEYOPT(1). Throws an InputError if it is not known.
AnsysType ansys_type(std::int64_t number, std::int64_t first_option);
} // namespace infgmres
