#pragma once

#include "mesh/collector/collector.h"

#include <optional>

namespace infgmres
{
/// Nastran's GRID points and coordinate systems, which a deck may have in any order. Throws
/// InputErrors.
class NastranNodes
{
public:
  using Label = Collector::Label;

  /// Without a @p system, it is in the default one.
  void add_node(Label label, std::optional<Label> system, const Position &coordinates);

  /// The @p kind is 'r', 'c' or 's'. The @p points are the origin, one on the z axis and one in the
  /// xz plane, in the system @p reference.
  void add_system(Label label, char kind, Label reference, const std::array<Position, 3> &points);

  /// Give the nodes to the @p mesh, in the basic system.
  void add_to(Collector &mesh);

  Label default_system = 0;

private:
  struct Node
  {
    Label label;
    std::optional<Label> system;
    Position coordinates;
  };

  struct System
  {
    char kind;
    Label reference;
    std::array<Position, 3> points;
  };

  Position in_basic_system(Label label, Position coordinates, int depth);

  std::vector<Node> nodes;
  std::map<Label, System> systems;
};
} // namespace infgmres
