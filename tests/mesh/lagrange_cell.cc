#include "mesh/cells/lagrange_cell.h"

#include "mesh/position.h"

#include <gtest/gtest.h>

#include <random>

namespace infgmres
{
namespace
{
constexpr std::array all_shapes{Shape::line,        Shape::triangle, Shape::quadrilateral,
                                Shape::tetrahedron, Shape::pyramid,  Shape::prism,
                                Shape::hexahedron};

std::vector<double> chebyshev_nodes(int degree)
{
  std::vector<double> nodes;
  for (int k = 0; k <= degree; ++k)
    nodes.push_back((1 - std::cos(M_PI * k / degree)) / 2);
  return nodes;
}

TEST(LagrangeCell, InterpolatesPolynomialsAndTheirSlopesWithoutLargeWeights)
{
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (const Shape shape : all_shapes)
    for (int degree = 1; degree <= (shape == Shape::pyramid ? 6 : 8); ++degree)
    {
      const LagrangeCell &cell = LagrangeCell::of(shape, chebyshev_nodes(degree));
      const Position direction{uniform(random), uniform(random), uniform(random)};
      for (int n_tried = 0; n_tried < 10;)
      {
        Position x{};
        std::generate_n(x.begin(), cell.unit_cell().dimension, [&] { return uniform(random); });
        if (cell.unit_cell().distance(x) > 0)
          continue;
        const unsigned int axis = n_tried++ % cell.unit_cell().dimension;
        const std::vector<double> values = cell.values(x);
        const std::vector<double> slopes = cell.values(x, axis);
        double value = 0;
        double slope = 0;
        double weight = 0;
        for (std::size_t k = 0; k < cell.size(); ++k)
        {
          value += values[k] * std::pow(0.3 + dot(direction, cell.points()[k]), degree);
          slope += slopes[k] * std::pow(0.3 + dot(direction, cell.points()[k]), degree);
          weight += std::abs(values[k]);
        }
        SCOPED_TRACE(testing::Message() << "shape " << int(shape) << ", degree " << degree);
        EXPECT_NEAR(value, std::pow(0.3 + dot(direction, x), degree), 1e-11);
        EXPECT_NEAR(slope, degree * direction[axis] * std::pow(0.3 + dot(direction, x), degree - 1),
                    1e-9);
        EXPECT_LT(weight, 30);
      }
    }
}

TEST(Lattice, CellsArePositiveAndFillTheUnitCell)
{
  const std::map<Shape, double> volumes{{Shape::line, 1},          {Shape::triangle, 0.5},
                                        {Shape::quadrilateral, 1}, {Shape::tetrahedron, 1.0 / 6},
                                        {Shape::pyramid, 4.0 / 3}, {Shape::prism, 0.5},
                                        {Shape::hexahedron, 1}};
  for (const Shape shape : all_shapes)
    for (const int n : {1, 2, 5})
    {
      const Lattice lattice(shape, n);
      double volume = 0;
      for (const Lattice::Cell &cell : lattice.cells())
      {
        const LagrangeCell &linear = LagrangeCell::of(cell.shape, {0, 1});
        Jacobian jacobian;
        for (unsigned int d = 0; d < linear.unit_cell().dimension; ++d)
        {
          const std::vector<double> slopes = linear.values(linear.unit_cell().interior().middle, d);
          jacobian.columns[d] = {};
          for (std::size_t c = 0; c < slopes.size(); ++c)
            jacobian.columns[d] =
                jacobian.columns[d] + slopes[c] * lattice.points[cell.points[c]].unit;
        }
        EXPECT_GT(jacobian.determinant(), 0) << "shape " << int(shape);
        volume += jacobian.determinant() * volumes.at(cell.shape);
      }
      EXPECT_NEAR(volume, volumes.at(shape), 1e-12) << "shape " << int(shape);
    }
}
} // namespace
} // namespace infgmres
