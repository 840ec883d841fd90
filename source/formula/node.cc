#include "formula/node.h"

#include <infgmres/base/errors.h>

#include <algorithm>

namespace infgmres::internal
{
Formula Node::finish(Node node)
{
  constexpr std::size_t largest_size = 100000;
  constexpr unsigned int largest_depth = 2000;

  node.depends_on_mu = node.operation == Operation::mu;
  node.has_normal = node.operation == Operation::normal;
  node.space_dimension =
      node.operation == Operation::coordinate || node.has_normal ? node.axis + 1 : 0;
  for (const Formula &argument : node.arguments)
  {
    const Node &child = of(argument);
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
} // namespace infgmres::internal
