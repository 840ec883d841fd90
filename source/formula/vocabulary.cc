#include "formula/vocabulary.h"

#include "base/text.h"
#include "formula/node.h"

#include <infgmres/base/errors.h>

#include <algorithm>
#include <cctype>
#include <numeric>
#include <set>

namespace infgmres
{
namespace internal
{
namespace
{
using Arguments = std::vector<Formula>;

const Definitions &built_in_names()
{
  static const Definitions names{{"mu", make(Operation::mu)},
                                 {"x", make_coordinate(0)},
                                 {"y", make_coordinate(1)},
                                 {"z", make_coordinate(2)},
                                 {"i", Formula(Complex(0, 1))},
                                 {"pi", make(Operation::pi)},
                                 {"Pi", make(Operation::pi)},
                                 {"_pi", make(Operation::pi)},
                                 {"_e", make_call("exp", {1})},
                                 {"nx", make_coordinate(0, Operation::normal)},
                                 {"ny", make_coordinate(1, Operation::normal)},
                                 {"nz", make_coordinate(2, Operation::normal)}};
  return names;
}

/// A function that is written in terms of others. No number of arguments means any.
struct Shorthand
{
  std::optional<unsigned int> n_arguments;
  Formula (*expand)(const Arguments &);
};

Formula fold_with(std::string_view function, const Arguments &arguments)
{
  return std::accumulate(arguments.begin() + 1, arguments.end(), arguments.front(),
                         [&](const Formula &a, const Formula &b) {
                           return make_call(function, {a, b});
                         });
}

Formula sum(const Arguments &arguments)
{
  return std::accumulate(arguments.begin(), arguments.end(), Formula(0));
}

const std::map<std::string, Shorthand> &shorthands()
{
  using A = const Arguments &;
  static const std::map<std::string, Shorthand> all{
      {"if", {3, [](A a) { return make(Operation::choose, a); }}},
      {"pow", {2, [](A a) { return make(Operation::power, a); }}},
      {"ln", {1, [](A a) { return make_call("log", a); }}},
      {"log2", {1, [](A a) { return make_call("log", a) / make_call("log", {2}); }}},
      {"log10", {1, [](A a) { return make_call("log", a) / make_call("log", {10}); }}},
      {"cot", {1, [](A a) { return make_call("cos", a) / make_call("sin", a); }}},
      {"sec", {1, [](A a) { return 1 / make_call("cos", a); }}},
      {"csc", {1, [](A a) { return 1 / make_call("sin", a); }}},
      {"min", {{}, [](A a) { return fold_with("min", a); }}},
      {"max", {{}, [](A a) { return fold_with("max", a); }}},
      {"sum", {{}, sum}},
      {"avg", {{}, [](A a) { return sum(a) / static_cast<double>(a.size()); }}}};
  return all;
}

std::vector<std::string> function_names()
{
  std::vector<std::string> names;
  for (const Function &function : all_functions())
    if (std::isalpha(function.name[0]) != 0)
      names.emplace_back(function.name);
  for (const auto &[name, shorthand] : shorthands())
    names.push_back(name);
  return names;
}

bool is_function(const std::string &name)
{
  return find_function(name) != nullptr || shorthands().count(name) > 0;
}

std::string or_else(const std::string &suggestion, const std::string &remedy)
{
  return suggestion.empty() ? remedy : suggestion;
}
} // namespace

Formula look_up_name(const std::string &name, const Definitions &definitions,
                     const std::string &where)
{
  std::vector<std::string> known;
  for (const Definitions *names : {&definitions, &built_in_names()})
    if (const auto found = names->find(name); found != names->end())
      return found->second;
  for (const Definitions *names : {&definitions, &built_in_names()})
    for (const auto &[other, formula] : *names)
      known.push_back(other);

  if (is_function(name))
    throw InputError("the function " + quote(name) + where + " needs its argument in parentheses.");
  throw InputError("unknown name " + quote(name) + where + ". " +
                   or_else(suggest(name, known), "Define it first, in 'Definitions'."));
}

Formula apply_function(const std::string &name, const Arguments &arguments,
                       const std::string &where)
{
  if (name == "table")
    throw InputError("'table'" + where +
                     " takes a file name in double quotes: table(\"wall.csv\").");
  if (!is_function(name))
    throw InputError(
        "unknown function " + quote(name) + where + ". " +
        or_else(suggest(name, function_names()),
                "For a product, write '*'. The manual's page on formulas lists the functions."));

  const Function *function = find_function(name);
  const auto shorthand = shorthands().find(name);
  const bool is_shorthand = shorthand != shorthands().end();
  const std::size_t expected = is_shorthand
                                   ? shorthand->second.n_arguments.value_or(arguments.size())
                                   : function->n_arguments;
  if (arguments.size() != expected)
    throw InputError(quote(name) + where + " takes " + count_of(expected, "argument") + ", not " +
                     std::to_string(arguments.size()) + ".");

  const bool is_analytic = function == nullptr || function->is_analytic;
  for (std::size_t k = 0; k < arguments.size(); ++k)
    if (!is_analytic ||
        (k == 0 && (name == "if" || (function != nullptr && function->is_bessel()))))
      refuse_parameters(arguments[k],
                        "under " + quote(name) + where + ", which is not analytic in it");
  const auto has_mu = [](const Formula &argument) { return argument.depends_on_mu(); };
  if ((name == "if" && has_mu(arguments[0])) ||
      (!is_analytic && std::any_of(arguments.begin(), arguments.end(), has_mu)))
    throw InputError(quote(name) + where +
                     " is applied to mu, but is not analytic. Infinite GMRES needs Taylor series "
                     "in mu: run one sweep for each smooth piece.");

  if (function != nullptr && function->is_bessel() && has_mu(arguments[0]))
    throw InputError("the order of " + quote(name) + where +
                     " depends on mu. Write the order first, and then the argument.");

  return is_shorthand ? shorthand->second.expand(arguments) : make_call(name, arguments);
}
} // namespace internal

bool is_identifier(const std::string &text)
{
  return !text.empty() && std::isdigit(static_cast<unsigned char>(text[0])) == 0 &&
         std::all_of(text.begin(), text.end(),
                     [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
}

namespace
{
void refuse_built_in(const std::string &name)
{
  if (internal::is_function(name) || internal::built_in_names().count(name) > 0)
    throw InputError(quote(name) + " already has a meaning in formulas. Choose another name.");
}
} // namespace

void check_name(const std::string &name)
{
  // Parameter files that define these as names of their own have to keep working.
  static const std::set<std::string> free{"nx",      "ny",      "nz",     "besselj",
                                          "bessely", "hankel1", "hankel2"};
  if (!is_identifier(name))
    throw InputError(quote(name) + " is not a name. Use letters, digits and '_'.");
  if (free.count(name) == 0)
    refuse_built_in(name);
}

Formula parameter_called(const std::string &name)
{
  check_name(name);
  refuse_built_in(name);
  return internal::make_parameter(name);
}

void refuse_parameters(const Formula &formula, const std::string &place)
{
  for (const std::string &name : internal::parameters_in(formula))
    throw InputError("the parameter " + quote(name) + " cannot be swept " + place +
                     ". Run once for each of its values, with --define \"" + name + "=VALUE\".");
}
} // namespace infgmres
