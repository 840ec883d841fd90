// Abaqus's input files. Each instance plays the cards of its part again, with labels and sets of
// its own.

#include "base/files/scanner.h"
#include "mesh/abaqus/abaqus_elements.h"
#include "mesh/abaqus/abaqus_sets.h"
#include "mesh/position.h"

#include <algorithm>

namespace infgmres
{
namespace
{
class AbaqusReader : AbaqusSets
{
public:
  explicit AbaqusReader(const MeshSource &source)
      : deck(source), budget(least_budget + 20 * deck.size())
  {
  }

  ElementMesh read()
  {
    try
    {
      read_cards();
    }
    catch (const InputError &error)
    {
      throw InputError((line != nullptr ? line->place() + ": " : "") + error.what());
    }
    add_to(mesh);
    return mesh.finish();
  }

private:
  using Card = AbaqusDeck::Card;

  /// Instances, ranges and sets of sets may make so many nodes and members, and more in a large
  /// deck.
  static constexpr std::size_t least_budget = 20000000;

  /// An instance, or the whole model.
  struct Scope
  {
    std::string name;
    Label first_label = 0;
    /// The move: a shift, and then a turn about an axis through a point.
    Position shift{};
    Position pivot{};
    Position axis{};
    double angle = 0;

    std::string qualified(std::string_view own) const
    {
      return (name.empty() ? "" : name + ".").append(own);
    }
  };

  void spend(std::size_t count)
  {
    if (count > budget)
      throw InputError("its instances and sets make far more nodes and members than a file of its "
                       "size should. Write it without parts and assemblies.");
    budget -= count;
  }

  void read_cards()
  {
    std::map<std::string, std::vector<const Card *>> parts;
    std::vector<const Card *> *part = nullptr;
    int n_open = 0;
    const Scope whole;
    const Scope *scope = &whole;
    const bool has_instances =
        std::any_of(deck.cards().begin(), deck.cards().end(),
                    [](const Card &card) { return card.keyword == "instance"; });
    for (const Card &card : deck.cards())
    {
      line = &card.line;
      if (card.keyword == "part" && has_instances)
        part = &parts[fold(card["name"])];
      else if (card.keyword == "endpart" || card.keyword == "endinstance")
        std::tie(part, scope) = std::pair(nullptr, &whole);
      else if (part != nullptr)
        part->push_back(&card);
      else if (card.keyword == "instance" || card.keyword == "part")
      {
        if (card.keyword == "instance" && parts.count(fold(card["part"])) == 0)
          throw InputError("the instance " + quote(card["name"]) +
                           " is of no part in this deck. Include the part.");
        scope = &add_scope(card);
        for (const Card *own : parts[fold(card["part"])])
          play(*own, *scope);
      }
      else
        play(card, *scope);
      n_open += card.keyword == "part" || card.keyword == "assembly"         ? 1
                : card.keyword == "endpart" || card.keyword == "endassembly" ? -1
                                                                             : 0;
    }
    if (n_open > 0)
      throw InputError(
          "a *Part or the *Assembly has no end, so the deck is cut off. Write or copy it again.");
  }

  const Scope &add_scope(const Card &card)
  {
    constexpr std::size_t most_instances = 1000000;
    if (scopes.count(fold(card["name"])) > 0 || scopes.size() == most_instances)
      throw InputError("there is a second " + quote(card["name"]) +
                       ", or there are too many instances. Give each a name of its own.");
    Scope &scope = scopes[fold(card["name"])];
    scope = {card["name"], static_cast<Label>(scopes.size()) << Collector::label_bits};
    for (std::size_t k = 0; k < card.data.size() && card.keyword == "instance"; ++k)
    {
      line = &card.data[k];
      const std::vector<std::string_view> fields = line->fields();
      if (fields.size() <= 3)
      {
        scope.shift = position_in(fields, 0);
        continue;
      }
      scope.pivot = position_in(fields, 0);
      scope.axis = position_in(fields, 3) - scope.pivot;
      scope.angle = position_in(fields, 6)[0] * M_PI / 180;
      if (scope.angle != 0 && !std::isnormal(length(scope.axis)))
        throw InputError("the two points of the axis are the same. Correct one.");
    }
    return scope;
  }

