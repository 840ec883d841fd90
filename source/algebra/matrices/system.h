#pragma once

#include "algebra/matrices/matrix_sum.h"
#include "base/communicator.h"

#include <optional>
#include <set>

namespace infgmres
{
/// A_j x or U_j V_jᵀ x, without the term's function.
Vector multiply(const SplitForm::Term &term, const Vector &x);

/// Up to rounding. Collective.
bool is_symmetric(const SplitForm::Term &term);

/// The split form of these parts. Collective.
SplitForm form_of(const Epetra_Map &rows, const std::vector<SplitForm::Term> &terms,
                  const std::vector<SplitForm::Source> &sources,
                  const std::shared_ptr<const Epetra_Vector> &elimination_order,
                  const std::shared_ptr<const Epetra_Vector> &fields);

/// The value of each term's function at @p point.
template <typename Term>
SmallVector function_values(const std::vector<Term> &terms, const SweepPoint &point)
{
  SmallVector values;
  values.reserve(terms.size());
  for (const Term &term : terms)
    values.push_back(term.function.at(point));
  return values;
}

/// The names of those in the functions of its terms and its sources.
std::set<std::string> parameters_in(const SplitForm &form);

/// The magnitude of each of the values @p f.
std::vector<double> magnitudes_of(const SmallVector &f);

/// A split form at work. A value of mu enters through the values f of the terms' functions.
class System
{
public:
  explicit System(const SplitForm &form);

  const SplitForm &split_form() const { return form; }
  const Epetra_Map &rows() const { return form.rows(); }
  Communicator communicator() const;
  const std::vector<SplitForm::Term> &terms() const { return form.terms(); }
  const std::vector<SplitForm::Source> &sources() const { return form.sources(); }
  const std::shared_ptr<const Epetra_Vector> &elimination_order() const
  {
    return form.elimination_order();
  }

  /// Σ h_j b_j
  Vector right_hand_side(std::size_t source, const SmallVector &h) const;

  /// A_j x for each term, without its function.
  std::vector<Vector> products(const Vector &x) const;

  /// The same for several vectors, which share each reading of the matrices.
  std::vector<std::vector<Vector>> products(const std::vector<const Vector *> &vectors) const;

  /// A x for each of the @p vectors. Terms with f_j = 0 cost nothing.
  std::vector<Vector> multiply(const SmallVector &f, const std::vector<Vector> &vectors) const;

  const std::shared_ptr<const Epetra_Vector> &fields() const { return form.fields(); }

  /// b - A x, from x or from its products().
  static Vector residual(const SmallVector &f, const std::vector<Vector> &products, Vector b);
  Vector residual(const SmallVector &f, const Vector &x, Vector b) const;
  Vector residual(const SweepPoint &point, std::size_t source, const Vector &x) const;

  /// Σ m_j |A_j| |x| and Σ m_j |A_j|ᵀ |x|, for the @p magnitudes m_j of the functions.
  Vector multiply_magnitudes(const std::vector<double> &magnitudes, const Vector &x) const;
  Vector multiply_magnitudes_transposed(const std::vector<double> &magnitudes,
                                        const Vector &x) const;

  /// The number of entries that the terms store.
  double n_entries() const;

  /// The sum of all terms but those whose factors are too dense to multiply out. It is made when it
  /// is first asked for.
  const MatrixSum &sparse_part() const;
  bool is_in_sparse_part(std::size_t term) const { return sparse_matrices[term] != nullptr; }

  /// Whether A(mu) = A(mu)ᵀ for every mu, up to rounding.
  bool is_symmetric() const;
  bool is_symmetric(std::size_t term) const { return symmetric_terms[term]; }

private:
  SplitForm form;
  std::vector<SplitForm::Matrix> sparse_matrices;
  mutable std::optional<MatrixSum> sum;
  std::vector<bool> symmetric_terms;
};
} // namespace infgmres
