#pragma once

#include "algebra/matrices/sparse.h"
#include "fem/assembly/sites.h"

// Faces that lie opposite each other: periodic boundaries, and the two sides of a slit. All
// functions are collective.
namespace infgmres
{
/// A point of a face, which another face should have too.
struct MatchPoint
{
  Position position;
  double slack;
  unsigned int component;
  int unknown;
};

/// For each of the @p points, the index of one among the @p others at its position plus @p shift.
/// If the two lists are one, a point does not match itself.
std::vector<std::optional<std::size_t>> find_partners(const std::vector<MatchPoint> &points,
                                                      const std::vector<MatchPoint> &others,
                                                      const Position &shift);

/// The nodes of some faces of all ranks, face by face. Each is moved toward the middle of its face,
/// so that it matches only if the whole face does.
struct FaceNodes
{
  template <int dim>
  FaceNodes(const Space<dim> &space, const Sites<dim> &traces);

  std::vector<MatchPoint> points;
  /// Where those of this rank start.
  std::size_t first_own = 0;
  /// For each hanging one: it, an unknown that it follows, and the weight.
  std::vector<Entry> hanging;
};

/// Give the @p traces of a slit their opposites. Throws an InputError about @p origin if they have
/// none.
template <int dim>
void find_opposites(const Space<dim> &space, Sites<dim> &traces, const Setting &origin);

/// Boundaries whose faces must match. Those of the second are those of the first, plus the shift.
struct FacePair
{
  Ids first;
  Ids second;
  Position shift;
};

/// Refine until no face of the @p pairs is coarser than the faces opposite it.
template <int dim>
void refine_to_match(Space<dim> &space, const std::vector<FacePair> &pairs);
} // namespace infgmres
