#include "formula/parser.h"

#include "base/text.h"
#include "formula/node.h"
#include "formula/vocabulary.h"

#include <infgmres/base/errors.h>

#include <boost/spirit/home/x3.hpp>

#include <algorithm>

namespace infgmres
{
namespace
{
namespace x3 = boost::spirit::x3;
using internal::Operation;
using Iterator = std::string::const_iterator;
using Token = boost::iterator_range<Iterator>;

/// A stack machine that builds the tree as the grammar recognizes its parts.
class Builder
{
public:
  Builder(const std::string &text, const Definitions &definitions, std::size_t first_column,
          const TableLookup &tables)
      : text(text), definitions(definitions), tables(tables), first_column(first_column)
  {
  }

  std::string where(Iterator position) const
  {
    return " at column " + std::to_string(first_column + (position - text.begin()));
  }

  void push_number(Token token)
  {
    const std::optional<double> value = parse_number(spelling(token));
    if (!value)
      throw InputError("the number " + quote(spelling(token)) + where(token.begin()) +
                       " is outside the range of double precision.");
    stack.emplace_back(*value);
  }

  void push_name(Token token)
  {
    stack.push_back(internal::look_up_name(spelling(token), definitions, where(token.begin())));
  }

  void push_table(Token token)
  {
    if (!tables)
      throw InputError("no table can be read" + where(token.begin()) + ". Write a formula.");
    stack.push_back(tables(spelling(token)));
  }

  void apply(Operation operation)
  {
    const std::size_t n_operands = operation == Operation::negate ? 1 : 2;
    stack.push_back(internal::make(operation, pop_from(stack.size() - n_operands)));
  }

  /// Note a function or comparison, of which @p n_parsed arguments are already on the stack.
  void open_call(Token token, std::size_t n_parsed)
  {
    static const std::map<std::string, std::string> synonyms{{"&", "&&"}, {"|", "||"}, {"?", "if"}};
    const auto synonym = synonyms.find(spelling(token));
    calls.push_back({synonym == synonyms.end() ? spelling(token) : synonym->second, token.begin(),
                     stack.size() - n_parsed});
  }

  void close_call()
  {
    const Call &call = calls.back();
    stack.push_back(
        internal::apply_function(call.name, pop_from(call.first_argument), where(call.position)));
    calls.pop_back();
  }

  void nest(int change)
  {
    constexpr int deepest = 400; // Each pair of parentheses takes two levels.
    nesting += change;
    if (nesting > deepest)
      throw InputError("the formula is nested more than " + std::to_string(deepest / 2) +
                       " levels deep. Simplify it.");
  }

  const Formula &result() const { return stack.back(); }

private:
  struct Call
  {
    std::string name;
    Iterator position;
    std::size_t first_argument;
  };

  static std::string spelling(Token token) { return {token.begin(), token.end()}; }

  std::vector<Formula> pop_from(std::size_t first)
  {
    std::vector<Formula> top(stack.begin() + static_cast<std::ptrdiff_t>(first), stack.end());
    stack.resize(first);
    return top;
  }

