#pragma once

#include "fem/assembly/form_contents.h"

namespace infgmres
{
/// What a sum of integrals has for one function of mu: a matrix or a vector.
struct Assembled
{
  Formula function;
  /// The function is to be multiplied by this, which is 1 or i.
  Complex unit;
  std::optional<std::size_t> source;
  /// Of the settings that it came from.
  std::set<std::string> keys;
  std::shared_ptr<Epetra_CrsMatrix> matrix;
  std::optional<Vector> vector;
  bool is_on_faces;
};

/// Sum the @p integrals over the @p sites, in one loop for all. If they @p are_equations, their
/// rows get the weights of the form. Collective.
template <int dim>
std::vector<Assembled> integrate(const FormContents<dim> &form, const Sites<dim> &sites,
                                 const std::vector<const Integral<dim> *> &integrals,
                                 const Epetra_Map &rows, bool are_equations = false);
} // namespace infgmres
