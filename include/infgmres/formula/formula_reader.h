#pragma once

#include <infgmres/base/setting.h>
#include <infgmres/formula/formula.h>

#include <functional>
#include <map>

namespace infgmres
{
/// Turns settings into formulas and numbers, with the user's definitions in force.
class FormulaReader
{
public:
  /// Gives the function of mu that table("file") stands for.
  using Tables = std::function<Formula(const std::filesystem::path &file)>;

  FormulaReader() = default;

  /// @p definitions reads "name = formula; ...". Each may use those before it, and the names of the
  /// @p parameters that the sweep has beside mu.
  explicit FormulaReader(const Setting &definitions, Tables tables = {},
                         const std::vector<Setting> &parameters = {});

  /// A function of mu, of the parameters and of the first @p dimension coordinates.
  Formula formula(const Setting &setting, unsigned int dimension) const;

  Complex complex(const Setting &setting) const;
  double real(const Setting &setting) const;
  double positive(const Setting &setting) const;

  /// @p words are what else the key accepts, which a message should mention.
  unsigned int integer(const Setting &setting, unsigned int lowest, unsigned int highest,
                       const std::string &words = "") const;

  /// So many real coordinates, separated by commas.
  Position position(const Setting &setting, unsigned int dimension) const;

  /// The same, scaled to the length 1.
  Position direction(const Setting &setting, unsigned int dimension) const;

private:
  Formula parse(const Setting &setting) const;

  std::map<std::string, Formula> definitions;
  Tables tables;
};
} // namespace infgmres