  const std::string &text;
  const Definitions &definitions;
  const TableLookup &tables;
  std::size_t first_column;
  std::vector<Formula> stack;
  std::vector<Call> calls;
  int nesting = 0;
};

namespace grammar
{
template <typename Context>
Builder &builder(const Context &context)
{
  return x3::get<Builder>(context);
}

const auto push_number = [](const auto &c) { builder(c).push_number(x3::_attr(c)); };
const auto push_name = [](const auto &c) { builder(c).push_name(x3::_attr(c)); };
const auto push_table = [](const auto &c) { builder(c).push_table(x3::_attr(c)); };
const auto open_call = [](const auto &c) { builder(c).open_call(x3::_attr(c), 0); };
const auto open_infix = [](const auto &c) { builder(c).open_call(x3::_attr(c), 1); };
const auto close_call = [](const auto &c) { builder(c).close_call(); };
const auto descend = x3::eps[([](const auto &c) { builder(c).nest(+1); })];
const auto ascend = x3::eps[([](const auto &c) { builder(c).nest(-1); })];

auto apply(Operation operation)
{
  return [operation](const auto &c) { builder(c).apply(operation); };
}

/// Comparisons and logical operators, which associate to the left.
template <typename Symbol, typename Operand>
auto chain(const Symbol &symbol, const Operand &operand)
{
  return operand >> *(x3::raw[symbol][open_infix] > operand)[close_call];
}

// The names of the rules complete the message "expected ...".
constexpr const char *an_operand = "a number, a name or '('";
const x3::rule<class Expression> expression = an_operand;
const x3::rule<class Disjunction> disjunction = an_operand;
const x3::rule<class Conjunction> conjunction = an_operand;
const x3::rule<class Comparison> comparison = an_operand;
const x3::rule<class Sum> sum = an_operand;
const x3::rule<class Product> product = an_operand;
const x3::rule<class Signed> signed_power = an_operand;
const x3::rule<class Primary> primary = an_operand;

using x3::lit;
using x3::standard::char_;
const auto digit = char_("0-9");
const auto number = x3::raw[x3::lexeme[((+digit >> -('.' >> *digit)) | ('.' >> +digit)) >>
                                       -(char_("eEdD") >> -char_("+-") >> +digit)]];
const auto name = x3::raw[x3::lexeme[char_("a-zA-Z_") >> *char_("a-zA-Z_0-9")]];
const auto table = (lit("table") >> '(' >> &lit('"')) >
                   x3::lexeme['"' > x3::raw[*(char_ - '"')][push_table] > '"'] > ')';
const auto call = (&(name >> '(') >> name[open_call]) > '(' > expression > *(',' > expression) >
                  ')';

const auto expression_def =
    descend >> disjunction >>
    -(x3::raw[lit('?')][open_infix] > expression > ':' > expression)[close_call] >> ascend;
const auto disjunction_def = chain(lit("||") | '|', conjunction);
const auto conjunction_def = chain(lit("&&") | '&', comparison);
const auto comparison_def = chain(lit("<=") | ">=" | "==" | "!=" | '<' | '>', sum);
const auto sum_def = product >> *(('+' > product)[apply(Operation::add)] |
                                  ('-' > product)[apply(Operation::subtract)]);
const auto product_def = signed_power >> *(('*' > signed_power)[apply(Operation::multiply)] |
                                           ('/' > signed_power)[apply(Operation::divide)]);
const auto signed_power_def = descend >>
                              (('-' > signed_power)[apply(Operation::negate)] |
                               ('+' > signed_power) |
                               (primary >> -('^' > signed_power)[apply(Operation::power)])) >>
                              ascend;
const auto primary_def =
    number[push_number] | table | call[close_call] | name[push_name] | ('(' > expression > ')');

BOOST_SPIRIT_DEFINE(expression, disjunction, conjunction, comparison, sum, product, signed_power,
                    primary)
} // namespace grammar

[[noreturn]] void refuse(const std::string &text, const Builder &builder, Iterator position,
                         const std::string &expected)
{
  position = std::find_if(position, text.end(), [](char c) { return c != ' ' && c != '\t'; });
  const std::string rest(position, text.end());
  std::string hint;
  if (!rest.empty() && rest[0] == '*')
    hint = " A power is written with '^'.";
  else if (!rest.empty() && rest[0] == 'j' &&
           (rest.size() == 1 || std::isalnum(static_cast<unsigned char>(rest[1])) == 0))
    hint = " An imaginary number is written as 2*i.";
  else if (!rest.empty() && (std::isalnum(static_cast<unsigned char>(rest[0])) || rest[0] == '('))
    hint = " A product is written with '*'.";
  throw InputError("expected " + expected + builder.where(position) + ", but " +
                   (rest.empty() ? "the formula ends." : "found " + quote(rest) + "." + hint));
}
} // namespace

Formula parse_formula(const std::string &text, const Definitions &definitions,
                      std::size_t first_column, const TableLookup &tables)
{
  const std::string plain = with_plain_signs(text);
  Builder builder(plain, definitions, first_column, tables);
  auto position = plain.begin();
  try
  {
    if (!x3::phrase_parse(position, plain.end(), x3::with<Builder>(builder)[grammar::expression],
                          x3::standard::char_(" \t\r\n")))
      refuse(plain, builder, position, grammar::an_operand);
  }
  catch (const x3::expectation_failure<Iterator> &failure)
  {
    refuse(plain, builder, failure.where(), failure.which());
  }
  if (position != plain.end())
    refuse(plain, builder, position, "an operator");
  return builder.result();
}
} // namespace infgmres
