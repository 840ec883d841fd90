#include "mesh/conditions.h"

#include "base/text.h"
#include "formula/node.h"
#include "formula/vocabulary.h"

#include <algorithm>
#include <tuple>

namespace infgmres
{
namespace
{
bool has_comparison(const Formula &formula)
{
  const internal::Node &node = internal::Node::of(formula);
  return (node.operation == internal::Operation::call &&
          mentions(node.function->name, "< > <= >= == !=")) ||
         std::any_of(node.arguments.begin(), node.arguments.end(), has_comparison);
}

/// Other keys must be able to list it, and a mesh file to hold it.
void check_name_of_part(const Setting &name)
{
  constexpr std::size_t longest = 100;
  const std::string &text = name.text();
  if (text.empty())
    name.fail("a condition has no name. Write it as 'inlet: x < 1e-6'.");
  if (name.is("all"))
    name.fail("'all' already stands for every part. Choose another name.");
  if (parse_number(text))
    name.fail(quote(text) + " is a number, and the parts have numbers already. Choose a word.");
  if (text.find_first_of(",'\"") != std::string::npos)
    name.fail("the name " + quote(text) + " has a comma or quotes. Give one name, without them.");
  if (text.size() > longest)
    name.fail("the name " + quote(text) + " has over " + count_of(longest, "character") +
              ". Shorten it.");
}
} // namespace

Condition::Condition(const Setting &item, const FormulaReader &formulas, unsigned int dimension)
{
  std::tie(name, text) = item.split_once(':', "'name: condition', such as 'inlet: x < 1e-6'");
  check_name_of_part(name);
  formula = formulas.formula(text, dimension);
  text.blame([&] { refuse_parameters(formula, "here, since one mesh serves the whole sweep"); });
  if (formula.depends_on_mu())
    text.fail(quote(text.text()) +
              " depends on mu, but one mesh serves the whole sweep. Use only the coordinates.");
  if (internal::Node::of(formula).has_normal)
    text.fail(quote(text.text()) + " depends on the normal. Use only the coordinates.");
  if (!has_comparison(formula))
    text.fail(quote(text.text()) +
              " has no comparison. Write a condition, such as 'abs(x - 2) < 1e-6'.");
}
} // namespace infgmres