  static Position position_in(const std::vector<std::string_view> &fields, std::size_t first)
  {
    Position position{};
    for (std::size_t d = 0; d < 3 && first + d < fields.size(); ++d)
      position[d] = fields[first + d].empty() ? 0 : to_number(fields[first + d]);
    return position;
  }

  /// By Rodrigues's formula.
  static Position moved(const Position &position, const Scope &scope)
  {
    if (scope.angle == 0)
      return position + scope.shift;
    const Position k = 1 / length(scope.axis) * scope.axis;
    const Position v = position + scope.shift - scope.pivot;
    return scope.pivot + std::cos(scope.angle) * v + std::sin(scope.angle) * cross(k, v) +
           (1 - std::cos(scope.angle)) * dot(k, v) * k;
  }

  void play(const Card &card, const Scope &scope)
  {
    static const std::set<std::string> generators{
        "ngen",   "nfill",        "ncopy",
        "nmap",   "elgen",        "elcopy",
        "import", "imperfection", "symmetricmodelgeneration",
        "adjust"};
    line = &card.line;
    spend(1 + card.data.size());
    const std::string &keyword = card.keyword;
    const bool has_other_axes = keyword == "system" ? !card.data.empty()
                                                    : keyword == "node" && card.has("system") &&
                                                          fold(card["system"]) != "r";
    if (generators.count(keyword) > 0 || has_other_axes)
      throw InputError(quote(card.line.text) +
                       " makes or moves nodes or elements, and is not understood. Import the deck "
                       "into Abaqus/CAE, and write it from there.");
    if (keyword == "node")
      read_nodes(card, scope);
    else if (keyword == "element")
      read_elements(card, scope);
    else if (keyword == "nset" || keyword == "elset")
      read_set(card, scope, keyword == "nset" ? node_sets : element_sets);
    else if (keyword == "surface")
      read_surface(card, scope);
    else if (card.has("material") && card.has("elset") &&
             keyword.find("section") != std::string::npos)
      read_section(card, scope);
    else if (keyword == "tie" || keyword == "mpc" || keyword == "equation" ||
             keyword == "coupling" || keyword == "rigidbody")
      mesh.leave_out("ties and other constraints");
    if (keyword == "beamsection" || keyword == "beamgeneralsection")
      mesh.leave_out("sections of beams");
    if (card.has("elset") && (keyword == "shellsection" || keyword == "shellgeneralsection" ||
                              keyword == "membranesection"))
      read_shell_section(card, scope);
  }

  static Label label_in(std::string_view field, const Scope &scope)
  {
    const Label label = to_integer(field);
    if (label < 0 || label >> Collector::label_bits > 0)
      throw InputError(quote(field) + " is out of range for a label. Correct it.");
    return scope.first_label + label;
  }

  /// The set @p name of @p scope. Users may call it by its short name too, unless it is internal.
  Set &set_of(Sets &sets, const std::string &name, const Card &card, const Scope &scope)
  {
    Set &set = sets[fold(scope.qualified(name))];
    if (!name.empty() && !card.has("internal"))
      set.names.insert({name, scope.qualified(name)});
    return set;
  }

  void read_nodes(const Card &card, const Scope &scope)
  {
    for (const AbaqusDeck::Line &data : card.data)
    {
      line = &data;
      const std::vector<std::string_view> fields = data.fields();
      const Label label = label_in(fields.front(), scope);
      mesh.add_node(label, moved(position_in(fields, 1), scope));
      if (card.has("nset"))
        set_of(node_sets, card["nset"], card, scope).members.emplace_back(label, "");
    }
  }

