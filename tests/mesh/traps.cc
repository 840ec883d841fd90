#include "gmsh_meshes.h"
#include "support/mesh_files.h"

namespace infgmres::test
{
namespace
{
std::string traps_in(const MeshRequest &request)
{
  const MeshReport report = mesh_for(request).report;
  return report.slivers.value_or("") + report.facets.value_or("");
}

/// With so many sides about the unit circle, and cells of this size.
std::string polygon(int n, double size)
{
  return "n = " + std::to_string(n) + "; size = " + std::to_string(size) + R"(;
    For k In {1:n}
      Point(k) = {Cos(2*Pi*k/n), Sin(2*Pi*k/n), 0, size};
    EndFor
    For k In {1:n}
      Line(k) = {k, k % n + 1};
    EndFor
    Curve Loop(1) = {1:n}; Plane Surface(1) = {1};)";
}

double percent_in(const std::string &warning)
{
  const std::size_t start = warning.find("about ");
  return start == std::string::npos ? 0 : std::stod(warning.substr(start + 6));
}
} // namespace

TEST(MeshTraps, SliversSideBySideAreFoundWhetherOrNotTheyAreCut)
{
  const std::string channel = meshed(
      "Rectangle(1) = {0, 0, 0, 1, 0.02}; Transfinite Curve{1} = 2; "
      "Transfinite Curve{3} = 21; Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeMin = 9;",
      "-2");
  for (const Cells cells : {Cells::as_given, Cells::cut})
    EXPECT_TRUE(
        contains(traps_in(request_for(channel, 2, "", cells)), "slivers side by side between ("));
  const std::string plate =
      "Box(1) = {0, 0, 0, 0.4, 0.4, 0.001}; MeshSize{:} = 0.05; MeshSize{1, 3, 5, 7} = 0.04;";
  EXPECT_TRUE(contains(traps_in(request_for(meshed(plate, "-3"), 3)), "with angles of up to 17"));
}

TEST(MeshTraps, FacetsAreFoundWithTheShareThatTheyCutOff)
{
  const double lost = 100 * (1 - std::sin(M_PI / 6) / (M_PI / 6));
  const std::string round = polygon(12, 1);
  for (const auto &[script, dimension] :
       {std::pair(round, 2),
        {round + "Extrude {0, 0, 3} { Surface{1}; Layers{3}; }", 3},
        {round + "Extrude {0, 0, 3} { Surface{1}; Layers{3}; Recombine; }", 3},
        {"Rectangle(1) = {-2, -2, 0, 4, 4}; Disk(2) = {0, 0, 0, 1}; BooleanFragments { Surface{1, "
         "2}; Delete; }{} "
         "Transfinite Curve{Curve In BoundingBox {-1.5, -1.5, -1, 1.5, 1.5, 1}} = 13; Physical "
         "Surface(1) = {2}; Physical Surface(2) = {3};",
         2}})
    EXPECT_NEAR(percent_in(traps_in(request_for(meshed(script, "-3"), dimension))), lost, 0.2)
        << script;

  const std::string pipe = "Cylinder(1) = {0, 0, 0, 0, 0, 4, 1}; Mesh.MeshSizeMax = 0.6;";
  const std::string text = meshed(pipe, "-3");
  const std::string sizes = mesh_for(request_for(text, 3)).report.lines[1];
  const double volume = std::stod(sizes.substr(sizes.rfind(' ')));
  EXPECT_TRUE(
      is_close(percent_in(traps_in(request_for(text, 3))), 100 * (1 - volume / (4 * M_PI)), 0.25));
  EXPECT_EQ(traps_in(request_for(text, 3, "cylinder(0, 0, 0, 0, 0, 1, 1)")), "");
  EXPECT_EQ(traps_in(request_for(meshed(pipe, "-3 -order 2"), 3)), "");
}

TEST(MeshTraps, GoodMeshesDrawNoWarning)
{
  for (const bool as_simplices : {true, false})
    for (const Cells cells : {Cells::as_given, Cells::cut})
    {
      EXPECT_EQ(traps_in(request_for(shuffled_box({1, 1e-3}, {5, 5}, as_simplices), 2, "", cells)),
                "");
      EXPECT_EQ(
          traps_in(request_for(shuffled_box({1, 1, 1e-3}, {3, 3, 3}, as_simplices), 3, "", cells)),
          "");
    }
  for (const auto &[script, dimension] :
       {std::pair(polygon(6, 2), 2),
        {polygon(8, 0.4), 2},
        {polygon(12, 0.2) + "Extrude {0, 0, 1} { Surface{1}; }", 3},
        {"Disk(1) = {0, 0, 0, 1};", 2},
        {"Rectangle(1) = {0, 0, 0, 2, 1, 0.1}; Mesh.MeshSizeMax = 0.06;", 2},
        {"Rectangle(1) = {0, 0, 0, 2, 1}; MeshSize{:} = 0.3; MeshSize{1} = 0.001;", 2},
        {"Box(1) = {0, 0, 0, 1, 2, 3}; Mesh.MeshSizeMax = 0.15; Mesh.Optimize = 0;", 3},
        {"Box(1) = {0, 0, 0, 1, 1, 1}; Fillet{1}{1:12}{0.08} Mesh.MeshSizeMax = 0.1;", 3}})
    EXPECT_EQ(traps_in(request_for(meshed(script, "-3"), dimension)), "") << script;
}

TEST(MeshTraps, NoMeshOfAnExampleDrawsAWarning)
{
  for (const auto &[name, dimension, surfaces] :
       {std::tuple("chamber", 3, ""),
        {"chamber_section", 2, ""},
        {"disc", 2, "circle(0, 0, 1)"},
        {"l_shape", 2, ""},
        {"muffler", 3,
         "cylinder(0, 0, 0, 0, 0, 1, 0.025); cylinder(0, 0, 0, 0, 0, 1, 0.05); cylinder(0, 0, 0, "
         "0, 0, 1, 0.075)"},
        {"panel", 2, ""},
        {"piston", 2, "circle(0, 0, 0.2)"},
        {"plate", 2, "circle(0.5, 0.5, 0.05); circle(0.7, 0.7, 0.04); circle(0.1, 0.7, 0.04)"},
        {"room", 3, ""},
        {"shell", 2, "circle(0, 0, 1); circle(0, 0, 0.95)"},
        {"sphere", 2, "circle(0, 0, 1)"},
        {"tube", 2, ""}})
    EXPECT_EQ(
        traps_in(request_for(content_of(PROJECT_DIRECTORY "/meshes/" + std::string(name) + ".msh"),
                             dimension, surfaces)),
        "")
        << name;
}
} // namespace infgmres::test
