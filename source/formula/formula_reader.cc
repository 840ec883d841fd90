#include <infgmres/formula/formula_reader.h>

#include "base/text.h"
#include "formula/node.h"
#include "formula/parser.h"
#include "formula/vocabulary.h"

#include <algorithm>
#include <cctype>

namespace infgmres
{
FormulaReader::FormulaReader(const Setting &definitions, Tables tables,
                             const std::vector<Setting> &parameters)
    : tables(std::move(tables))
{
  for (const Setting &name : parameters)
    if (!this->definitions
             .emplace(name.text(), name.blame([&] { return parameter_called(name.text()); }))
             .second)
      name.fail(quote(name.text()) + " is there twice. Remove one.");

  for (const Setting &item : definitions.items())
  {
    const auto [name, formula] = item.split_once('=', "'name = formula'");
    name.blame([&text = name.text()] { check_name(text); });
    for (const Setting &parameter : parameters)
      if (parameter.text() == name.text())
        parameter.fail(quote(name.text()) +
                       " is among the 'Definitions' too. Remove it there, or choose another name.");
    if (!this->definitions.emplace(name.text(), parse(formula)).second)
      name.fail(quote(name.text()) + " is defined twice. Remove one definition.");
  }
}

Formula FormulaReader::parse(const Setting &setting) const
{
  const TableLookup look_up = [&](const std::string &name)
  {
    const bool is_impedance = mentions(setting.key(), "impedance*") &&
                              setting.text() == "table(\"" + name + "\")" &&
                              name.find('(') == std::string::npos;
    return tables(
        setting.path_of(is_impedance ? name + "(" + std::string(impedance_mark) + ")" : name));
  };
  return setting.blame(
      [&]
      {
        return parse_formula(setting.text(), definitions, setting.column(),
                             tables ? look_up : nullptr);
      });
}

Formula FormulaReader::formula(const Setting &setting, unsigned int dimension) const
{
  Formula result = parse(setting);
  if (result.space_dimension() > dimension)
    setting.fail(quote(setting.text()) + " depends on " + "xyz"[result.space_dimension() - 1] +
                 (internal::Node::of(result).has_normal ? " or on the normal" : "") +
                 (dimension == 0 ? ", but there is no position here. Remove it."
                                 : ", but the problem is " + std::to_string(dimension) +
                                       "D. Remove it, or change 'Dimension'."));
  return result;
}

Complex FormulaReader::complex(const Setting &setting) const
{
  const Formula constant = formula(setting, 0);
  setting.blame(
      [&] {
        refuse_parameters(constant, "here, since one mesh and one set-up serve the whole sweep");
      });
  if (constant.depends_on_mu())
    setting.fail(quote(setting.text()) + " depends on mu. Give a constant.");
  const Complex value = constant(Complex(0));
  if (!internal::is_finite(value))
    setting.fail(quote(setting.text()) + " is not a finite number.");
  return {value.real() + 0.0, value.imag() + 0.0};
}

double FormulaReader::real(const Setting &setting) const
{
  const Complex value = complex(setting);
  if (value.imag() != 0)
    setting.fail(quote(setting.text()) + " is complex. Give a real number.");
  return value.real();
}

double FormulaReader::positive(const Setting &setting) const
{
  const double value = real(setting);
  if (value <= 0)
    setting.fail(quote(setting.text()) + " is not positive. Give a number above 0.");
  return value;
}

unsigned int FormulaReader::integer(const Setting &setting, unsigned int lowest,
                                    unsigned int highest, const std::string &words) const
{
  const bool is_unknown_word =
      is_identifier(setting.text()) && definitions.count(setting.text()) == 0;
  const double value = is_unknown_word && !words.empty() ? -1 : real(setting);
  const double whole = std::round(value);
  if (std::abs(value - whole) > 1e-12 * std::abs(whole) || whole < lowest || whole > highest)
    setting.fail(quote(setting.text()) + " is not allowed. Give " +
                 (words.empty() ? "" : words + " or ") + "a whole number from " +
                 std::to_string(lowest) + " to " + std::to_string(highest) + ".");
  return static_cast<unsigned int>(whole);
}

Position FormulaReader::position(const Setting &setting, unsigned int dimension) const
{
  const std::vector<Setting> coordinates = setting.split(',');
  if (coordinates.size() != dimension)
    setting.fail(quote(setting.text()) + " has " + count_of(coordinates.size(), "coordinate") +
                 ". Give " + std::to_string(dimension) + ", as the problem is " +
                 std::to_string(dimension) + "D.");
  Position result{};
  for (unsigned int d = 0; d < dimension; ++d)
    result[d] = real(coordinates[d]);
  return result;
}

Position FormulaReader::direction(const Setting &setting, unsigned int dimension) const
{
  Position result = position(setting, dimension);
  const double length = std::hypot(result[0], result[1], result[2]);
  if (length == 0)
    setting.fail(quote(setting.text()) + " is no direction. Give a vector that is not zero.");
  for (double &part : result)
    part /= length;
  return result;
}
} // namespace infgmres