  void read_elements(const Card &card, const Scope &scope)
  {
    const std::optional<AbaqusType> type = abaqus_type(card["type"]);
    Set &set = set_of(element_sets, card["elset"], card, scope);
    if (!type)
      return mesh.leave_out("springs, masses and connectors");
    if (const std::string name = fold(card["type"]); name.rfind("acin", 0) == 0)
      mesh.warn("the mesh file's infinite elements are left out, so their faces reflect all sound. "
                "Give those an absorbing condition, or add a perfectly matched layer.");
    Set &instance = set_of(materials, scope.name, card, {});
    const std::string set_name = fold(card["elset"]);
    const bool has_number = set_name.rfind("eb", 0) == 0;

    std::vector<Label> labels;
    for (const AbaqusDeck::Line &data : card.data)
    {
      line = &data;
      for (const std::string_view field : data.fields())
        labels.push_back(label_in(field, scope));
      if (labels.size() <= type->n_nodes && &data != &card.data.back())
        continue;
      if (labels.size() <= type->n_nodes || (labels.size() > type->n_nodes + 1 && !type->is_beam))
        throw InputError("an element of the type " + quote(card["type"]) + " has " +
                         count_of(type->n_nodes, "node") + ", but this one has " +
                         std::to_string(labels.size() - 1) + ". Correct the type.");
      spend(labels.size());
      labels.resize(type->n_nodes + 1);
      if (!elements
               .try_emplace(labels.front(),
                            mesh.add_element(type->dimension, {labels.begin() + 1, labels.end()}))
               .second)
        throw InputError("another element has this label. Give each its own.");
      set.members.emplace_back(labels.front(), "");
      instance.members.emplace_back(labels.front(), "");
      if (has_number)
        region_numbers[labels.front()] = number_in(set_name);
      labels.clear();
    }
  }

  /// Add what @p field stands for: a label or one of the @p sets, either perhaps after an instance.
  void add_members(std::string_view field, const Scope &scope, const Sets &sets, Set &set,
                   const std::string &face = "")
  {
    const std::size_t dot = field.rfind('.');
    const auto instance =
        dot == std::string_view::npos ? scopes.end() : scopes.find(fold(field.substr(0, dot)));
    auto named = sets.find(fold(scope.qualified(field)));
    if (parse_number(field) && named == sets.end())
      set.members.emplace_back(label_in(field, scope), face);
    else if (named == sets.end() && instance != scopes.end() && parse_number(field.substr(dot + 1)))
      set.members.emplace_back(label_in(field.substr(dot + 1), instance->second), face);
    else if (named == sets.end())
      throw InputError("the set " + quote(field) +
                       " is not defined before this line. Move it up, or correct the name.");
    else
    {
      spend(named->second.members.size());
      for (const auto &member : std::vector(named->second.members))
        set.members.emplace_back(member.first, face);
    }
  }

  /// That of the parameter `instance`, if there is one.
  const Scope &scope_of_members(const Card &card, const Scope &scope) const
  {
    if (!card.has("instance"))
      return scope;
    if (scopes.count(fold(card["instance"])) == 0)
      throw InputError("there is no instance " + quote(card["instance"]) + ". Correct the name.");
    return scopes.at(fold(card["instance"]));
  }

  void read_set(const Card &card, const Scope &scope, Sets &sets)
  {
    // meshio writes this as a set, though it lists no elements.
    if (card["elset"] == "gmsh:bounding_entities")
      return;
    Set &set = set_of(sets, card[card.keyword], card, scope);
    if (card.keyword == "nset" && card.has("elset"))
      return mesh.note("The mesh file's node sets that are made from elements are left empty.");
    const Scope &owner = scope_of_members(card, scope);
    for (const AbaqusDeck::Line &data : card.data)
    {
      line = &data;
      std::vector<std::string_view> fields = data.fields();
      fields.erase(std::remove(fields.begin(), fields.end(), ""), fields.end());
      if (!card.has("generate"))
        for (const std::string_view field : fields)
          add_members(field, owner, sets, set);
      else
        add_range(fields, owner, set);
    }
  }

