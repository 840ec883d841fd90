#pragma once

#include <infgmres/base/setting.h>
#include <infgmres/formula/formula.h>

#include <map>

namespace infgmres
{
/// Turns settings into formulas and numbers, with the user's definitions in force.
class FormulaReader
{
public:
  FormulaReader() = default;

  /// @p definitions reads "name = formula; ...". Each may use those before it.
  explicit FormulaReader(const Setting &definitions);

  /// A function of mu and of the first @p dimension coordinates.
  Formula formula(const Setting &setting, unsigned int dimension) const;

  Complex complex(const Setting &setting) const;
  double real(const Setting &setting) const;
  double positive(const Setting &setting) const;

  /// @p words are what else the key accepts, which a message should mention.
  unsigned int integer(const Setting &setting, unsigned int lowest, unsigned int highest,
                       const std::string &words = "") const;

  /// So many real coordinates, separated by commas.
  Position position(const Setting &setting, unsigned int dimension) const;

private:
  Formula parse(const Setting &setting) const;

  std::map<std::string, Formula> definitions;
};
} // namespace infgmres
