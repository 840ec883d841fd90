#include "formula/node.h"

#include <infgmres/base/errors.h>

#include <algorithm>

namespace infgmres::internal
{
Formula Node::finish(Node node)
{
  constexpr std::size_t largest_size = 100000;
  constexpr unsigned int largest_depth = 2000;

  node.has_mu = node.operation == Operation::mu;
  node.depends_on_mu = node.has_mu || node.operation == Operation::parameter;
  node.has_normal = node.operation == Operation::normal;
  node.space_dimension =
      node.operation == Operation::coordinate || node.has_normal ? node.axis + 1 : 0;
  for (const Formula &argument : node.arguments)
  {
    const Node &child = of(argument);
    node.has_mu = node.has_mu || child.has_mu;
    node.depends_on_mu = node.depends_on_mu || child.depends_on_mu;
    node.has_normal = node.has_normal || child.has_normal;
    node.space_dimension = std::max(node.space_dimension, child.space_dimension);
    node.size += child.size;
    node.depth = std::max(node.depth, child.depth + 1);
  }
  if (node.size > largest_size || node.depth > largest_depth)
    throw InputError("the formula is too long: with its definitions written out, it may have " +
                     std::to_string(largest_size) + " operations, and " +
                     std::to_string(largest_depth) + " in one chain. Simplify it.");

  Formula formula;
  formula.root = std::make_shared<const Node>(std::move(node));
  return formula;
}

Formula make(Operation operation, std::vector<Formula> arguments)
{
  Node node;
  node.operation = operation;
  node.arguments = std::move(arguments);
  return Node::finish(std::move(node));
}

Formula make_coordinate(unsigned int axis, Operation kind)
{
  Node node;
  node.operation = kind;
  node.axis = axis;
  return Node::finish(std::move(node));
}

Formula make_parameter(const std::string &name)
{
  Node node;
  node.operation = Operation::parameter;
  node.name = name;
  return Node::finish(std::move(node));
}

Formula make_call(std::string_view function, std::vector<Formula> arguments)
{
  Node node;
  node.operation = Operation::call;
  node.function = find_function(function);
  node.arguments = std::move(arguments);
  return Node::finish(std::move(node));
}

std::optional<int> whole_exponent(const Node &power)
{
  const Formula &exponent = power.arguments[1];
  return Node::of(exponent).is_constant() ? whole_number(exponent(Position{})) : std::nullopt;
}

bool is_number(const Formula &formula, Complex number)
{
  const Node &node = Node::of(formula);
  return node.operation == Operation::number && node.number == number;
}

std::set<std::string> parameters_in(const Formula &formula)
{
  const Node &node = Node::of(formula);
  std::set<std::string> names;
  if (node.operation == Operation::parameter)
    names.insert(node.name);
  for (const Formula &argument : node.arguments)
    if (argument.depends_on_mu())
      names.merge(parameters_in(argument));
  return names;
}

Formula with_parameters(const Formula &formula, const Combination &combination)
{
  if (!formula.depends_on_mu() || combination.entries().empty())
    return formula;
  Node node = Node::of(formula);
  if (node.operation == Operation::parameter)
    return combination[node.name];
  for (Formula &argument : node.arguments)
    argument = with_parameters(argument, combination);
  node.size = node.depth = 1;
  return Node::finish(std::move(node));
}
} // namespace infgmres::internal
