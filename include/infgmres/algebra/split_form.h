#pragma once

#include <infgmres/formula/formula.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_Vector.h>

#include <memory>
#include <string>
#include <vector>

namespace infgmres
{
/**
 * A parameterized linear system
 *
 *     A(mu) = Σ f_j(mu) A_j + Σ g_j(mu) U_j V_jᵀ,      b(mu) = Σ h_j(mu) b_j,
 *
 * with constant real matrices and vectors, and complex-valued analytic functions. A complex matrix
 * is two terms, the second with i f(mu). There may be several right-hand sides, called sources.
 *
 * All functions that add something are collective. They throw an InputError that names the term if
 * its size or distribution does not fit, or if it has an entry that is not finite.
 */
class SplitForm
{
public:
  /// A matrix on which FillComplete() has been called.
  using Matrix = std::shared_ptr<const Epetra_CrsMatrix>;

  struct Term
  {
    /// What messages call this term.
    std::string name;
    Formula function;
    /// A_j, or U_j if there is a right factor.
    Matrix matrix;
    /// V_j, or null.
    Matrix right_factor;
    bool is_low_rank = false;
  };

  struct SourceTerm
  {
    Formula function;
    std::shared_ptr<const Epetra_Vector> vector;
  };

  /// A sum of terms. The empty sum is b = 0.
  using Source = std::vector<SourceTerm>;

  /// @p rows gives each of the indices 0, ..., n - 1 to one rank of an Epetra_MpiComm.
  explicit SplitForm(const Epetra_Map &rows);

  /// Add f(mu) A.
  void add_term(const std::string &name, const Formula &function, const Matrix &matrix);

  /// Add f(mu) A, where A is of low rank because few of its columns are not zero.
  void add_boundary_term(const std::string &name, const Formula &function, const Matrix &matrix);

  /// Add g(mu) U Vᵀ. The factors are n × p and have the same domain map.
  void add_low_rank_term(const std::string &name, const Formula &function, const Matrix &left,
                         const Matrix &right);

  void add_source(const Source &source);

  /// Have the factorization eliminate the unknowns by increasing @p keys, rather than find an
  /// order.
  void set_elimination_order(const std::shared_ptr<const Epetra_Vector> &keys);
  const std::shared_ptr<const Epetra_Vector> &elimination_order() const { return order; }

  /// Say which of several coupled fields each unknown belongs to, by @p numbers from 0. Each field
  /// then has basis vectors of its own, so that one with little energy is not lost beside the
  /// others.
  void set_fields(const std::shared_ptr<const Epetra_Vector> &numbers);
  const std::shared_ptr<const Epetra_Vector> &fields() const { return field_numbers; }

  const Epetra_Map &rows() const { return row_map; }
  const std::vector<Term> &terms() const { return matrix_terms; }
  const std::vector<Source> &sources() const { return right_hand_sides; }

private:
  void add(const Term &term);

  Epetra_Map row_map;
  std::vector<Term> matrix_terms;
  std::vector<Source> right_hand_sides;
  std::shared_ptr<const Epetra_Vector> order;
  std::shared_ptr<const Epetra_Vector> field_numbers;
};
} // namespace infgmres
