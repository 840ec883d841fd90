// What Ansys's CDWRITE writes in its blocked format. An element's material is its group, and
// components are groups with names.

#include "base/files/binary_number.h"
#include "base/files/scanner.h"
#include "base/text.h"
#include "mesh/ansys/ansys_elements.h"
#include "mesh/collector/collector.h"
#include "mesh/position.h"
#include "mesh/readers/formats.h"

#include <algorithm>

namespace infgmres
{
namespace
{
using Label = Collector::Label;

/// The fields of a line, by a format such as (3i9,6e21.13e3).
class FortranFields
{
public:
  explicit FortranFields(std::string_view line)
  {
    const std::string format = fold(line);
    for (const std::string_view item : split_words(format, "(), "))
    {
      const std::size_t letter = item.find_first_of("iegfa");
      if (letter == std::string_view::npos || format[0] != '(' || widths.size() > most)
        throw InputError(quote(line) + " is no format of a block. Write the file with CDWRITE.");
      const std::size_t count = letter == 0 ? 1 : to_index(to_number(item.substr(0, letter)), most);
      const std::string_view width = item.substr(letter + 1, item.find('.', letter) - letter - 1);
      widths.insert(widths.end(), count, to_index(to_number(width), most));
      n_integers += item[letter] == 'i' ? count : 0;
    }
  }

  /// As many as the line has. A blank one is 0.
  std::vector<double> of(std::string_view line) const
  {
    std::vector<double> numbers;
    for (std::size_t k = 0; k < widths.size() && !trim(line).empty(); ++k)
    {
      const std::string_view field = field_of(line, 0, widths[k]);
      numbers.push_back(field.empty()    ? 0
                        : k < n_integers ? static_cast<double>(to_integer(field))
                                         : to_number(field));
      line.remove_prefix(std::min(widths[k], line.size()));
    }
    return numbers;
  }

  std::size_t n_integers = 0;

private:
  static constexpr std::size_t most = 100;
  std::vector<std::size_t> widths;
};

/// Whether the command @p name is in the @p list, where a final * stands for any ending.
bool is_command(std::string_view name, std::string_view list)
{
  const std::vector<std::string_view> all = split_words(list);
  return std::any_of(all.begin(), all.end(),
                     [&](std::string_view one) {
                       return one.back() == '*' ? name.rfind(one.substr(0, one.size() - 1), 0) == 0
                                                : name == one;
                     });
}

Label label_of(double number)
{
  return static_cast<Label>(to_index(number, Label(1) << (Collector::label_bits - 1)));
}

class AnsysReader
{
public:
  explicit AnsysReader(std::string_view text) : in(text), members_left(100 * text.size())
  {
    in.with_line(
        [&]
        {
          while (!in.is_done())
          {
            const std::string_view line = in.line();
            if (is_command(fold(trim(line).substr(0, 4)), "/com /tit c***"))
              continue;
            for (const std::string_view command : split_words(line.substr(0, line.find('!')), "$"))
              obey(command);
          }
        });
  }

  Collector mesh{vtk_node_orders()};

private:
  void obey(std::string_view command)
  {
    std::vector<std::string_view> words;
    for (std::size_t start = 0, end = 0; start <= command.size(); start = end + 1)
    {
      end = std::min(command.find(',', start), command.size());
      words.push_back(trim(command.substr(start, end - start)));
    }
    words.resize(std::max<std::size_t>(words.size(), 4));
    const std::string name = fold(words[0]);
    const auto number = [&](std::size_t k) { return words[k].empty() ? 0 : to_integer(words[k]); };
    const bool ends_a_block =
        (name == "n" || name == "en") && words[3] == "-1" && !parse_number(words[1]);

    // CDWRITE's own condition guards only NUMOFF, which makes room in a model that is not empty.
    if (name == "*if" && fold(words[1]) == "_cdrdoff")
      return;
    if (name == "nblock")
      read_nodes();
    else if (name == "eblock" && fold(words[2]) == "solid")
      read_elements();
    else if (name == "cmblock")
      read_component(words[1], fold(words[2]).substr(0, 4), in.checked_count(number(3)));
    else if (name == "etblock")
      read_types();
    else if (name == "et")
    {
      words[2].remove_prefix(std::min(words[2].find_first_of("0123456789"), words[2].size()));
      types[number(1)] = {number(2), number(3)};
    }
    else if (is_command(name, "keyo*") && number(2) == 1)
      types[number(1)][1] = number(3);
    else if (name == "csys")
      is_cartesian = words[1].empty() || words[1] == "0";
    else if (is_command(name, "d f sf sfe sfeblock bf bfe bfblock bfeblock ce cp cerig rbe3"))
      mesh.leave_out("loads, supports and constraints");
    else if ((name == "numoff" && !positions.empty()) ||
             (!ends_a_block &&
              is_command(
                  name,
                  "n e en eblock emor* ngen egen enge* nmod* emod* ndel* edel* nsym* esym "
                  "ensy* fill nsca* tran* move numm* numc* esur* vmes* ames* lmes* vswe* "
                  "nrea* erea* cdre* /inp* *use *do *dow* *if mpch* etch* emid upge* upco* eint* "
                  "eref* nref*")))
      throw InputError("the command " + quote(trim(command)) +
                       " changes the mesh, and is not understood. Read the file into Ansys, and "
                       "write it with CDWRITE,DB in the blocked format.");
  }

  /// Call @p visit for each line up to one with -1, or a command that stands for it.
  template <typename Visit>
  void for_each_row(const FortranFields &format, const Visit &visit)
  {
    for (std::string_view line = in.line(); trim(line) != "-1" && fold(line.substr(0, 2)) != "n,";
         line = in.line())
      if (!trim(line).empty())
        visit(format.of(line));
  }

