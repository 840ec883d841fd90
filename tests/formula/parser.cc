#include "formula/parser.h"
#include "support/checks.h"
#include <infgmres/formula/formula_reader.h>

namespace infgmres::test
{
namespace
{
Complex value_of(const std::string &text)
{
  return Formula(text)({0.25, 2, 3}, 0.5);
}

std::string fault_in(const std::string &text)
{
  return message_of<InputError>([&] { return parse_formula(text, {{"k", Formula(1)}}); });
}
} // namespace

TEST(Parser, FollowsTheUsualPrecedence)
{
  const std::vector<std::pair<std::string, double>> cases{{"1 + 2*3", 7},
                                                          {"-y^2", -4},
                                                          {"2^3^2", 512},
                                                          {"2^-1", 0.5},
                                                          {"8/4/2", 1},
                                                          {"1 - 2 - 3", -4},
                                                          {"2*-3", -6},
                                                          {"--1 + +1", 2},
                                                          {"(-y)^2", 4},
                                                          {"1 < 2 == 1", 1},
                                                          {"0 && 0 || 1", 1},
                                                          {"1 | 0 & 0", 1},
                                                          {"x > 1 ? 1 : y > 1 ? 2 : 3", 2},
                                                          {"1.5e1 + .5 + 2. + 1D1", 27.5},
                                                          {"x + y*z - mu", 5.75}};
  for (const auto &[text, expected] : cases)
    EXPECT_EQ(value_of(text), Complex(expected)) << text;
}

TEST(Parser, KnowsTheFunctionsOfMuparser)
{
  const std::vector<std::pair<std::string, double>> cases{
      {"min(3, x, 1)", 0.25},  {"max(x, y)", 2},        {"sum(1, 2, 3)", 6},
      {"avg(1, 2)", 1.5},      {"log2(8)", 3},          {"log10(1e3)", 3},
      {"ln(_e)", 1},           {"pow(y, z)", 8},        {"sign(-x)", -1},
      {"rint(2.6)", 3},        {"floor(-x)", -1},       {"ceil(x)", 1},
      {"abs(3 + 4*i)", 5},     {"sinc(0)", 1},          {"atan2(1, -1)/pi", 0.75},
      {"cot(pi*x)", 1},        {"sec(0)*csc(pi/2)", 1}, {"erf(x) + erfc(x)", 1},
      {"if(x < 1, 4, 1/0)", 4}};
  for (const auto &[text, expected] : cases)
    EXPECT_TRUE(is_close(value_of(text), expected)) << text;
}

TEST(Parser, TakesThePrincipalBranchWhateverTheSignOfZero)
{
  for (const char *text : {"sqrt(-1)", "sqrt(0 - 1)", "(-1)^0.5", "sqrt(-2*mu)", "sqrt(1/-1)",
                           "log(-1)/pi", "sqrt(i*i)"})
  {
    EXPECT_TRUE(is_close(value_of(text), {0, 1})) << text;
    EXPECT_TRUE(is_close(Complex(Formula(text).taylor_coefficients(0.5, 1, 2)->front()), {0, 1}))
        << text;
  }
}

TEST(Parser, GivesTheColumnAndTheRemedyOfAFault)
{
  EXPECT_EQ(fault_in("mu*(1 + kk)"), "unknown name 'kk' at column 9. Did you mean 'k'?");
  EXPECT_EQ(fault_in("sine(x)"), "unknown function 'sine' at column 1. Did you mean 'sin'?");
  EXPECT_EQ(fault_in("(1 + x"), "expected ')' at column 7, but the formula ends.");
  EXPECT_EQ(fault_in("1 +"), "expected a number, a name or '(' at column 4, but the formula ends.");
  EXPECT_EQ(fault_in(""), "expected a number, a name or '(' at column 1, but the formula ends.");
  EXPECT_TRUE(
      contains(fault_in("2mu"), "column 2, but found 'mu'. A product is written with '*'."));
  EXPECT_TRUE(contains(fault_in("x**2"), "A power is written with '^'."));
  EXPECT_TRUE(contains(fault_in("atan2(x)"), "takes 2 arguments, not 1"));
  EXPECT_TRUE(contains(fault_in("sin x"), "needs its argument in parentheses"));
  EXPECT_TRUE(contains(fault_in("1e999"), "outside the range"));
  EXPECT_TRUE(contains(fault_in("2*π"), "column 3"));
}

TEST(Parser, RefusesNonAnalyticFunctionsOfMuByName)
{
  EXPECT_TRUE(contains(fault_in("1 + abs(mu)"), "'abs' at column 5 is applied to mu"));
  EXPECT_TRUE(contains(fault_in("min(1, x, mu)"), "'min' at column 1 is applied to mu"));
  EXPECT_TRUE(contains(fault_in("if(mu, 1, 2)"), "'if' at column 1 is applied to mu"));
  EXPECT_TRUE(contains(fault_in("x*(mu < 1)"), "'<' at column 7 is applied to mu"));
  EXPECT_EQ(value_of("if(x < 1, mu, 2)"), 0.5);
}

TEST(Parser, RefusesFormulasThatWouldExhaustTheStackOrMemory)
{
  EXPECT_TRUE(contains(fault_in(std::string(100000, '(')), "nested"));
  EXPECT_TRUE(contains(fault_in(std::string(100000, '-') + "1"), "nested"));

  std::string doubling = "a0 = x";
  for (int k = 1; k < 60; ++k)
    doubling +=
        "; a" + std::to_string(k) + " = a" + std::to_string(k - 1) + " + a" + std::to_string(k - 1);
  EXPECT_TRUE(contains(
      message_of<InputError>([&] { return FormulaReader(Setting("Definitions", doubling)); }),
      "too long"));
}

TEST(Parser, FindsTheDegreeOfAPolynomial)
{
  EXPECT_EQ(Formula("mu*(1 + mu*sin(2))^2/3").polynomial_degree(), 3U);
  EXPECT_EQ(Formula("exp(2)").polynomial_degree(), 0U);
  for (const char *text : {"1/mu", "mu^0.5", "mu^-1", "2^mu", "sin(mu)"})
    EXPECT_FALSE(Formula(text).polynomial_degree()) << text;
}

TEST(Definitions, MayUseEarlierOnesAndAreChecked)
{
  const FormulaReader reader(Setting("Definitions", "a = 2*pi; b = a/pi + 1;"));
  EXPECT_EQ(reader.integer(Setting("Count", "b^2"), 0, 10), 9U);

  const auto fault = [](const std::string &text)
  {
    return message_of<InputError>(
        [&] { return FormulaReader(Setting("Definitions", text, "a.prm:3")); });
  };
  EXPECT_TRUE(
      contains(fault("a = 1; b = 2*c"), "a.prm:3: Definitions: unknown name 'c' at column 14"));
  EXPECT_TRUE(contains(fault("mu = 1"), "already has a meaning"));
  EXPECT_TRUE(contains(fault("a = 1; a = 2"), "defined twice"));
  EXPECT_TRUE(contains(fault("2a = 1"), "is not a name"));
}
} // namespace infgmres::test
