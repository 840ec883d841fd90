#pragma once

#include "base/text.h"
#include "mesh/coarse_mesh.h"
#include "mesh/position.h"
#include "support/checks.h"
#include "support/scratch.h"

#include <algorithm>
#include <numeric>
#include <random>

// Meshes that Gmsh makes for the tests of this folder.
namespace infgmres::test
{
/// What `gmsh` makes of a script for OpenCASCADE, in its format 2.2.
inline std::string meshed(const std::string &script, const std::string &options)
{
  const Scratch folder;
  folder.write("a.geo", "SetFactory(\"OpenCASCADE\");\n" + script + "\n");
  const std::string command =
      "cd '" + folder.path.string() + "' && gmsh a.geo -format msh22 " + options + " >log 2>&1";
  const int status = std::system(command.c_str());
  // For prisms above order 2, Gmsh lacks a table that it does not need, and may fail at its end.
  const std::string log = folder.read("log");
  EXPECT_TRUE(status == 0 || (contains(log, "FaceClosureFull") && contains(log, " 1 error\n")))
      << log;
  return folder.read("a.msh");
}

/**
 * A tube of prisms between the radii 1/2 and 1, around a core of hexahedra, both of the height 1.
 * On the core stands a tower of that height, of pyramids and tetrahedra. The sheet is between the
 * two.
 */
inline const std::string all_shapes = R"(
  Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.5};
  BooleanFragments { Surface{1, 2}; Delete; }{}
  Mesh.MeshSizeMax = 0.4; Recombine Surface{2};
  Extrude {0, 0, 1} { Surface{:}; Layers{2}; Recombine; }
  sheet[] = Surface In BoundingBox {-0.6, -0.6, 0.9, 0.6, 0.6, 1.1};
  core[] = Volume In BoundingBox {-0.6, -0.6, -1, 0.6, 0.6, 2};
  tube[] = Volume{:}; tube[] -= core[];
  tower[] = Extrude {0, 0, 1} { Surface{sheet[0]}; };
  Physical Volume("core") = core[]; Physical Volume("tube") = tube[];
  Physical Volume("tower") = {tower[1]};
  Physical Surface("sheet") = sheet[];
  Physical Surface("floor") = Surface In BoundingBox {-2, -2, -0.1, 2, 2, 0.1};)";

inline const std::string its_cylinders =
    "cylinder(0, 0, 0, 0, 0, 1, 0.5); cylinder(0, 0, 0, 0, 0, 1, 1)";

inline MeshRequest request_for(const std::string &bytes, unsigned int dimension,
                               const std::string &surfaces = "", Cells cells = Cells::as_given)
{
  MeshRequest request{{"File name", "a.msh"}, dimension, cells};
  for (const Setting &item : Setting("Curved surfaces", surfaces).items())
    request.surfaces.emplace_back(item, FormulaReader(Setting()), dimension);
  request.bytes = bytes;
  return request;
}

inline CoarseMesh mesh_for(const MeshRequest &request)
{
  return read_coarse_mesh(request, Communicator());
}

/// The orders of its corners that keep the edges of a shape, mirrored ones too.
inline std::vector<std::vector<unsigned int>> symmetries_of(const UnitCell &cell)
{
  std::set<UnitCell::Corners> edges;
  for (const UnitCell::Part &part : cell.parts)
    if (part.dimension == 1)
      edges.insert(part.corner_set);
  std::vector<unsigned int> order(cell.corners.size());
  std::iota(order.begin(), order.end(), 0);
  const auto is_kept = [&](const UnitCell::Part &part)
  {
    return part.dimension != 1 ||
           edges.count(1U << order[part.corners[0]] | 1U << order[part.corners[1]]) > 0;
  };
  std::vector<std::vector<unsigned int>> all;
  do
    if (std::all_of(cell.parts.begin(), cell.parts.end(), is_kept))
      all.push_back(order);
  while (std::next_permutation(order.begin(), order.end()));
  return all;
}

/// A file of first order in which each solid is turned or mirrored at random.
inline std::string shuffled(const std::string &text, unsigned int seed = 1)
{
  std::mt19937 generator(seed);
  std::map<std::size_t, std::vector<std::vector<unsigned int>>> symmetries;
  std::string result;
  for (const std::string_view line : split_lines(text))
  {
    const std::vector<std::string_view> views = split_words(line);
    std::vector<std::string> words(views.begin(), views.end());
    if (constexpr std::size_t first = 5; words.size() > first && mentions(words[1], "4 5 6 7"))
    {
      const std::size_t n = words.size() - first;
      if (symmetries.count(n) == 0)
        symmetries[n] = symmetries_of(UnitCell::of(shape_with(3, n).value()));
      const auto in_file = [&](unsigned int c)
      { return first + (n == 5 || n == 8 ? c ^ c / 2 % 2 : c); };
      const std::vector<unsigned int> &order = symmetries[n][generator() % symmetries[n].size()];
      for (unsigned int c = 0; c < n; ++c)
        words[in_file(c)] = views[in_file(order[c])];
    }
    result += join(words, " ") + "\n";
  }
  return result;
}
} // namespace infgmres::test
