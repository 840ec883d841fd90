#pragma once

#include "base/text.h"

#include <infgmres/formula/formula.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

// Arithmetic on points, for the code that does without deal.II's headers.
namespace infgmres
{
inline Position operator+(const Position &a, const Position &b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

inline Position operator-(const Position &a, const Position &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline Position operator*(double factor, const Position &a)
{
  return {factor * a[0], factor * a[1], factor * a[2]};
}

inline double dot(const Position &a, const Position &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Position cross(const Position &a, const Position &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline double length(const Position &a)
{
  return std::sqrt(dot(a, a));
}

/// The columns of a Jacobian. Those beyond the dimension stay unit vectors.
struct Jacobian
{
  std::array<Position, 3> columns{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  double determinant() const { return dot(columns[0], cross(columns[1], columns[2])); }

  Position operator*(const Position &v) const
  {
    return v[0] * columns[0] + v[1] * columns[1] + v[2] * columns[2];
  }

  /// The unit normal of a face in a space of this @p dimension. In 2D it points to the left.
  Position normal(unsigned int dimension) const
  {
    const Position area =
        dimension == 3 ? cross(columns[0], columns[1]) : cross({0, 0, 1}, columns[0]);
    return 1 / length(area) * area;
  }

  Position solve(const Position &b) const
  {
    return 1 / determinant() *
           Position{dot(b, cross(columns[1], columns[2])), dot(b, cross(columns[2], columns[0])),
                    dot(b, cross(columns[0], columns[1]))};
  }
};

/// A box along the axes. At first it is empty.
struct Bounds
{
  void add(const Position &point)
  {
    for (int d = 0; d < 3; ++d)
    {
      low[d] = std::min(low[d], point[d]);
      high[d] = std::max(high[d], point[d]);
    }
  }

  Bounds widened(double by) const
  {
    return {low - Position{by, by, by}, high + Position{by, by, by}};
  }

  Position middle() const { return 0.5 * (low + high); }
  double diagonal() const { return length(high - low); }

  double distance(const Position &point) const
  {
    Position outside{};
    for (int d = 0; d < 3; ++d)
      outside[d] = std::max({low[d] - point[d], point[d] - high[d], 0.0});
    return length(outside);
  }

  bool holds(const Position &point) const
  {
    return std::equal(low.begin(), low.end(), point.begin(), std::less_equal<>()) &&
           std::equal(high.begin(), high.end(), point.begin(), std::greater_equal<>());
  }

  static constexpr double far = std::numeric_limits<double>::max();
  Position low{far, far, far};
  Position high{-far, -far, -far};
};

inline Bounds bounds_of(const std::vector<Position> &points)
{
  Bounds bounds;
  for (const Position &point : points)
    bounds.add(point);
  return bounds;
}

/// "(0.5, 1)"
inline std::string text_of(const Position &point, unsigned int dimension)
{
  std::vector<std::string> texts(dimension);
  for (unsigned int d = 0; d < dimension; ++d)
    texts[d] = rounded_text(point[d], 6);
  return "(" + join(texts) + ")";
}
} // namespace infgmres
