#pragma once

#include <infgmres/formula/formula.h>

#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <vector>

namespace infgmres
{
/// That of shell elements, as their file gives it.
struct Thickness
{
  double value = 0;
  /// If it does not describe them, what else they have, such as "an offset".
  std::string flaw{};
};

/// A mesh as a file has it, whatever the format: the cells, and those of their faces that are
/// listed.
struct ElementMesh
{
  using ShapeValues = std::function<std::vector<double>(const Position &)>;

  /// Elements of one type, in the same groups.
  struct Block
  {
    unsigned int dimension;
    unsigned int n_corners;
    /// A group that has only a name in the file has a negative number here.
    std::set<int> groups;

    /// So many for each element, in Gmsh's order. The corners come first.
    std::size_t n_nodes;
    std::vector<unsigned int> nodes;

    /// If there are more nodes than corners, their weights at a point of Gmsh's reference element.
    ShapeValues shape_values;
    /// The degree of the edges.
    unsigned int order = 1;
  };

  std::vector<Position> nodes;
  std::vector<Block> blocks;

  /// By the dimension and the number of the group.
  std::map<std::pair<unsigned int, int>, std::string> names;

  /// By the number of the group.
  std::map<int, Thickness> thicknesses;

  /// Sentences for the log, on what the file has that is not used.
  std::set<std::string> notes;
  /// The same where that is likely to change the results.
  std::set<std::string> warnings;
  /// Such as "springs and masses": what changes the results of a structure alone.
  std::set<std::string> parts_left_out;
  bool is_periodic = false;
};

/// For one of Gmsh's types of element. Gmsh is started when they are first needed, and stays open.
ElementMesh::ShapeValues gmsh_shape_values(int type);
} // namespace infgmres
