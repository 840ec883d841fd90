#pragma once

#include "algebra/formats/matrix_file.h"
#include "base/log.h"
#include "models/problem.h"

namespace infgmres
{
/// Makes a problem of the user's real or complex matrices, which must have the right number of
/// rows. All functions are collective.
class MatrixProblem
{
public:
  MatrixProblem(int n_rows, const Communicator &ranks);

  MatrixFile identity() const;

  /// Add f A, or f L Rᵀ, where the factors have equally many columns. Messages use the @p name.
  void add_term(const std::string &name, const Formula &f, const MatrixFile &A);
  void add_low_rank_term(const std::string &name, const Formula &f, const MatrixFile &L,
                         const MatrixFile &R);

  /// Add f times a column of @p B to each source, or its one column to all.
  void add_load(const std::string &name, const Formula &f, const MatrixFile &B);

  void add_outputs(const MatrixFile &C);

  /// Unknowns that no term and no load has are set to 0, and the @p log says so.
  Problem finish(Log &log);

private:
  void fill_empty_rows(Log &log);
  SplitForm::Matrix side_by_side(std::vector<Entry> a, double sign, const std::vector<Entry> &b,
                                 int width, bool has_b) const;
  std::vector<std::shared_ptr<Epetra_Vector>> columns_of(const std::vector<Entry> &entries,
                                                         std::size_t n_columns) const;

  Communicator ranks;
  Epetra_Map rows;
  Problem problem;
  std::vector<SplitForm::Source> sources{{}};
  /// For each index, whether this rank has an entry in that row or column.
  std::vector<char> is_used;
};
} // namespace infgmres
