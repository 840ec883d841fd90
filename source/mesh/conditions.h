#pragma once

#include <infgmres/formula/formula_reader.h>

namespace infgmres
{
/// "inlet: y < 1e-6" gives a name to the parts of a geometry on all of which a formula holds.
struct Condition
{
  Condition(const Setting &item, const FormulaReader &formulas, unsigned int dimension);

  bool holds(const Position &point) const { return formula(point) != 0.0; }

  Setting name;
  Setting text;
  Formula formula;
};

/// The keys `Boundaries` and `Regions`.
struct Conditions
{
  std::vector<Condition> boundaries;
  std::vector<Condition> regions;
};
} // namespace infgmres
