#pragma once

#include <infgmres/formula/formula.h>

#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <vector>

namespace infgmres
{
/// A mesh as a file has it: the cells, and those of their faces that are listed.
struct ElementMesh
{
  /// Elements of one type, in the same physical groups.
  struct Block
  {
    unsigned int dimension;
    unsigned int n_corners;
    std::set<int> groups;

    /// So many for each element. The corners come first, in Gmsh's order.
    std::size_t n_nodes;
    std::vector<unsigned int> nodes;

    /// If there are more nodes than corners, their weights at a point of Gmsh's reference element.
    std::function<std::vector<double>(const Position &)> shape_values;
  };

  std::vector<Position> nodes;
  std::vector<Block> blocks;

  /// By the dimension and the number of the group.
  std::map<std::pair<unsigned int, int>, std::string> names;
};

// These may crash on a damaged file. Their InputErrors complete the sentence "'file' ...".

/// Gmsh needs a @p scratch folder, and stays open for the shape functions.
ElementMesh read_gmsh(std::string_view bytes, unsigned int dimension,
                      const std::filesystem::path &scratch);

enum class DealIiFormat
{
  ucd,
  vtk,
  abaqus
};
ElementMesh read_with_deal_ii(std::string_view bytes, unsigned int dimension, DealIiFormat format);
} // namespace infgmres
