#pragma once

#include "algebra/vectors/vector.h"

#include <infgmres/algebra/split_form.h>

#include <map>

namespace infgmres
{
/// A sum Σ h_j(mu) b_j with complex vectors, in which terms with the same function are merged.
class VectorSum
{
public:
  void add(const Formula &function, Complex factor, const Vector &vector);

  struct Term
  {
    Formula function;
    Vector vector;
  };

  /// By the text of the function.
  std::map<std::string, Term> terms;
};

/// A split form that is still being put together, so that its matrices may change.
class FormBuilder
{
public:
  struct Term
  {
    std::string name;
    Formula function;
    std::shared_ptr<Epetra_CrsMatrix> matrix;
    bool is_on_boundary = false;
    /// Whether it ties a structure to its base.
    bool is_support = false;
  };

  FormBuilder(const Epetra_Map &rows, std::size_t n_sources) : rows(rows), sources(n_sources) {}

  /**
   * Give the unknowns at which @p is_fixed is not zero the @p values. They stay in the system, with
   * their columns moved to the right-hand side, so that symmetric matrices stay symmetric.
   *
   * Their @p diagonal entries go into a constant term alone. In any other they would add
   * resonances.
   */
  void fix(const Vector &is_fixed, const VectorSum &values, double diagonal);

  /// The size for the entries of an equation that is no part of the weak form.
  double typical_diagonal() const;

  /// The split form of the terms that are not zero, with one for each function.
  SplitForm finish() const;

  Epetra_Map rows;
  std::vector<Term> terms;
  /// These are added as they are, so they must not touch fixed unknowns.
  std::vector<SplitForm::Term> low_rank_terms;
  std::vector<VectorSum> sources;

private:
  void add_diagonal(const Vector &is_fixed, double entry);
};
} // namespace infgmres