  void read_types()
  {
    for_each_row(FortranFields(in.line()),
                 [&](std::vector<double> row)
                 {
                   row.resize(3);
                   types[label_of(row[0])] = {label_of(row[1]), label_of(std::abs(row[2]))};
                 });
  }

  void read_nodes()
  {
    if (!is_cartesian)
      throw InputError("these nodes follow a CSYS other than 0. Write the file with CDWRITE.");
    const FortranFields format(in.line());
    for_each_row(format,
                 [&](std::vector<double> row)
                 {
                   row.resize(format.n_integers + 3);
                   const Position position{row.end()[-3], row.end()[-2], row.end()[-1]};
                   mesh.add_node(label_of(row[0]), position);
                   positions[label_of(row[0])] = position;
                 });
  }

  void read_elements()
  {
    constexpr std::size_t n_facts = 11;
    constexpr std::size_t most_nodes = 1000;
    const FortranFields format(in.line());
    for_each_row(format,
                 [&](std::vector<double> row)
                 {
                   if (row.size() <= n_facts)
                     throw InputError("this element has no nodes. Write the file again.");
                   const std::size_t size = n_facts + to_index(row[8], most_nodes);
                   while (row.size() < size)
                     for (const double node : format.of(in.line()))
                       row.push_back(node);
                   std::vector<Label> nodes(size - n_facts);
                   std::transform(row.begin() + n_facts, row.begin() + std::ptrdiff_t(size),
                                  nodes.begin(), label_of);
                   add_element(label_of(row[10]), label_of(row[1]), label_of(row[0]), nodes);
                 });
  }

  void add_element(Label label, Label type_number, Label material, std::vector<Label> nodes)
  {
    if (types.count(type_number) == 0)
      throw InputError("no ET defines the element type " + std::to_string(type_number) +
                       ". Write the file with CDWRITE,DB.");
    const AnsysType type = ansys_type(types[type_number][0], types[type_number][1]);
    if (type.role == AnsysType::lumped)
      return mesh.leave_out("springs, masses and joints");
    if (type.role == AnsysType::contact)
      return mesh.warn("the mesh file's contact elements are left out, so they join nothing. Let "
                       "the parts share their nodes.");
    if (type.role == AnsysType::infinite)
      return mesh.warn("the mesh file's infinite elements are left out, so there is a wall in "
                       "their place. Make it a radiation boundary, or add a layer.");

    nodes.resize(type.n_nodes);
    if (std::all_of(nodes.begin() + std::ptrdiff_t(type.n_corners), nodes.end(),
                    [](Label node) { return node == 0; }))
      nodes.resize(type.n_corners);
    static const std::map<std::size_t, std::string_view> edges{
        {6, "011220"}, {8, "01122330"}, {10, "011220031323"}, {20, "011223304556677404152637"}};
    for (std::size_t k = type.n_corners; k < nodes.size(); ++k)
      if (nodes[k] == 0)
      {
        const std::string_view ends = edges.at(nodes.size()).substr(2 * (k - type.n_corners));
        nodes[k] = middle_of(nodes[ends[0] - '0'], nodes[ends[1] - '0']);
      }
    const std::size_t element = mesh.add_element(type.dimension, nodes, material);
    if (!elements.emplace(label, element).second)
      throw InputError("there are two elements " + std::to_string(label) + ". Renumber them.");
  }

  /// An edge without its midside node is straight.
  Label middle_of(Label a, Label b)
  {
    if (positions.count(a) == 0 || positions.count(b) == 0)
      throw InputError(
          "this element has a node that no NBLOCK before it defines. Write the file again.");
    const Label fresh = (Label(1) << Collector::label_bits) + static_cast<Label>(middles.size());
    const Label middle = middles.try_emplace(std::minmax(a, b), fresh).first->second;
    mesh.add_node(middle, 0.5 * (positions[a] + positions[b]));
    return middle;
  }

  /// A negative number ends a range that starts at the number before it.
  void read_component(std::string_view name, const std::string &kind, std::size_t count)
  {
    const FortranFields format(in.line());
    std::vector<double> list;
    while (list.size() < count)
      for (const double number : format.of(in.line()))
        list.push_back(number);
    if (kind != "node" && kind != "elem")
      return;
    const int group = mesh.named_group(name);
    const auto for_each_member = [&](const auto &all, const auto &visit)
    {
      for (std::size_t k = 0; k < count; ++k)
        for (auto one = all.lower_bound(label_of(std::abs(list[list[k] < 0 && k > 0 ? k - 1 : k])));
             one != all.end() && one->first <= label_of(std::abs(list[k])); ++one)
        {
          if (members_left-- == 0)
            throw InputError("its components have too many members. Delete some.");
          visit(*one);
        }
    };
    if (kind == "node")
      for_each_member(positions,
                      [&](const auto &node) { mesh.add_node_to_group(node.first, group); });
    else
      for_each_member(elements,
                      [&](const auto &element) { mesh.add_to_group(element.second, group); });
  }

  Scanner in;
  /// For each ET, its number in the library and its KEYOPT(1).
  std::map<Label, std::array<std::int64_t, 2>> types;
  std::map<Label, Position> positions;
  std::map<Label, std::size_t> elements;
  std::map<std::pair<Label, Label>, Label> middles;
  std::size_t members_left;
  bool is_cartesian = true;
};
} // namespace

ElementMesh read_ansys(const MeshSource &source)
{
  return AnsysReader(source.bytes).mesh.finish();
}
} // namespace infgmres
