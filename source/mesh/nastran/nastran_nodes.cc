#include "mesh/nastran/nastran_nodes.h"

#include "mesh/position.h"

#include <infgmres/base/errors.h>

namespace infgmres
{
void NastranNodes::add_node(Label label, std::optional<Label> system, const Position &coordinates)
{
  nodes.push_back({label, system, coordinates});
}

void NastranNodes::add_system(Label label, char kind, Label reference,
                              const std::array<Position, 3> &points)
{
  const auto &[known, is_new] = systems.try_emplace(label, System{kind, reference, points});
  if (known->second.kind != kind || known->second.reference != reference ||
      known->second.points != points)
    throw InputError("there are two coordinate systems " + std::to_string(label) +
                     ". Give each a number of its own.");
}

Position NastranNodes::in_basic_system(Label label, Position coordinates, int depth)
{
  constexpr int longest_chain = 100;
  if (label == 0)
    return coordinates;
  const auto refuse = [&](const std::string &fault)
  {
    throw InputError("the coordinate system " + std::to_string(label) + " " + fault +
                     ". Export the nodes in the basic one.");
  };
  if (systems.count(label) == 0)
    refuse("has no CORD2R, CORD2C or CORD2S entry");
  if (depth > longest_chain)
    refuse("rests on itself, or on over 100 others");
  auto &[kind, reference, points] = systems.at(label);
  for (Position &point : points)
    point = in_basic_system(reference, point, depth + 1);
  reference = 0;

  const double r = coordinates[0];
  const double theta = coordinates[1] * M_PI / 180;
  const double phi = coordinates[2] * M_PI / 180;
  if (kind == 'c')
    coordinates = {r * std::cos(theta), r * std::sin(theta), coordinates[2]};
  else if (kind == 's')
    coordinates = r * Position{std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi),
                               std::cos(theta)};

  const Position up = points[1] - points[0];
  const Position across = cross(up, points[2] - points[0]);
  if (!std::isnormal(length(across)))
    refuse("has its three points in one line");
  const Position z = 1 / length(up) * up;
  const Position y = 1 / length(across) * across;
  return points[0] + Jacobian{{cross(y, z), y, z}} * coordinates;
}

void NastranNodes::add_to(Collector &mesh)
{
  for (const auto &[label, system, coordinates] : nodes)
    mesh.add_node(label, in_basic_system(system.value_or(default_system), coordinates, 0));
}
} // namespace infgmres
