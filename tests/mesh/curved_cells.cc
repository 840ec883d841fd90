#include "gmsh_meshes.h"
#include "mesh/cells/blending.h"

namespace infgmres::test
{
namespace
{
/// By Gauss's rule with five points along each axis of a cube that collapses to the cell. It is
/// negative for a cell that is inside out.
double signed_size(const UnitCell &cell, const CellMap &map)
{
  constexpr std::array x{0.046910077030668, 0.230765344947158, 0.5, 0.769234655052842,
                         0.953089922969332};
  constexpr std::array w{0.118463442528095, 0.239314335249683, 0.284444444444444, 0.239314335249683,
                         0.118463442528095};
  const auto place = [&](Position t)
  {
    if (cell.shape == Shape::pyramid)
      t = {(2 * t[0] - 1) * (1 - t[2]), (2 * t[1] - 1) * (1 - t[2]), t[2]};
    else if (!cell.is_cube())
    {
      const double width = cell.shape == Shape::tetrahedron ? 1 - t[2] : 1;
      t = {t[0] * (1 - t[1]) * width, t[1] * width, t[2]};
    }
    return map.place(t);
  };
  double size = 0;
  for (int point = 0; point < (cell.dimension == 2 ? 25 : 125); ++point)
  {
    Position t{};
    double weight = 1;
    for (unsigned int d = 0, digits = point; d < cell.dimension; ++d, digits /= 5)
    {
      t[d] = x[digits % 5];
      weight *= w[digits % 5];
    }
    Jacobian jacobian;
    for (unsigned int d = 0; d < cell.dimension; ++d)
    {
      Position step{};
      step[d] = 1e-5;
      jacobian.columns[d] = 0.5e5 * (place(t + step) - place(t - step));
    }
    size += weight * jacobian.determinant();
  }
  return size;
}

/// A point of a part, with weights that depend only on the vertices at its corners.
Position point_on(const UnitCell::Part &part, const CoarseMesh::Cell &cell)
{
  std::vector<double> weights;
  for (const unsigned int c : part.corners)
    weights.push_back(1.5 + std::sin(cell.vertices[c]));
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  Position unit{};
  for (std::size_t k = 0; k < weights.size(); ++k)
    unit = unit + weights[k] / sum * cell.unit_cell().corners[part.corners[k]];
  return unit;
}

/// The cells must fit together, and the regions have these @p sizes.
void expect_filled(const MeshRequest &request, const std::map<std::string, double> &sizes,
                   double tolerance, unsigned int order)
{
  const CoarseMesh mesh = mesh_for(request);
  EXPECT_EQ(mesh.report.order, order);
  std::map<CoarseMesh::Key, Position> seen;
  std::map<std::string, double> found;
  double largest_gap = 0;
  for (const CoarseMesh::Cell &cell : mesh.cells)
  {
    const CellMap map(mesh, cell, request.surfaces);
    for (const auto &[name, size] : sizes)
      if (mesh.regions.at(name).count(cell.material) > 0)
        found[name] += signed_size(cell.unit_cell(), map);
    for (const UnitCell::Part &part : cell.unit_cell().parts)
      if (part.dimension < mesh.dimension)
      {
        const Position point = map.place(point_on(part, cell));
        largest_gap = std::max(
            largest_gap, length(seen.try_emplace(cell.key(part), point).first->second - point));
      }
  }
  EXPECT_LT(largest_gap, 1e-8);
  for (const auto &[name, size] : sizes)
    EXPECT_TRUE(is_close(found[name], size, tolerance)) << name;
}

const std::map<std::string, double> its_volumes{
    {"core", M_PI / 4}, {"tube", 3 * M_PI / 4}, {"tower", M_PI / 4}};

/// The pyramids have their bases on the sphere.
const std::string ball_with_pyramids = R"(
  Sphere(1) = {0, 0, 0, 1, -Pi/2, Pi/2, Pi/2}; Mesh.MeshSizeMin = 0.5; Mesh.MeshSizeMax = 0.5;
  Recombine Surface{1}; Mesh.RecombinationAlgorithm = 0;)";

using CurvedCellsOfOrder = testing::TestWithParam<unsigned int>;
} // namespace

TEST_P(CurvedCellsOfOrder, FitTogetherAndApproachTheVolume)
{
  const unsigned int order = GetParam();
  const double tolerance = std::array{0.11, 2e-3, 3e-4, 3e-5, 1e-5}[order - 1];
  const std::string option = " -order " + std::to_string(order);
  MeshRequest request = request_for(meshed(all_shapes, "-3" + option), 3);
  expect_filled(request, its_volumes, tolerance, order);
  request.scale = -1; // It turns each cell inside out.
  expect_filled(request, its_volumes, tolerance, order);

  const std::string disc = "Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.5; Recombine Surface{1}; "
                           "Mesh.RecombinationAlgorithm = 0;";
  const std::string rod = disc + "Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }";
  const std::string ball =
      "Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 0.5; Mesh.MeshSizeMax = 0.5;";
  for (const auto &[script, dimension, size] :
       {std::tuple(disc, 2, M_PI), {rod, 3, M_PI}, {ball, 3, 4 * M_PI / 3}})
    for (const bool is_complete : {true, false})
    {
      if (!is_complete && (order == 1 || (script == rod && order > 3)))
        continue;
      SCOPED_TRACE(script + (is_complete ? "" : " incomplete"));
      const std::string text =
          meshed(script + (is_complete ? "" : "Mesh.SecondOrderIncomplete = 1;"), "-3" + option);
      for (const Cells cells : {Cells::as_given, Cells::cut})
        expect_filled(request_for(text, dimension, "", cells), {{"0", size}},
                      is_complete || script != ball ? tolerance : 2e-3, order);
    }
}

