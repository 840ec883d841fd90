#include "app/sweep_values.h"

#include "app/value_file.h"
#include "base/text.h"
#include "base/text_file.h"

namespace infgmres
{
namespace
{
constexpr unsigned int most_values = 10000000;

/// linspace(first, last, count) or logspace(first, last, count), if @p item is one of them.
std::optional<std::vector<Complex>> read_range(const Setting &item, const FormulaReader &formulas)
{
  const std::size_t open = item.text().find('(');
  const Setting name = item.piece(0, open);
  const bool is_geometric = name.is("logspace");
  if (!is_geometric && !name.is("linspace"))
    return std::nullopt;

  const bool is_closed = open != std::string::npos && item.text().back() == ')';
  const std::vector<Setting> arguments =
      is_closed ? item.piece(open + 1, item.text().size() - open - 2).split(',')
                : std::vector<Setting>();
  if (arguments.size() != 3)
    item.fail(quote(item.text()) + " is not of the form " + name.text() +
              "(first, last, count). The end points may be formulas, and complex.");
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
} // namespace

void declare_sweep_parameters(Parameters &sweep)
{
  sweep.declare(
      "Values", "",
      "The values of mu, separated by semicolons: any mix of constants, `linspace(first, "
      "last, count)` and `logspace(first, last, count)`. They may be complex. At most 10,000,000.");
  sweep.declare(
      "File name", "",
      "A text file of further values, one a row: a real number, or a real and an imaginary part.",
      absolute_file_name);
}

std::vector<Complex> read_sweep_values(const Parameters &sweep, const Context &context)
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
    const auto range = read_range(item, context.formulas);
    add(range ? *range : std::vector{context.formulas.complex(item)}, item);
  }
  if (const Setting &file = sweep["File name"]; !file.empty())
    add(file.blame(
            [&] {
              return parse_value_file(read_text(file.path(), context.communicator),
                                      file.path().string());
            }),
        file);
  if (values.empty())
    sweep["Values"].fail("the sweep is empty. Give values such as 'linspace(0.1, 3, 200)'.");
  return values;
}
} // namespace infgmres
