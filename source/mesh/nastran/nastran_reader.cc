// Nastran's bulk data, in small, large and free fields. An element's property is its group.

#include "base/scanner.h"
#include "base/text.h"
#include "mesh/collector/collector.h"
#include "mesh/nastran/nastran_nodes.h"
#include "mesh/readers/formats.h"
#include "mesh/readers/included_files.h"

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
  Position position(std::size_t k) const { return {number(k), number(k + 1), number(k + 2)}; }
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
  else if (name == "grdset")
    nodes.default_system = entry.integer(1);
  else if (name == "cord2r" || name == "cord2c" || name == "cord2s")
    nodes.add_system(entry.integer(0), name.back(), entry.integer(1),
                     {entry.position(2), entry.position(5), entry.position(8)});
  else if (const auto type = types.find(name); type != types.end())
    add_bulk_element(entry, type->second[0], type->second[1], type->second[2], mesh);
  else if (starts_with(
               {"celas", "cdamp", "cmass", "conm", "cbush", "cvisc", "cgap", "rbe", "rbar", "mpc"}))
    mesh.note("The mesh file's springs, masses and constraints are left out.");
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

class NastranReader
{
public:
  explicit NastranReader(const MeshSource &source) : files(source.path)
  {
    read(source.bytes);
    if (!has_ended)
      mesh.note("The mesh file has no ENDDATA, so it may be cut off.");
    nodes.add_to(mesh);
  }

  Collector mesh{nastran_node_orders()};

private:
  void read(std::string_view text)
  {
    // The executive and case control come first, if they are there.
    Scanner in(text);
    bool has_begun = false;
    for (Scanner ahead = in; !has_begun && !ahead.is_done();)
      if (fold(ahead.line()).rfind("begin bulk", 0) == 0)
      {
        in = ahead;
        has_begun = true;
      }

    BulkEntry entry;
    const auto finish_entry = [&]
    {
      entry.start.with_line([&] { add_bulk_entry(entry, nodes, mesh); });
      entry = {};
    };
    while (!in.is_done() && entry.name != "enddata")
    {
      std::string_view line = in.line();
      if (fold(trim(line).substr(0, 7)) == "include")
      {
        finish_entry();
        in.with_line([&] { include(trim(trim(line).substr(7)), in); });
        continue;
      }
      in.with_line([&] { add_name_in(line, mesh); });
      line = line.substr(0, line.find('$'));
      if (trim(line).empty())
        continue;
      const std::vector<std::string> fields = bulk_fields(line);
      if (!fields[0].empty() && fields[0][0] != '+' && fields[0][0] != '*')
      {
        finish_entry();
        entry = {fold(fields[0].substr(0, fields[0].find('*'))), {}, in};
      }
      if (has_ended && !entry.name.empty() && entry.name != "enddata")
        throw InputError(
            "an included file has ENDDATA, after which Nastran reads nothing, but more "
            "entries follow. Remove one or the other.");
      entry.fields.insert(entry.fields.end(), fields.begin() + 1, fields.end());
    }
    has_ended = has_ended || entry.name == "enddata";
    if (!has_ended && has_begun)
      throw InputError(
          "it has BEGIN BULK and no ENDDATA, so it is cut off. Export or copy it again.");
    finish_entry();
  }

  /// A name in quotes may go on over several lines.
  void include(std::string_view rest, Scanner &in)
  {
    std::string name(rest);
    if (name.find_first_of("'\"") == 0)
    {
      for (std::size_t from = 1; name.find(name[0], from) == std::string::npos && !in.is_done();)
      {
        from = name.size();
        name += trim(in.line());
      }
      name = name.substr(1, name.find(name[0], 1) - 1);
    }
    const std::string_view text = files.open(name);
    try
    {
      read(text);
    }
    catch (const InputError &error)
    {
      throw InputError("in " + quote(name) + ", " + error.what());
    }
    files.close();
  }

  IncludedFiles files;
  NastranNodes nodes;
  bool has_ended = false;
};
} // namespace

ElementMesh read_nastran(const MeshSource &source)
{
  return NastranReader(source).mesh.finish();
}
} // namespace infgmres
