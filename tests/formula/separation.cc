#include "formula/separation.h"

#include "support/checks.h"

#include <infgmres/base/errors.h>

#include <random>
#include <set>

namespace infgmres::test
{
namespace
{
std::set<std::string> functions_in(const std::string &text)
{
  std::set<std::string> functions;
  for (const SeparatedTerm &term : separate(Formula(text)))
    functions.insert(term.of_mu.to_string());
  return functions;
}

std::string random_separable_formula(std::mt19937 &generator, int depth)
{
  const std::vector<std::string> leaves{"mu", "x",       "y",         "2",        "0.3",
                                        "i",  "sin(mu)", "exp(-x*y)", "(1 + mu)", "(x < 0.5)"};
  if (depth == 0)
    return leaves[generator() % leaves.size()];
  const std::string a = random_separable_formula(generator, depth - 1);
  const std::string b = random_separable_formula(generator, static_cast<int>(generator() % depth));
  const std::vector<std::string> forms{
      a + " + " + b, a + " - " + b,        a + "*" + b,    "-" + a,
      a + "^2",      a + "/(mu*x + 2*mu)", a + "/(2*i)^3", "if(y < 0.5, " + a + ", " + b + ")"};
  return "(" + forms[generator() % forms.size()] + ")";
}
} // namespace

TEST(Separation, FindsTheTermsOfThePlate)
{
  EXPECT_EQ(functions_in("mu*(1 + mu*(1 + x))^2 + sin(mu)*sin(2*pi*x)"),
            (std::set<std::string>{"mu", "mu^2", "mu^3", "sin(mu)"}));
}

TEST(Separation, MergesTermsThatShareAFactor)
{
  EXPECT_EQ(functions_in("mu*mu*x + 3*y*mu^2 - (mu*z)^2"), std::set<std::string>{"mu^2"});
  EXPECT_EQ(functions_in("x*mu + 2*x*sin(mu)").size(), 1U);
  EXPECT_TRUE(functions_in("x*mu - mu*x + 0*y").empty());
}

TEST(Separation, MakesNoPoleThatTheFormulaDoesNotHave)
{
  for (const char *text : {"x*(exp(mu) - 1)/mu", "(x*exp(mu) - x)/mu"})
    for (const SeparatedTerm &term : separate(Formula(text)))
      EXPECT_TRUE(term.of_mu.taylor_coefficients(0, 1, 3)) << text;
}

TEST(Separation, QuotesWhatDoesNotSeparate)
{
  const auto fault = [](const std::string &text)
  { return message_of<InputError>([&] { separate(Formula(text)); }); };
  EXPECT_TRUE(contains(fault("1 + exp(mu*x)"), "'exp(mu*x)' does not separate"));
  EXPECT_TRUE(contains(fault("1/(1 + mu*x)"), "'1/(1 + mu*x)' does not separate"));
  EXPECT_TRUE(contains(fault("(mu + x + y*sin(mu))^1000"), "expands to more than"));
}

TEST(Separation, PreservesTheValueOfRandomFormulas)
{
  std::mt19937 generator(7);
  std::uniform_real_distribution<double> uniform(0.1, 1);
  for (int trial = 0; trial < 300; ++trial)
  {
    const std::string text = random_separable_formula(generator, 4);
    const Formula formula(text);
    const Position x{uniform(generator), uniform(generator), 0};
    const Complex mu{uniform(generator), uniform(generator)};

    Complex sum = 0;
    double size = 1;
    for (const auto &[of_mu, of_position] : separate(formula))
    {
      ASSERT_EQ(of_mu.space_dimension(), 0U) << text;
      ASSERT_FALSE(of_position.depends_on_mu()) << text;
      sum += of_mu(mu) * of_position(x);
      size += std::abs(of_mu(mu) * of_position(x));
    }
    EXPECT_LT(std::abs(sum - formula(x, mu)), 1e-13 * size) << text;
    EXPECT_LT(std::abs(Formula(formula.to_string())(x, mu) - formula(x, mu)), 1e-13 * size) << text;
  }
}
} // namespace infgmres::test
