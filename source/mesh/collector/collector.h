#pragma once

#include "mesh/readers/element_mesh.h"

#include <unordered_map>

namespace infgmres
{
/**
 * The order in which a format lists the nodes of an element, by its dimension and their number.
 * Each word names the corners, in Gmsh's order, that a node lies between: "0 01 1" is a line with
 * its middle node in the middle. What is not listed is in Gmsh's order.
 */
using NodeOrders = std::map<std::pair<unsigned int, std::size_t>, std::string_view>;

/// Those of VTK, which most other formats share.
NodeOrders vtk_node_orders();

/// Gathers what a reader finds, in any order, into an ElementMesh. Throws InputErrors.
class Collector
{
public:
  using Label = std::int64_t;

  /// The lower bits of a label are those that the file shows. A reader may use the others.
  static constexpr int label_bits = 40;

  explicit Collector(const NodeOrders &orders = {});

  void add_node(Label label, const Position &position);

  /// Returns its index. The @p group 0 stands for none.
  std::size_t add_element(unsigned int dimension, const std::vector<Label> &nodes,
                          std::int64_t group = 0);
  std::size_t n_elements() const { return elements.size(); }
  unsigned int dimension_of(std::size_t element) const { return elements[element].dimension; }

  /// A new group without a number.
  int named_group(std::string_view name);
  void name_group(int group, std::string_view name);
  void add_to_group(std::size_t element, int group);

  /// That of the shell elements in a group.
  Thickness &thickness_of(int group) { return mesh.thicknesses[group]; }

  /// Faces are numbered from 0, in Abaqus's order.
  std::size_t n_faces(std::size_t element) const;
  void add_face_to_group(std::size_t element, std::size_t face, int group);

  /// The group gets the faces whose corners are all in it, unless that is by accident.
  void add_node_to_group(Label node, int group) { node_groups[node].insert(group); }

  /// For a mesh of lines that lists no points, give the right ends the number 1, as deal.II does.
  void number_right_ends();

  void note(const std::string &sentence) { mesh.notes.insert(sentence); }
  void leave_out(const std::string &parts) { mesh.parts_left_out.insert(parts); }
  void warn(const std::string &sentence) { mesh.warnings.insert(sentence); }

  ElementMesh finish();

  /// A group number from a file. Negative ones stand for none.
  static int group_number(std::int64_t number);

private:
  struct Element
  {
    unsigned int dimension;
    std::vector<Label> nodes;
    std::vector<int> groups;
  };

  struct ElementKind
  {
    unsigned int n_corners;
    int gmsh_type;
    /// Gmsh's order of the nodes, as in NodeOrders, and the corners of each face.
    std::vector<std::string_view> nodes;
    std::vector<std::string_view> faces;
  };

  /// By the dimension and the number of nodes.
  using ElementKinds = std::map<std::pair<unsigned int, std::size_t>, ElementKind>;
  static const ElementKinds &element_kinds();
  static const ElementKind &kind_of(const Element &element);
  static std::string label_text(Label label);

  /// Give an element that has a corner twice the shape that is left. Returns false if none is.
  bool uncollapse(std::size_t number);
  void uncollapse_all();

  unsigned int top_dimension() const;
  std::vector<Label> face_of(std::size_t element, std::size_t face) const;
  void add_faces_of_node_groups();
  unsigned int index_of(Label node) const;

  /// For each kind of element, the place in the file of each node.
  std::map<std::pair<unsigned int, std::size_t>, std::vector<std::size_t>> places;
  std::unordered_map<Label, unsigned int> indices;
  std::vector<Element> elements;
  std::unordered_map<Label, std::set<int>> node_groups;
  int n_named_groups = 0;
  ElementMesh mesh;
};
} // namespace infgmres
