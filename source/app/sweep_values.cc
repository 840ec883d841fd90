#include "app/sweep_values.h"

#include "algebra/vectors/hash.h"
#include "app/value_file.h"
#include "base/text.h"
#include "base/text_file.h"

#include <boost/math/special_functions/erf.hpp>

namespace infgmres
{
namespace
{
constexpr unsigned int most_values = 10000000;

/// Samples by the inverse distribution function, so that they are the same on every platform.
std::vector<Complex> draw_samples(const Parameters &sweep, const FormulaReader &formulas)
{
  const Setting &law = sweep["Distribution"];
  if (law.is("none") || law.empty())
    return {};
  const bool is_normal = law.piece(0, law.text().find('(')).choice({"uniform", "normal"}) == 1;
  const std::vector<Setting> arguments =
      law.arguments(2, is_normal ? "normal(mean, standard deviation)." : "uniform(first, last).");
  const Complex first = formulas.complex(arguments[0]);
  const Complex scale =
      is_normal ? formulas.positive(arguments[1]) : formulas.complex(arguments[1]) - first;
  const std::uint64_t start = random_bits(formulas.integer(sweep["Seed"], 0, 2000000000));

  std::vector<Complex> samples(formulas.integer(sweep["Samples"], 2, most_values));
  for (std::size_t k = 0; k < samples.size(); ++k)
  {
    const double share = std::max(random_fraction(start + k), 0x1p-54);
    samples[k] =
        first + scale * (is_normal ? -std::sqrt(2.0) * boost::math::erfc_inv(2 * share) : share);
  }
  return samples;
}

/// linspace(first, last, count) or logspace(first, last, count), if @p item is one of them.
std::optional<std::vector<Complex>> read_range(const Setting &item, const FormulaReader &formulas)
{
  const Setting name = item.piece(0, item.text().find('('));
  const bool is_geometric = name.is("logspace");
  if (!is_geometric && !name.is("linspace"))
    return std::nullopt;

  const std::vector<Setting> arguments = item.arguments(
      3, name.text() + "(first, last, count). The end points may be formulas, and complex.");

  const Complex first = formulas.complex(arguments[0]);
  const Complex last = formulas.complex(arguments[1]);
  const unsigned int count = formulas.integer(arguments[2], 1, most_values);
  const Complex ratio = last / first;
  if (is_geometric && (!std::isnormal(std::abs(ratio)) || (ratio.imag() == 0 && ratio.real() < 0)))
    item.fail(quote(item.text()) +
              " reaches or crosses 0. Give the end points themselves, not their logarithms.");

  std::vector<Complex> values(count, first);
  const double n = count - 1;
  for (unsigned int k = 1; k < count; ++k)
    if (k == count - 1)
      values[k] = last;
    else
      values[k] =
          is_geometric ? first * std::pow(ratio, k / n) : (first * (n - k) + last * double(k)) / n;
  return values;
}

/// A constant, a range, or a formula with one range in it.
std::vector<Complex> read_values(const Setting &item, const FormulaReader &formulas)
{
  std::string text = item.text();
  std::transform(text.begin(), text.end(), text.begin(),
                 [](unsigned char c) { return std::tolower(c); });
  const std::size_t start = std::min(text.find("linspace"), text.find("logspace"));
  std::size_t end = text.find('(', std::min(start, text.size()));
  for (int depth = 0; end < text.size() && (depth += text[end] == '('   ? 1
                                                     : text[end] == ')' ? -1
                                                                        : 0) > 0;)
    ++end;
  const std::size_t length = std::min(end, text.size() - 1) + 1 - start;
  std::optional<std::vector<Complex>> range = start == std::string::npos || end == std::string::npos
                                                  ? std::nullopt
                                                  : read_range(item.piece(start, length), formulas);
  if (!range || length == text.size())
    return range ? *range : std::vector{formulas.complex(item)};

  const auto with = [&](std::string stand_in)
  {
    stand_in.resize(length, ' ');
    return formulas.formula(
        {item.key(), std::string(item.text()).replace(start, length, stand_in), item.origin()}, 0);
  };
  if (with("(pi)").depends_on_mu())
    item.fail(quote(item.text()) + " has mu in it. Give the values without it.");
  const Formula map = with("(mu)");
  for (Complex &value : *range)
    if (value = map(value); !std::isfinite(std::abs(value)))
      item.fail(quote(item.text()) + " has a value that is not finite. Change the range.");
  return *range;
}
} // namespace

void declare_sweep_parameters(Parameters &sweep)
{
  sweep.declare(
      "Values", "",
      "The values of mu, separated by semicolons: any mix of constants, `linspace(first, "
      "last, count)` and `logspace(first, last, count)`. They may be complex, and a range may "
      "stand in a formula: `2*pi*linspace(20, 200, 91)/343`. At most 10,000,000.");
  sweep.declare("File name", "", "A table of further values, one a row.", absolute_file_name);
  sweep.declare("Columns", "automatic",
                "The column of that table with the values, or those with their real and imaginary "
                "parts, by heading or number. `automatic` goes by the headings.");
  sweep.declare("Distribution", "none",
                "`uniform(first, last)` or `normal(mean, standard deviation)` adds random values, "
                "and their statistics to the output.");
  sweep.declare("Samples", "1000", "How many values are drawn from the distribution.");
  sweep.declare("Seed", "1", "The same seed gives the same samples, on any number of ranks.");
}

SweepValues read_sweep_values(const Parameters &sweep, const Context &context)
{
  std::vector<Complex> values;
  const auto add = [&](const std::vector<Complex> &more, const Setting &setting)
  {
    if (values.size() + more.size() > most_values)
      setting.fail("the sweep has more than " + count_of(most_values, "value") + ". Split it.");
    values.insert(values.end(), more.begin(), more.end());
  };

  for (const Setting &item : sweep["Values"].items())
  {
    if (item.split(',').size() > 1)
      item.fail(quote(item.text()) +
                " has a comma. Separate values by ';', and write decimals with '.'.");
    add(read_values(item, context.formulas), item);
  }
  if (const Setting &file = sweep["File name"]; !file.empty())
  {
    const std::string text =
        file.blame([&] { return read_text(file.path(), context.communicator); });
    const Setting &columns = sweep["Columns"];
    const ValueList list =
        file.blame([&] { return parse_value_file(text, file.path().string(), columns); });
    if (!list.origin.empty())
      context.log.print(list.origin);
    if (list.is_a_guess)
      context.log.warn("the table's two columns were taken for real and imaginary parts. If that "
                       "is right, set 'Columns = 1, 2', and else name the one with the values.");
    add(list.values, file);
  }
  const std::vector<Complex> samples = draw_samples(sweep, context.formulas);
  add(samples, sweep["Samples"]);
  if (values.empty())
    sweep["Values"].fail("the sweep is empty. Give values such as 'linspace(0.1, 3, 200)'.");
  return {values, samples.size()};
}
} // namespace infgmres
