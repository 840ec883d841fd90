#pragma once

#include <infgmres/fem/coefficient.h>
#include <infgmres/formula/formula_reader.h>

namespace infgmres
{
/// Reads coefficients that may have several entries, and other formulas in each region.
class CoefficientReader
{
public:
  /// If some regions are @p needed, the others need no value, and get none.
  CoefficientReader(const FormulaReader &formulas, const Names &regions, unsigned int dimension,
                    std::optional<Ids> needed = {})
      : formulas(formulas), regions(regions), dimension(dimension), needed(std::move(needed))
  {
  }

  /// So many formulas, separated by commas; a lone 0 stands for all. Regions that are left out are
  /// refused, unless @p is_zero_elsewhere.
  std::vector<Coefficient> vector(const Setting &setting, std::size_t count,
                                  bool is_zero_elsewhere = false) const;

  /// One entry if it is isotropic in all regions, and else all of them, by rows.
  std::vector<Coefficient> tensor(const Setting &setting) const;

  /// The pieces of @p setting between commas, which must be @p count.
  static std::vector<Setting> entries(const Setting &setting, std::size_t count);

private:
  struct Item
  {
    std::optional<Ids> regions;
    Setting value;
  };

  std::vector<Item> items(const Setting &setting, bool is_zero_elsewhere) const;

  template <typename Entries>
  std::vector<Coefficient> collect(const Setting &setting, const std::vector<Item> &list,
                                   std::size_t count, const Entries &entries_of) const;

  const FormulaReader &formulas;
  const Names &regions;
  unsigned int dimension;
  std::optional<Ids> needed;
};
} // namespace infgmres
