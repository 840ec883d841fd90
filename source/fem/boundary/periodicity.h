#pragma once

#include "fem/assembly/form_builder.h"
#include "mesh/position.h"

#include <functional>
#include <set>

namespace infgmres
{
/**
 * The condition u(x + d) = exp(i β·d) u(x), imposed on an assembled system.
 *
 * Of the nodes that are images of each other, one leads. The equation of each other one is added to
 * the leader's, over its phase, and the condition takes its place. So x keeps all nodal values, and
 * probes and fields need not know of mu. Without a phase, the columns are added too, which keeps a
 * symmetric system symmetric.
 */
class Periodicity
{
public:
  /// Say that the unknown @p image lies at that of @p node plus @p shift.
  void link(int node, int image, const Position &shift);

  /// Find the leaders. The @p fixed unknowns keep their values, and lead. @p exponent is i β.
  void close(const std::set<int> &fixed, const std::array<Formula, 3> &exponent);

  /// Collective.
  void impose(FormBuilder &builder) const;

private:
  struct Follower
  {
    int leader;
    /// An index into the phases.
    std::size_t phase;
    bool has_fixed_leader;
  };

  void follow(int leader, const std::set<int> &fixed,
              const std::function<std::size_t(const Position &)> &phase_of);
  void fold(const FormBuilder::Term &term, FormBuilder &builder) const;
  void fold(VectorSum &source, const Epetra_Map &rows) const;
  bool is_plain() const { return phases.size() == 1; }

  std::multimap<int, std::pair<int, Position>> links;
  std::set<int> placed;
  std::map<int, Follower> followers;
  std::vector<Formula> phases{1};
};
} // namespace infgmres
