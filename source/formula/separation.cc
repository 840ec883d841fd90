#include "formula/separation.h"

#include "base/text.h"
#include "formula/node.h"

#include <infgmres/base/errors.h>

#include <map>

namespace infgmres
{
using namespace internal;

namespace
{
/// A product of whole powers, in a form that does not depend on the order of its factors.
class Monomial
{
public:
  Monomial() = default;
  explicit Monomial(const Formula &factor) : factors{{factor.to_string(), {factor, 1}}} {}

  /// Multiply by @p other to the power @p exponent.
  void multiply(const Monomial &other, double exponent)
  {
    for (const auto &[text, power] : other.factors)
    {
      Power &mine = factors.try_emplace(text, Power{power.base, 0}).first->second;
      mine.exponent += exponent * power.exponent;
      if (mine.exponent == 0)
        factors.erase(text);
    }
  }

  Formula formula() const
  {
    Formula above = 1;
    Formula below = 1;
    for (const auto &[text, power] : factors)
    {
      Formula &side = power.exponent > 0 ? above : below;
      const double n = std::abs(power.exponent);
      side = side * (n == 1 ? power.base : make(Operation::power, {power.base, n}));
    }
    return above / below;
  }

  std::string key() const { return formula().to_string(); }

private:
  struct Power
  {
    Formula base;
    double exponent;
  };
  std::map<std::string, Power> factors;
};

struct Product
{
  Formula constant = 1;
  Monomial of_mu;
  Monomial of_position;
};

using Sum = std::vector<Product>;

/// Multiplies one formula out, within limits on the result and on the work.
class Expander
{
public:
  Sum expand(const Formula &formula);

private:
  /// Adds up the products that differ only in their constant.
  struct Collection
  {
    Sum products;
    std::map<std::pair<std::string, std::string>, std::size_t> index;
  };

  void insert(const Product &product, Collection &collection);
  Sum multiply(const Sum &a, const Sum &b);
  Sum add(const Sum &a, const Sum &b);
  Sum raise(const Sum &base, int exponent, const Formula &whole);

