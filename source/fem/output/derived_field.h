#pragma once

#include "algebra/vectors/vector.h"

#include <infgmres/algebra/split_form.h>
#include <infgmres/base/setting.h>
#include <infgmres/mesh/names.h>

namespace infgmres
{
/// A DerivedQuantity as plain data. In each cell of its regions it is a polynomial, whose values at
/// the nodes are Σ f_j(mu) S_j x. The rows of a cell are its rank's, component after component.
struct DerivedField
{
  struct Term
  {
    Formula function;
    SplitForm::Matrix matrix;
  };

  bool is_valid() const;

  /// This rank's @p n_rows values. Collective.
  SmallVector values(const Vector &x, const SweepPoint &point, std::size_t n_rows) const;

  std::string name;
  std::vector<std::string> components;
  std::string unit;
  bool is_stress;
  std::string suffix;
  Ids regions;
  std::vector<Term> terms;
};

/// The largest von Mises stress over a cycle, from xx, yy, zz and as many of xy, yz and xz as there
/// are.
double peak_von_mises(const SmallVector &stress);

/// The names of the fields that 'Probe quantities' needs. Throws an InputError if one is not @p
/// offered.
std::vector<std::string> derived_names(const Setting &list, const std::set<std::string> &offered);

/// Whether the @p list has this one.
bool asks_for(const Setting &list, const std::string &quantity);
} // namespace infgmres