INSTANTIATE_TEST_SUITE_P(Meshes, CurvedCellsOfOrder, testing::Range(1U, 6U));

TEST(CurvedCells, AllShapesFollowDeclaredSurfacesInAnyOrientation)
{
  expect_filled(request_for(shuffled(meshed(all_shapes, "-3")), 3, its_cylinders), its_volumes,
                1e-7, 0);
  expect_filled(request_for(meshed(all_shapes, "-3 -order 3"), 3, its_cylinders), its_volumes, 1e-7,
                0);
  for (const std::string &text :
       {shuffled(meshed(ball_with_pyramids, "-3")), meshed(ball_with_pyramids, "-3 -order 2")})
    expect_filled(request_for(text, 3, "sphere(0, 0, 0, 1)"), {{"0", M_PI / 3}}, 1e-6, 0);
}

TEST(CurvedCells, ACurvedSimplexThatIsSplitStillFitsItsNeighbours)
{
  const std::string disc = R"(
    For k In {1:4}
      Point(k) = {Cos(k*Pi/2), Sin(k*Pi/2), 0};
    EndFor
    Point(5) = {0, 0, 0};
    For k In {1:4}
      Circle(k) = {k, 5, k % 4 + 1};
    EndFor
    Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Transfinite Curve{:} = 3; Transfinite Surface{1};)";
  const MeshRequest request = request_for(meshed(disc, "-2 -order 3"), 2, "circle(0, 0, 1)");
  ASSERT_EQ(mesh_for(request).cells.size(), 12U) << "Two of the eight triangles become three each.";
  expect_filled(request, {{"0", M_PI}}, 1e-5, 0);
}

TEST(CurvedCells, AMoveFadesOnEachFaceAsItDoesInACellOfThatShape)
{
  for (const Shape shape : {Shape::tetrahedron, Shape::pyramid, Shape::prism, Shape::hexahedron})
  {
    const UnitCell &cell = UnitCell::of(shape);
    for (const UnitCell::Part &face : cell.faces)
    {
      const UnitCell &flat = UnitCell::of(face.shape);
      const auto embedded = [&](const Position &point)
      {
        Position unit{};
        for (std::size_t k = 0; k < face.corners.size(); ++k)
          unit = unit + flat.weights(point)[k] * cell.corners[face.corners[k]];
        return unit;
      };
      const Position point{0.23, 0.41, 0};
      for (const UnitCell::Part &part : cell.parts)
      {
        if (part.dimension == 0 || part.dimension == 3)
          continue;
        const Fade solid = fade(cell, part, embedded(point));
        const auto own = std::find_if(flat.parts.begin(), flat.parts.end(),
                                      [&](const UnitCell::Part &one) {
                                        return length(embedded(one.middle) - part.middle) < 1e-9;
                                      });
        if (own == flat.parts.end())
        {
          const bool is_on_rim = cell.corners_around(solid.foot) != part.corner_set;
          EXPECT_TRUE(std::abs(solid.share) < 1e-14 || is_on_rim);
          continue;
        }
        const Fade plane = fade(flat, *own, point);
        EXPECT_NEAR(solid.share, plane.share, 1e-14);
        EXPECT_LT(length(solid.foot - embedded(plane.foot)), 1e-14);
      }
    }
  }
}

TEST(CurvedCells, PolynomialsApproachTheMapsExponentially)
{
  for (const MeshRequest &request :
       {request_for(shuffled(meshed(all_shapes, "-3")), 3, its_cylinders),
        request_for(shuffled(meshed(ball_with_pyramids, "-3")), 3, "sphere(0, 0, 0, 1)")})
  {
    const CoarseMesh mesh = mesh_for(request);
    std::map<Shape, std::map<unsigned int, double>> errors;
    for (const CoarseMesh::Cell &cell : mesh.cells)
      if (const CellMap map(mesh, cell, request.surfaces); !map.is_straight)
        for (const unsigned int degree : {2, 4, 6})
        {
          const LagrangeCell &basis = evenly_spaced(cell.shape, degree);
          const Position unit = 0.9 * point_on(cell.unit_cell().parts[cell.n_corners()], cell) +
                                0.1 * point_on(cell.unit_cell().interior(), cell);
          const std::vector<double> values = basis.values(unit);
          Position error = map.place(unit);
          for (std::size_t k = 0; k < basis.size(); ++k)
            error = error - values[k] * map.place(basis.points()[k]);
          errors[cell.shape][degree] = std::max(errors[cell.shape][degree], length(error));
        }
    ASSERT_GT(errors.count(Shape::pyramid), 0U);
    for (auto &[shape, error] : errors)
      EXPECT_LT(std::max(error[4] / error[2], error[6] / error[4]), 0.1) << static_cast<int>(shape);
  }
}
} // namespace infgmres::test
