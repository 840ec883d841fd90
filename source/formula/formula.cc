#include <infgmres/formula/formula.h>

#include "base/text.h"
#include "formula/node.h"
#include "formula/parser.h"
#include "formula/vocabulary.h"

#include <algorithm>
#include <cctype>

namespace infgmres
{
using internal::is_number;
using internal::make;
using internal::Node;
using internal::Operation;

namespace
{
/// How tightly the outermost operation of a piece of text binds.
enum class Binding
{
  sum,
  product,
  power,
  atom
};

struct Text
{
  std::string text;
  Binding binding;
};

Text print(const Formula &formula);

/// The text of @p formula, in parentheses if it binds less tightly than @p needed.
std::string operand(const Formula &formula, Binding needed)
{
  const Text printed = print(formula);
  return printed.binding < needed ? "(" + printed.text + ")" : printed.text;
}

Text print_number(Complex z)
{
  const std::string real = exact_text(z.real() + 0.0);
  if (z.imag() == 0)
    return {real, z.real() < 0 ? Binding::sum : Binding::atom};
  if (z == Complex(0, 1))
    return {"i", Binding::atom};
  return {real + (z.imag() < 0 ? " - " : " + ") + exact_text(std::abs(z.imag())) + "*i",
          Binding::sum};
}

Text print_call(const std::string &name, const std::vector<Formula> &arguments)
{
  if (std::isalpha(name[0]) == 0)
    return {"(" + operand(arguments[0], Binding::sum) + " " + name + " " +
                operand(arguments[1], Binding::sum) + ")",
            Binding::atom};
  std::vector<std::string> texts;
  texts.reserve(arguments.size());
  for (const Formula &argument : arguments)
    texts.push_back(operand(argument, Binding::sum));
  return {name + "(" + join(texts) + ")", Binding::atom};
}

Text print(const Formula &formula)
{
  const Node &node = Node::of(formula);
  const auto infix = [&](Binding left, const char *symbol, Binding right, Binding result)
  {
    return Text{operand(node.arguments[0], left) + symbol + operand(node.arguments[1], right),
                result};
  };
  switch (node.operation)
  {
    case Operation::number:
      return print_number(node.number);
    case Operation::pi:
      return {"pi", Binding::atom};
    case Operation::mu:
      return {"mu", Binding::atom};
    case Operation::parameter:
      return {node.name, Binding::atom};
    case Operation::coordinate:
      return {{"xyz"[node.axis]}, Binding::atom};
    case Operation::normal:
      return {{'n', "xyz"[node.axis]}, Binding::atom};
    case Operation::negate:
      return {"-" + operand(node.arguments[0], Binding::product), Binding::sum};
    case Operation::add:
      return infix(Binding::sum, " + ", Binding::product, Binding::sum);
    case Operation::subtract:
      return infix(Binding::sum, " - ", Binding::product, Binding::sum);
    case Operation::multiply:
      return infix(Binding::product, "*", Binding::product, Binding::product);
    case Operation::divide:
      return infix(Binding::product, "/", Binding::power, Binding::product);
    case Operation::power:
      return infix(Binding::atom, "^", Binding::atom, Binding::power);
    case Operation::choose:
      return print_call("if", node.arguments);
    case Operation::call:
      break;
  }
  return print_call(std::string(node.function->name), node.arguments);
}

std::optional<unsigned int> degree(const Formula &formula)
{
  const Node &node = Node::of(formula);
  if (!node.has_mu)
    return 0;
  std::vector<double> degrees;
  for (const Formula &argument : node.arguments)
    if (const std::optional<unsigned int> found = degree(argument))
      degrees.push_back(*found);
    else
      return std::nullopt;

  const auto capped = [](double value) { return static_cast<unsigned int>(std::min(value, 1e6)); };
  switch (node.operation)
  {
    case Operation::mu:
      return 1;
    case Operation::multiply:
      return capped(degrees[0] + degrees[1]);
    case Operation::divide:
      return degrees[1] == 0 ? std::optional(capped(degrees[0])) : std::nullopt;
    case Operation::power:
    {
      const int exponent = internal::whole_exponent(node).value_or(-1);
      return exponent >= 0 ? std::optional(capped(degrees[0] * exponent)) : std::nullopt;
    }
    case Operation::call:
      return std::nullopt;
    default:
      return capped(*std::max_element(degrees.begin(), degrees.end()));
  }
}
} // namespace

Formula::Formula(double value) : Formula(Complex(value)) {}

Formula::Formula(Complex value)
{
  auto node = std::make_shared<Node>();
  node->number = value;
  root = std::move(node);
}

Formula::Formula(const std::string &text) : Formula(parse_formula(text, {})) {}

Formula::Formula(const std::string &text, const std::vector<std::string> &parameters)
{
  Definitions names;
  for (const std::string &name : parameters)
    names.emplace(name, parameter_called(name));
  *this = parse_formula(text, names);
}

bool Formula::depends_on_mu() const
{
  return root->depends_on_mu;
}

unsigned int Formula::space_dimension() const
{
  return root->space_dimension;
}

std::optional<unsigned int> Formula::polynomial_degree() const
{
  return degree(*this);
}

std::string Formula::to_string() const
{
  return print(*this).text;
}

Formula operator-(const Formula &a)
{
  return a.root->operation == Operation::negate ? a.root->arguments[0]
                                                : make(Operation::negate, {a});
}

Formula operator+(const Formula &a, const Formula &b)
{
  if (is_number(a, 0))
    return b;
  return is_number(b, 0) ? a : make(Operation::add, {a, b});
}

Formula operator-(const Formula &a, const Formula &b)
{
  return is_number(b, 0) ? a : make(Operation::subtract, {a, b});
}

Formula operator*(const Formula &a, const Formula &b)
{
  if (is_number(a, 1))
    return b;
  return is_number(b, 1) ? a : make(Operation::multiply, {a, b});
}

Formula operator/(const Formula &a, const Formula &b)
{
  return is_number(b, 1) ? a : make(Operation::divide, {a, b});
}
} // namespace infgmres