  /// The length of all products so far, written out.
  std::size_t work = 0;
};

void Expander::insert(const Product &product, Collection &collection)
{
  constexpr std::size_t most_products = 500;
  constexpr std::size_t most_work = 5000000;
  const auto [place, is_new] = collection.index.try_emplace(
      {product.of_mu.key(), product.of_position.key()}, collection.products.size());
  if (is_new)
    collection.products.push_back(product);
  Formula &constant = collection.products[place->second].constant;
  if (!is_new)
    constant = constant + product.constant;
  // Constants stay formulas, to keep their digits, unless expanding a power has bloated them.
  if (Node::of(constant).size > 100 && is_finite(constant(Complex(0))))
    constant = constant(Complex(0));

  if (collection.products.size() > most_products)
    throw InputError("the formula expands to more than " + std::to_string(most_products) +
                     " products of a function of mu and a function of position. Simplify it.");
  work += place->first.first.size() + place->first.second.size();
  if (work > most_work)
    throw InputError("the formula is too long once it is multiplied out. Simplify it.");
}

/// The same sum, with the products that agree in their @p shared factor merged.
Sum merge(const Sum &products, Monomial Product::*shared, Monomial Product::*other)
{
  std::map<std::string, Sum> groups;
  for (const Product &product : products)
    groups[(product.*shared).key()].push_back(product);
  Sum result;
  for (const auto &[key, group] : groups)
  {
    Product &merged = result.emplace_back(group[0]);
    if (group.size() == 1)
      continue;
    Formula sum = 0;
    for (const Product &product : group)
      sum = sum + product.constant * (product.*other).formula();
    merged.constant = 1;
    merged.*other = Monomial(sum);
  }
  return result;
}

Sum merge(const Sum &products)
{
  return merge(merge(products, &Product::of_mu, &Product::of_position), &Product::of_position,
               &Product::of_mu);
}

Sum Expander::multiply(const Sum &a, const Sum &b)
{
  Collection result;
  for (const Product &left : a)
    for (Product product : b)
    {
      product.constant = left.constant * product.constant;
      product.of_mu.multiply(left.of_mu, 1);
      product.of_position.multiply(left.of_position, 1);
      insert(product, result);
    }
  return result.products;
}

Sum Expander::add(const Sum &a, const Sum &b)
{
  Collection result;
  for (const Sum *part : {&a, &b})
    for (const Product &product : *part)
      insert(product, result);
  return result.products;
}

Sum negate(Sum a)
{
  for (Product &product : a)
    product.constant = -product.constant;
  return a;
}

[[noreturn]] void refuse(const Formula &part)
{
  throw NotSeparable(quote(part.to_string()) + " does not separate.");
}

Sum Expander::raise(const Sum &base, int exponent, const Formula &whole)
{
  if (const Sum merged = merge(base); merged.size() == 1)
  {
    Product result;
    if (!is_number(merged[0].constant, 1))
      result.constant = make(Operation::power, {merged[0].constant, double(exponent)});
    result.of_mu.multiply(merged[0].of_mu, exponent);
    result.of_position.multiply(merged[0].of_position, exponent);
    return {result};
  }
  if (exponent < 0)
    refuse(whole);
  Sum result{Product()};
  for (int i = 0; i < exponent; ++i)
    result = multiply(result, base);
  return result;
}

/// @p branch where @p condition is @p wanted, and zero elsewhere, without evaluating it there.
Sum restrict_to(const Sum &branch, const Formula &condition, bool wanted)
{
  Sum result;
  for (const Product &product : branch)
  {
    const Formula inside = product.of_position.formula();
    const Formula masked =
        make(Operation::choose, {condition, wanted ? inside : 0, wanted ? 0 : inside});
    result.push_back({product.constant, product.of_mu, Monomial(masked)});
  }
  return result;
}

Sum Expander::expand(const Formula &formula)
{
  const Node &node = Node::of(formula);
  const auto argument = [&](int i) { return expand(node.arguments[i]); };
  if (node.is_constant())
    return {{formula, {}, {}}};
  if (node.operation == Operation::negate)
    return negate(argument(0));
  if (node.operation == Operation::multiply)
    return multiply(argument(0), argument(1));
  if (node.operation == Operation::divide)
    return multiply(argument(0), raise(argument(1), -1, formula));
  if (node.operation == Operation::power && whole_exponent(node))
    return raise(argument(0), *whole_exponent(node), formula);

  // A sum in mu alone stays whole: the parts of (exp(mu) - 1)/mu would each have a pole.
  if (node.space_dimension == 0)
    return {{1, Monomial(formula), {}}};
  if (!node.depends_on_mu)
    return {{1, {}, Monomial(formula)}};
  if (node.operation == Operation::add)
    return add(argument(0), argument(1));
  if (node.operation == Operation::subtract)
    return add(argument(0), negate(argument(1)));
  if (node.operation == Operation::choose)
    return add(restrict_to(argument(1), node.arguments[0], true),
               restrict_to(argument(2), node.arguments[0], false));
  refuse(formula);
}
} // namespace

std::vector<NormalTerm> separate_normals(const Formula &formula)
{
  constexpr std::size_t most_terms = 64;
  const Node &node = Node::of(formula);
  if (!node.has_normal)
    return {{1, formula}};
  if (!node.depends_on_mu)
    return {{formula, 1}};

  const auto sum = [&](const Formula &a, const Formula &b)
  {
    std::vector<NormalTerm> terms = separate_normals(a);
    for (const NormalTerm &term : separate_normals(b))
      terms.push_back(term);
    return terms;
  };
  const auto product = [&](const std::vector<NormalTerm> &left, const Formula &b)
  {
    std::vector<NormalTerm> terms;
    for (const NormalTerm &right : separate_normals(b))
      for (const auto &[of_normal, rest] : left)
        terms.push_back({of_normal * right.of_normal, rest * right.rest});
    if (terms.size() > most_terms)
      throw InputError("the formula has more than 64 products with normals once it is multiplied "
                       "out. Simplify it.");
    return terms;
  };
  const std::vector<Formula> &a = node.arguments;
  if (node.operation == Operation::negate)
    return product({{1, -1.0}}, a[0]);
  if (node.operation == Operation::add || node.operation == Operation::subtract)
    return sum(a[0], node.operation == Operation::add ? a[1] : -a[1]);
  if (node.operation == Operation::multiply)
    return product(separate_normals(a[0]), a[1]);
  if (node.operation == Operation::choose)
    return sum(make(Operation::choose, {a[0], 1, 0}) * a[1],
               make(Operation::choose, {a[0], 0, 1}) * a[2]);
  if (const int exponent =
          node.operation == Operation::power ? whole_exponent(node).value_or(0) : 0;
      exponent > 0 && exponent <= static_cast<int>(most_terms))
  {
    std::vector<NormalTerm> terms{{1, 1}};
    for (int k = 0; k < exponent; ++k)
      terms = product(terms, a[0]);
    return terms;
  }
  if (node.operation == Operation::divide)
    if (const std::vector<NormalTerm> below = separate_normals(a[1]); below.size() == 1)
      return product({{1 / below[0].of_normal, 1 / below[0].rest}}, a[0]);
  throw InputError(
      quote(formula.to_string()) +
      " has the normal inside a function of mu. Write the normal in a factor without mu.");
}

Formula at_position(const Formula &formula, const Position &position)
{
  Node node = Node::of(formula);
  if (node.space_dimension == 0)
    return formula;
  if (!node.depends_on_mu)
    return formula(position);
  if (node.operation == Operation::choose)
    return at_position(node.arguments[node.arguments[0](position) != 0.0 ? 1 : 2], position);

  for (Formula &argument : node.arguments)
    argument = at_position(argument, position);
  node.size = node.depth = 1;
  return Node::finish(std::move(node));
}

std::vector<SeparatedTerm> separate(const Formula &formula)
{
  Sum products;
  for (const Product &product : Expander().expand(formula))
    if (product.constant(Complex(0)) != 0.0)
      products.push_back(product);

  std::vector<SeparatedTerm> terms;
  for (const Product &product : merge(products))
    terms.push_back({product.of_mu.formula(), product.constant * product.of_position.formula()});
  return terms;
}
} // namespace infgmres
