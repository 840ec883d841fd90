#pragma once

#include "solver/problem/sweep_problem.h"
#include "solver/solutions/modal_form.h"
#include "solver/solutions/reduced_solution.h"

#include <array>
#include <map>

namespace infgmres
{
/// The dense split form that a projection leaves, for some of the sources. It grows by a row and a
/// column at a time, and every smaller one is its leading part.
class SmallSystem
{
public:
  SmallSystem(const SweepProblem &problem, std::vector<std::size_t> sources);

  const std::vector<std::size_t> &sources() const { return own_sources; }
  std::size_t size() const { return loads.size(); }

  /// Start the next row, with its entries for the terms of one source after the other, and then for
  /// the noise.
  void add_loads(SmallVector entries) { loads.push_back(std::move(entries)); }

  /// Complete it for one @p term, whose new @p column has size() entries, and the row one less.
  void extend_term(std::size_t term, const SmallVector &column, const SmallVector &conjugate_row);

  /// Fill it, which must be empty, with these @p terms and these columns of the loads.
  void assign(const std::vector<SmallMatrix> &terms, const SmallMatrix &columns);

  /// Σ f_j A_j on the first @p size columns.
  SmallMatrix matrix(const SmallVector &f, std::size_t size) const;

  /// The solutions on the first @p size columns. They are not finite if there are none.
  Trial solve(const SweepPoint &point, std::size_t size, const std::vector<double> &load_sizes,
              bool with_earlier) const;

  /// If it is a pencil, and that pays for these @p points, diagonalize it on the first @p size
  /// columns. solve() then needs no factorization.
  void prepare_for(const std::vector<SweepPoint> &points, std::size_t size,
                   bool with_earlier) const;

  /// Whether it was diagonalized when that was last tried.
  bool is_pencil() const { return !pencils.empty() && pencils.rbegin()->second; }

  /// Those of all columns, near @p point. The undamped ones serve unless it @p
  /// may_be_heavily_damped.
  std::optional<ModalForm> modes_near(const SweepPoint &point, bool may_be_heavily_damped) const;

  /// The Galerkin projection on the columns of @p W.
  SmallSystem restricted_to(const SmallMatrix &W) const;

  /// On the first @p size columns: the matrix of one @p term, and a column for each entry of the
  /// loads.
  SmallMatrix term_matrix(std::size_t term, std::size_t size) const;
  SmallMatrix load_matrix(std::size_t size) const;

private:
  /// Entry (i, k) is at index m² + i if k = m, and at m² + m + 1 + k if i = m, where m = max(i, k).
  struct GrowingMatrix
  {
    std::array<std::vector<double>, 2> parts;
    bool is_complex = false;
  };

  struct Pencil
  {
    ModalForm modes;
    /// In the modes, and in the basis.
    SmallMatrix loads;
    SmallMatrix plain_loads;
    /// The terms, if a solution needs a step of refinement.
    std::vector<SmallMatrix> terms;
  };

  /// From the columns of the loads to one for each source, and one for the noise.
  SmallMatrix right_hand_sides(const SweepPoint &point, const SmallMatrix &columns) const;
  SmallMatrix solutions(const SweepPoint &point, std::size_t size) const;
  SmallMatrix solutions(const SweepPoint &point, const Pencil &pencil) const;
  std::vector<std::size_t> earlier_sizes(std::size_t size) const;
  std::vector<SmallMatrix> term_matrices(std::size_t size) const;
  std::optional<Pencil> diagonalized(const SweepPoint &point, std::size_t size,
                                     bool may_be_general) const;

  const SweepProblem &problem;
  std::vector<std::size_t> own_sources;
  std::vector<GrowingMatrix> matrices;
  std::vector<SmallVector> loads;
  /// For the sizes that were last prepared.
  mutable std::map<std::size_t, std::optional<Pencil>> pencils;
  mutable bool may_be_pencil = true;
};
} // namespace infgmres
