// The mesh in Nastran's bulk data. An element's property is its group.

#include "base/decks/bulk_data.h"
#include "base/files/scanner.h"
#include "base/text.h"
#include "mesh/collector/collector.h"
#include "mesh/nastran/nastran_nodes.h"
#include "mesh/readers/formats.h"

#include <algorithm>

namespace infgmres
{
namespace
{
bool is_blank_or_zero(std::string_view field)
{
  return field.find_first_not_of("0.+-eE") == std::string_view::npos;
}

/// The fields are PID, MID1, T, MID2, 12I/T³, MID3, TS/T and NSM.
void add_shell_property(const BulkEntry &entry, Thickness &thickness)
{
  if (entry.name != "pshell")
    thickness.flaw = "a " + quote(entry.name);
  else if (entry[3] != entry[1] || (!entry[4].empty() && entry.number(4) != 1))
    thickness.flaw = "a bending stiffness of its own, or none";
  else if (!is_blank_or_zero(entry[7]))
    thickness.flaw = "a non-structural mass";
  else
    thickness.value = entry.number(2);
}

void add_bulk_element(const BulkEntry &entry, unsigned int dimension, std::size_t n_corners,
                      std::size_t most_nodes, Collector &mesh)
{
  std::vector<Collector::Label> nodes;
  for (std::size_t k = 0; k < most_nodes; ++k)
    nodes.push_back(entry.integer(k + 2));
  while (nodes.size() > n_corners && nodes.back() == 0)
    nodes.pop_back();
  if (std::count(nodes.begin(), nodes.end(), 0) > 0)
    throw InputError("this " + quote(entry.name) +
                     " lacks some of its nodes. Give it all midside nodes, or none.");
  mesh.add_element(dimension, nodes, entry.integer(1));

  const std::size_t material_angle = entry.name == "cquad8" ? 14 : most_nodes + 2;
  for (std::size_t k = most_nodes + 2; dimension == 2 && k < entry.fields.size(); ++k)
    if (k != material_angle && !is_blank_or_zero(entry[k]))
      mesh.thickness_of(Collector::group_number(entry.integer(1))).flaw =
          "an offset, or thicknesses at its nodes";
}

void add_bulk_entry(const BulkEntry &entry, NastranNodes &nodes, Collector &mesh)
{
  // The dimension, the corners, and the most nodes.
  static const std::map<std::string, std::array<unsigned int, 3>> types{
      {"crod", {1, 2, 2}},    {"ctube", {1, 2, 2}},   {"cbar", {1, 2, 2}},    {"cbeam", {1, 2, 2}},
      {"ctria3", {2, 3, 3}},  {"ctriar", {2, 3, 3}},  {"ctria6", {2, 3, 6}},  {"cquad4", {2, 4, 4}},
      {"cquadr", {2, 4, 4}},  {"cshear", {2, 4, 4}},  {"cquad8", {2, 4, 8}},  {"cquad9", {2, 4, 9}},
      {"cquad", {2, 4, 9}},   {"ctetra", {3, 4, 10}}, {"cpyram", {3, 5, 13}}, {"cpyra", {3, 5, 13}},
      {"cpenta", {3, 6, 15}}, {"chexa", {3, 8, 20}}};
  const std::string &name = entry.name;
  const auto starts_with = [&](const std::vector<std::string> &starts)
  {
    return std::any_of(starts.begin(), starts.end(),
                       [&](const std::string &start) { return name.rfind(start, 0) == 0; });
  };

  if (name == "grid")
    nodes.add_node(entry.integer(0),
                   entry[1].empty() ? std::nullopt : std::optional(entry.integer(1)),
                   entry.position(2));
  else if (name == "pshell" || name == "pcomp" || name == "pcompg" || name == "pshear")
    add_shell_property(entry, mesh.thickness_of(Collector::group_number(entry.integer(0))));
  else if (name == "grdset")
    nodes.default_system = entry.integer(1);
  else if (name == "cord2r" || name == "cord2c" || name == "cord2s")
    nodes.add_system(entry.integer(0), name.back(), entry.integer(1),
                     {entry.position(2), entry.position(5), entry.position(8)});
  else if (const auto type = types.find(name); type != types.end())
    add_bulk_element(entry, type->second[0], type->second[1], type->second[2], mesh);
  else if (starts_with(
               {"celas", "cdamp", "cmass", "conm", "cbush", "cvisc", "cgap", "rbe", "rbar", "mpc"}))
    mesh.leave_out("springs, masses and constraints");
  else if (starts_with({"pbar", "pbeam", "prod", "ptube"}))
    mesh.leave_out("sections of beams");
  else if (starts_with({"=", "begin", "grid", "egrid"}) ||
           (starts_with({"c"}) && !starts_with({"cord", "cset"})))
    throw InputError("the entry " + quote(name) +
                     " is not understood, and may add to the mesh. Export it with GRID "
                     "points and plain shells or solids.");
}

/// ANSA, HyperMesh and Femap give the names of properties in comments.
void add_name_in(std::string_view comment, Collector &mesh)
{
  const auto starts_with = [&](std::string_view start) { return comment.rfind(start, 0) == 0; };
  std::vector<std::string_view> parts;
  if (starts_with("$ANSA_NAME_COMMENT;"))
  {
    parts = split_words(comment, ";");
    parts = parts.size() > 3 && mentions(parts[2], "pshell psolid pcomp prod pbar* pbeam*")
                ? std::vector{parts[1], parts[3]}
                : std::vector<std::string_view>();
  }
  else if (const std::string_view start = "$HMNAME PROP "; starts_with(start))
    parts = split_words(comment.substr(start.size()), "\"");
  else if (const std::size_t word = comment.find(" Property ");
           starts_with("$ Femap") && word != std::string_view::npos)
    parts = split_words(comment.substr(comment.find(' ', word + 1)), ":");
  if (parts.size() >= 2 && parse_number(trim(parts[0])) > 0 && !trim(parts[1]).empty())
    mesh.name_group(Collector::group_number(to_integer(trim(parts[0]))), trim(parts[1]));
}

NodeOrders nastran_node_orders()
{
  NodeOrders orders = vtk_node_orders();
  orders[{3, 15}] = "0 1 2 3 4 5 01 12 02 03 14 25 34 45 35";
  orders[{3, 20}] = "0 1 2 3 4 5 6 7 01 12 23 03 04 15 26 37 45 56 67 47";
  return orders;
}
} // namespace

ElementMesh read_nastran(const MeshSource &source)
{
  Collector mesh(nastran_node_orders());
  NastranNodes nodes;
  if (!read_bulk_data(
          source.path, source.bytes,
          [&](const BulkEntry &entry) { add_bulk_entry(entry, nodes, mesh); },
          [&](std::string_view comment) { add_name_in(comment, mesh); }))
    mesh.note("The mesh file has no ENDDATA, so it may be cut off.");
  nodes.add_to(mesh);
  return mesh.finish();
}
} // namespace infgmres
