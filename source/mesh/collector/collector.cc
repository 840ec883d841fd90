#include "mesh/collector/collector.h"

#include "mesh/position.h"

#include <infgmres/base/errors.h>

#include <algorithm>

namespace infgmres
{
auto Collector::element_kinds() -> const ElementKinds &
{
  static const auto kinds = []
  {
    ElementKinds all;
    // A shape has Gmsh's type for each number of nodes, and each takes the first of the nodes.
    const auto add = [&](unsigned int dimension, const std::map<unsigned int, int> &types,
                         std::string_view nodes, std::string_view faces)
    {
      for (const auto &[n_nodes, type] : types)
      {
        ElementKind &kind = all[{dimension, n_nodes}] = {types.begin()->first, type,
                                                         split_words(nodes), split_words(faces)};
        kind.nodes.resize(n_nodes);
      }
    };
    add(0, {{1, 15}}, "0", "");
    add(1, {{2, 1}, {3, 8}}, "0 1 01", "0 1");
    add(2, {{3, 2}, {6, 9}}, "0 1 2 01 12 02", "01 12 20");
    add(2, {{4, 3}, {8, 16}, {9, 10}}, "0 1 2 3 01 12 23 03 0123", "01 12 23 30");
    add(3, {{4, 4}, {10, 11}}, "0 1 2 3 01 12 02 03 23 13", "012 031 132 230");
    add(3, {{5, 7}, {13, 19}, {14, 14}}, "0 1 2 3 4 01 03 04 12 14 23 24 34 0123",
        "0123 041 142 243 340");
    add(3, {{6, 6}, {15, 18}, {18, 13}}, "0 1 2 3 4 5 01 02 03 12 14 25 34 35 45 0134 0235 1245",
        "012 354 0341 1452 2530");
    add(3, {{8, 5}, {20, 17}, {27, 12}},
        "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 "
        "01234567",
        "0123 4765 0451 1562 2673 3740");
    return all;
  }();
  return kinds;
}

namespace
{
/// Writers disagree on the place of a line's middle node, but its ends are farthest apart.
void put_ends_first(unsigned int *nodes, const std::vector<Position> &x)
{
  for (const int end : {0, 1})
    if (length(x[nodes[2]] - x[nodes[1 - end]]) > length(x[nodes[0]] - x[nodes[1]]))
      std::swap(nodes[end], nodes[2]);
}
} // namespace

std::string Collector::label_text(Label label)
{
  return std::to_string(label % (Label(1) << label_bits));
}

auto Collector::kind_of(const Element &element) -> const ElementKind &
{
  return element_kinds().at({element.dimension, element.nodes.size()});
}

NodeOrders vtk_node_orders()
{
  return {{{3, 10}, "0 1 2 3 01 12 02 03 13 23"},
          {{3, 15}, "0 1 2 3 4 5 01 12 02 34 45 35 03 14 25"},
          {{3, 18}, "0 1 2 3 4 5 01 12 02 34 45 35 03 14 25 0134 1245 0235"},
          {{3, 20}, "0 1 2 3 4 5 6 7 01 12 23 03 45 56 67 47 04 15 26 37"},
          {{3, 27},
           "0 1 2 3 4 5 6 7 01 12 23 03 45 56 67 47 04 15 26 37 0347 1256 0145 2367 0123 4567 "
           "01234567"}};
}

Collector::Collector(const NodeOrders &orders)
{
  for (const auto &[key, kind] : element_kinds())
  {
    const std::vector<std::string_view> own =
        orders.count(key) > 0 ? split_words(orders.at(key)) : kind.nodes;
    for (const std::string_view node : kind.nodes)
      places[key].push_back(std::find(own.begin(), own.end(), node) - own.begin());
  }
}

void Collector::add_node(Label label, const Position &position)
{
  const auto [place, is_new] = indices.try_emplace(label, mesh.nodes.size());
  if (is_new)
    mesh.nodes.push_back(position);
  else if (mesh.nodes[place->second] != position)
    throw InputError("there are two nodes " + label_text(label) +
                     ". Give each a number of its own.");
}

int Collector::group_number(std::int64_t number)
{
  constexpr int largest = 1000000000;
  if (number > largest)
    throw InputError("a group has the number " + std::to_string(number) +
                     ". Keep them below 1,000,000,000.");
  return static_cast<int>(std::max<std::int64_t>(number, 0));
}

std::size_t Collector::add_element(unsigned int dimension, const std::vector<Label> &nodes,
                                   std::int64_t group)
{
  const auto order = places.find({dimension, nodes.size()});
  if (order == places.end())
    throw InputError("a " + std::to_string(dimension) + "D element with " +
                     count_of(nodes.size(), "node") +
                     " is of no shape that is known. Mesh with elements of first or second order "
                     "that have all their nodes.");
  Element &element = elements.emplace_back(Element{dimension, nodes, {}});
  for (std::size_t k = 0; k < nodes.size(); ++k)
    element.nodes[k] = nodes.at(order->second[k]);
  add_to_group(elements.size() - 1, group_number(group));
  return elements.size() - 1;
}

int Collector::named_group(std::string_view name)
{
  name_group(-++n_named_groups, name);
  return -n_named_groups;
}

void Collector::name_group(int group, std::string_view name)
{
  for (const unsigned int dimension : {0, 1, 2, 3})
    mesh.names[{dimension, group}] = name;
}

void Collector::add_to_group(std::size_t element, int group)
{
  if (group != 0)
    elements[element].groups.push_back(group);
}

std::size_t Collector::n_faces(std::size_t element) const
{
  return kind_of(elements[element]).faces.size();
}

std::vector<Collector::Label> Collector::face_of(std::size_t element, std::size_t face) const
{
  const std::vector<Label> &nodes = elements[element].nodes;
  std::vector<Label> corners;
  for (const char corner : kind_of(elements[element]).faces[face])
    corners.push_back(nodes[corner - '0']);
  return corners;
}

void Collector::add_face_to_group(std::size_t element, std::size_t face, int group)
{
  if (face >= n_faces(element))
    throw InputError("an element with " + count_of(n_faces(element), "face") + " has no face " +
                     std::to_string(face + 1) + ". Correct the surface.");
  elements.push_back({dimension_of(element) - 1, face_of(element, face), {}});
  add_to_group(elements.size() - 1, group);
}

unsigned int Collector::top_dimension() const
{
  unsigned int top = 0;
  for (const Element &element : elements)
    top = std::max(top, element.dimension);
  return top;
}

void Collector::number_right_ends()
{
  if (std::all_of(elements.begin(), elements.end(),
                  [](const Element &one) { return one.dimension == 1; }))
    for (std::size_t element = 0, count = elements.size(); element < count; ++element)
    {
      const std::vector<Label> &ends = elements[element].nodes;
      add_face_to_group(element,
                        mesh.nodes[index_of(ends[0])] < mesh.nodes[index_of(ends[1])] ? 1 : 0, 1);
    }
}

unsigned int Collector::index_of(Label node) const
{
  const auto found = indices.find(node);
  if (found == indices.end())
    throw InputError("an element has the node " + label_text(node) +
                     ", which the file does not define. Export it again, with all its nodes.");
  return found->second;
}

ElementMesh Collector::finish()
{
  uncollapse_all();
  if (!node_groups.empty())
    add_faces_of_node_groups();

  // Elements stay in the order of the file, so a run of like ones makes a block.
  const Element *previous = nullptr;
  for (const Element &element : elements)
  {
    const auto &[dimension, nodes, groups] = element;
    if (previous == nullptr || previous->dimension != dimension ||
        previous->nodes.size() != nodes.size() || previous->groups != groups)
    {
      const ElementKind &kind = kind_of(element);
      mesh.blocks.push_back(
          {dimension,
           kind.n_corners,
           {groups.begin(), groups.end()},
           nodes.size(),
           {},
           nodes.size() > kind.n_corners ? gmsh_shape_values(kind.gmsh_type) : nullptr,
           nodes.size() > kind.n_corners ? 2U : 1U});
    }
    previous = &element;
    std::vector<unsigned int> &list = mesh.blocks.back().nodes;
    for (const Label node : nodes)
      list.push_back(index_of(node));
    if (dimension == 1 && nodes.size() == 3)
      put_ends_first(&list[list.size() - 3], mesh.nodes);
  }
  return std::move(mesh);
}
} // namespace infgmres
