// Nastran's bulk data, in small, large and free fields. An element's property is its group.

#include "base/scanner.h"
#include "base/text.h"
#include "mesh/readers/collector.h"
#include "mesh/readers/formats.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// A name and its fields, with all continuations.
struct BulkEntry
{
  std::string name;
  std::vector<std::string> fields;
  Scanner start{""};

  std::string_view operator[](std::size_t k) const
  {
    return k < fields.size() ? std::string_view(fields[k]) : "";
  }
  std::int64_t integer(std::size_t k) const
  {
    return (*this)[k].empty() ? 0 : to_integer(fields[k]);
  }
  double number(std::size_t k) const { return (*this)[k].empty() ? 0 : to_number(fields[k]); }
};

/// The first field of @p line, and then its 8 fields of data, or 4 large ones.
std::vector<std::string> bulk_fields(std::string_view line)
{
  constexpr std::size_t width = 8;
  const bool is_free = line.substr(0, 80).find(',') != std::string_view::npos;
  std::vector<std::string> fields;
  if (is_free)
    for (std::size_t start = 0, end = 0; start <= line.size(); start = end + 1)
    {
      end = std::min(line.find(',', start), line.size());
      fields.emplace_back(trim(line.substr(start, end - start)));
    }
  std::string spaced;
  for (const char letter : line)
    spaced.append(letter == '\t' ? width - spaced.size() % width : 1,
                  letter == '\t' ? ' ' : letter);
  if (!is_free)
    fields.emplace_back(field_of(spaced, 0, width));

  const std::size_t count = fields[0].find('*') == std::string::npos ? 8 : 4;
  for (std::size_t k = 0; !is_free && k < count; ++k)
    fields.emplace_back(field_of(spaced, width + k * 8 * width / count, 8 * width / count));
  // A free line may end in the mark of its continuation, or go on with more data.
  if (const std::string &last = fields.back();
      fields.size() == count + 2 && !(parse_number(last) && last[0] != '+'))
    fields.pop_back();
  fields.resize(std::max(fields.size(), count + 1));
  return fields;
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
}

void add_bulk_entry(const BulkEntry &entry, Collector &mesh)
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

  if ((name == "grid" || name == "grdset") && entry.integer(1) != 0)
    throw InputError("these nodes are in the coordinate system " + quote(entry[1]) +
                     ". Export them in the basic one.");
  if (name == "grid")
    mesh.add_node(entry.integer(0), {entry.number(2), entry.number(3), entry.number(4)});
  else if (const auto type = types.find(name); type != types.end())
    add_bulk_element(entry, type->second[0], type->second[1], type->second[2], mesh);
  else if (starts_with(
               {"celas", "cdamp", "cmass", "conm", "cbush", "cvisc", "cgap", "rbe", "rbar", "mpc"}))
    mesh.note("The mesh file's springs, masses and constraints are left out.");
  else if (starts_with({"=", "begin", "includ", "grid", "egrid"}) ||
           (starts_with({"c"}) && !starts_with({"cord", "cset"})))
    throw InputError("the entry " + quote(name) +
                     " is not understood, and may add to the mesh. Export one file, with GRID "
                     "points and plain shells or solids.");
}
} // namespace

ElementMesh read_nastran(const MeshSource &source)
{
  NodeOrders orders = vtk_node_orders();
  orders[{3, 15}] = "0 1 2 3 4 5 01 12 02 03 14 25 34 45 35";
  orders[{3, 20}] = "0 1 2 3 4 5 6 7 01 12 23 03 04 15 26 37 45 56 67 47";
  Collector mesh(orders);

  // The executive and case control come first, if they are there.
  Scanner in(source.bytes);
  bool has_begun = false;
  for (Scanner ahead = in; !has_begun && !ahead.is_done();)
    if (fold(ahead.line()).rfind("begin bulk", 0) == 0)
    {
      in = ahead;
      has_begun = true;
    }

  BulkEntry entry;
  const auto finish_entry = [&] { entry.start.with_line([&] { add_bulk_entry(entry, mesh); }); };
  while (!in.is_done() && entry.name != "enddata")
  {
    std::string_view line = in.line();
    line = line.substr(0, line.find('$'));
    if (trim(line).empty())
      continue;
    const std::vector<std::string> fields = bulk_fields(line);
    if (!fields[0].empty() && fields[0][0] != '+' && fields[0][0] != '*')
    {
      finish_entry();
      entry = {fold(fields[0].substr(0, fields[0].find('*'))), {}, in};
    }
    entry.fields.insert(entry.fields.end(), fields.begin() + 1, fields.end());
  }
  if (entry.name != "enddata" && has_begun)
    throw InputError(
        "it has BEGIN BULK and no ENDDATA, so it is cut off. Export or copy it again.");
  if (entry.name != "enddata")
    mesh.note("The mesh file has no ENDDATA, so it may be cut off.");
  finish_entry();
  return mesh.finish();
}
} // namespace infgmres
