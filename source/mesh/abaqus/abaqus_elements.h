#pragma once

#include "mesh/collector/collector.h"

#include <optional>

namespace infgmres
{
/// The shape behind one of Abaqus's names for elements, such as C3D8R.
struct AbaqusType
{
  unsigned int dimension;
  std::size_t n_nodes;
  /// Further nodes of a beam only orient it.
  bool is_beam = false;
};

/// Nothing for a spring, a mass or the like. Throws an InputError if the name is not known.
std::optional<AbaqusType> abaqus_type(const std::string &name);

NodeOrders abaqus_node_orders();
} // namespace infgmres