  void add_range(const std::vector<std::string_view> &fields, const Scope &scope, Set &set)
  {
    const Label step = fields.size() == 3 ? to_integer(fields[2]) : 1;
    if (fields.size() < 2 || fields.size() > 3 || step < 1)
      throw InputError("a range needs a first label, a last one and a positive step. Correct it.");
    const Label first = label_in(fields[0], scope);
    const Label last = label_in(fields[1], scope);
    spend(std::max<Label>(last - first, 0) / step);
    for (Label label = first; label <= last; label += step)
      set.members.emplace_back(label, "");
  }

  void read_surface(const Card &card, const Scope &scope)
  {
    const std::string type = card.has("type") ? fold(card["type"]) : "element";
    if (card.has("combine") || card.has("crop") || (type != "element" && type != "node"))
      return mesh.note("The mesh file's surface " + quote(card["name"]) +
                       " is left out, since it is no list of faces or nodes.");
    Set &set = set_of(type == "node" ? node_sets : surfaces, card["name"], card, scope);
    for (const AbaqusDeck::Line &data : card.data)
    {
      line = &data;
      const std::vector<std::string_view> fields = data.fields();
      // An assembly may name an element without its instance, if there is only one.
      const bool is_of_only_instance =
          scope.name.empty() && scopes.size() == 1 &&
          elements.count(to_label_or_none(fields.front())) == 0 &&
          (parse_number(fields.front()) ||
           element_sets.count(fold(scopes.begin()->second.qualified(fields.front()))) > 0);
      add_members(fields.front(), is_of_only_instance ? scopes.begin()->second : scope,
                  type == "node" ? node_sets : element_sets, set,
                  type == "element" && fields.size() > 1 ? fold(fields[1]) : "");
    }
    if (type == "element")
      set.number = number_in(card["name"]);
  }

  static Label to_label_or_none(std::string_view field)
  {
    return parse_number(field) ? to_integer(field) : -1;
  }

  void read_section(const Card &card, const Scope &scope)
  {
    const std::string name = card["material"];
    Set &material = set_of(materials, name, card, {});
    const std::size_t first = material.members.size();
    add_members(card["elset"], scope, element_sets, material);
    const std::size_t dash = std::min(name.find('-'), name.size());
    const int number =
        number_in(name.substr(dash, name.find_first_not_of("0123456789", dash + 1) - dash));
    for (std::size_t k = first; k < material.members.size() && card.keyword == "solidsection"; ++k)
      region_numbers[material.members[k].first] = number;
  }

  void read_shell_section(const Card &card, const Scope &scope)
  {
    auto &[set, thickness] = shell_sections.emplace_back();
    add_members(card["elset"], scope, element_sets, set);
    if (card.keyword == "membranesection" || card.has("membraneonly") || card.has("bendingonly"))
      thickness.flaw = "only a part of the stiffness of a shell";
    else if (!card.has("material") || card.has("composite"))
      thickness.flaw = "layers, or a stiffness of its own";
    else if (card.has("offset") && parse_number(card["offset"]) != 0.0)
      thickness.flaw = "an offset";
    else if (card.has("nodalthickness") || card.has("shellthickness") || card.has("density"))
      thickness.flaw = "a thickness that varies, or a further mass";
    else if (!card.data.empty())
      thickness.value = parse_number(card.data.front().fields().front()).value_or(0);
  }

  AbaqusDeck deck;
  std::size_t budget;
  const AbaqusDeck::Line *line = nullptr;
  Collector mesh{abaqus_node_orders()};

  /// By their names in lower case.
  std::map<std::string, Scope> scopes;
};
} // namespace

ElementMesh read_abaqus(const MeshSource &source)
{
  return AbaqusReader(source).read();
}
} // namespace infgmres
