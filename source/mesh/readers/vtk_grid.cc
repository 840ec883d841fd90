#include "mesh/readers/vtk_grid.h"

#include "base/text.h"

#include <infgmres/base/errors.h>

#include <algorithm>

namespace infgmres
{
namespace
{
/// The arrays in which deal.II, Gmsh, meshio and this program keep the groups. The first counts.
const std::vector<std::string> group_arrays{"MaterialID", "gmsh:physical", "CellEntityIds",
                                            "medit:ref",  "nastran:ref",   "avsucd:material",
                                            "material"};

unsigned int dimension_of_vtk_type(std::size_t type, std::vector<Collector::Label> &nodes)
{
  constexpr std::size_t pixel = 8;
  constexpr std::size_t voxel = 11;
  // The dimension and the nodes. Polygons and Lagrange cells count where they are like the others.
  static const std::multimap<std::size_t, std::pair<unsigned int, std::size_t>> types{
      {1, {0, 1}},     {3, {1, 2}},   {4, {1, 2}},  {5, {2, 3}},     {7, {2, 3}},   {7, {2, 4}},
      {pixel, {2, 4}}, {9, {2, 4}},   {10, {3, 4}}, {voxel, {3, 8}}, {12, {3, 8}},  {13, {3, 6}},
      {14, {3, 5}},    {21, {1, 3}},  {22, {2, 6}}, {23, {2, 8}},    {24, {3, 10}}, {25, {3, 20}},
      {26, {3, 15}},   {27, {3, 13}}, {28, {2, 9}}, {29, {3, 27}},   {32, {3, 18}}, {68, {1, 2}},
      {68, {1, 3}},    {69, {2, 3}},  {69, {2, 6}}, {70, {2, 4}},    {70, {2, 9}},  {71, {3, 4}},
      {71, {3, 10}},   {72, {3, 8}},  {73, {3, 6}}};
  for (auto [kind, end] = types.equal_range(type); kind != end; ++kind)
    if (kind->second.second == nodes.size())
    {
      for (std::size_t k = 2; (type == pixel || type == voxel) && k < nodes.size(); k += 4)
        std::swap(nodes[k], nodes[k + 1]);
      return kind->second.first;
    }
  throw InputError("a cell of the type " + std::to_string(type) + " with " +
                   count_of(nodes.size(), "point") +
                   " cannot be used. Export linear or quadratic cells, or apply ParaView's filter "
                   "Tetrahedralize.");
}
} // namespace

const std::vector<double> *VtkGrid::groups() const
{
  for (const std::string &name : group_arrays)
    if (const auto found = cell_data.find(name); found != cell_data.end())
      return &found->second;
  return nullptr;
}

void VtkGrid::add_to(Collector &mesh, Collector::Label first_label) const
{
  const std::vector<double> *groups = this->groups();
  if (groups == nullptr && !cell_data.empty())
    mesh.note("The mesh file's cell data, such as " + quote(cell_data.begin()->first) +
              ", is not used. An array called MaterialID would give the regions and boundaries.");
  if (ends.size() != types.size() || (groups != nullptr && groups->size() != types.size()))
    throw InputError(
        "the cells, their types and their data differ in number. Export the file again.");
  const std::size_t n_points = points.size() / 3;
  for (std::size_t k = 0; k < n_points; ++k)
    mesh.add_node(first_label + static_cast<Collector::Label>(k),
                  {points[3 * k], points[3 * k + 1], points[3 * k + 2]});

  constexpr std::size_t any = std::numeric_limits<std::uint32_t>::max();
  for (std::size_t cell = 0, next = 0; cell < types.size(); ++cell)
  {
    std::vector<Collector::Label> nodes;
    for (const std::size_t end = to_index(ends[cell], connectivity.size()); next < end; ++next)
      nodes.push_back(first_label +
                      static_cast<Collector::Label>(to_index(connectivity[next] + 1, n_points)) -
                      1);
    const unsigned int dimension = dimension_of_vtk_type(to_index(types[cell], any), nodes);
    // deal.II marks inner faces with -1, which it may write without a sign.
    const std::size_t group =
        groups == nullptr || (*groups)[cell] < 0 ? 0 : to_index((*groups)[cell], any);
    mesh.add_element(dimension, nodes, group == any ? 0 : static_cast<std::int64_t>(group));
  }
}

BinaryNumber vtk_number(std::string_view name, bool is_big_endian)
{
  static const std::map<std::string, std::size_t> sizes{
      {"char", 1},   {"short", 2},   {"int", 4},    {"long", 8},  {"vtkidtype", 4},
      {"int8", 1},   {"int16", 2},   {"int32", 4},  {"int64", 8}, {"float", 4},
      {"double", 8}, {"float32", 4}, {"float64", 8}};
  std::string core = fold(name);
  BinaryNumber::Kind kind = BinaryNumber::whole;
  for (const std::string_view prefix : {"vtktype", "signed_", "unsigned_", "u"})
    if (core.rfind(prefix, 0) == 0)
    {
      core.erase(0, prefix.size());
      kind = prefix[0] == 'u' ? BinaryNumber::unsigned_whole : kind;
    }
  if (sizes.count(core) == 0)
    throw InputError("an array has the type " + quote(name) +
                     ". Export the mesh without that array.");
  return {core[0] == 'f' || core[0] == 'd' ? BinaryNumber::real : kind, sizes.at(core),
          is_big_endian};
}
} // namespace infgmres
