#pragma once

#include <functional>
#include <string>

namespace infgmres
{
/**
 * Format 2 gives each element its physical group, but Gmsh keeps groups for each entity. So return
 * the @p bytes of the file with a new entity for each further group of an entity.
 *
 * @p describe gives the dimension and the number of nodes for a type of element.
 */
std::string with_one_group_per_entity(std::string_view bytes, bool is_binary,
                                      const std::function<std::pair<int, int>(int)> &describe);
} // namespace infgmres
