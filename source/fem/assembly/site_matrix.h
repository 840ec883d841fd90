#pragma once

#include "fem/discretization/local_basis.h"

// From the entries of a site for the shape functions of its element to those for its unknowns. A
// matrix is listed by rows.
namespace infgmres
{
/// The @c shapes that take part at a site, and the @c functions of its cell's basis that do.
struct SiteBasis
{
  const std::vector<unsigned int> &shapes;
  const LocalBasis &basis;
  std::vector<unsigned int> functions;

  /// @p entries has a row for each shape. The result has a column for each function.
  std::vector<double> combined(const std::vector<double> &entries) const
  {
    constexpr std::size_t none = -1;
    std::vector<std::size_t> places(shapes.back() + 1, none);
    for (std::size_t k = 0; k < shapes.size(); ++k)
      places[shapes[k]] = k;
    const std::size_t width = entries.size() / shapes.size();
    std::vector<double> result(width * functions.size());
    for (std::size_t f = 0; f < functions.size(); ++f)
      for (const auto &[shape, weight] : basis[functions[f]].shapes)
        if (shape < places.size() && places[shape] != none)
          for (std::size_t k = 0; k < width; ++k)
            result[k * functions.size() + f] += weight * entries[places[shape] * width + k];
    return result;
  }

  void reduce(std::vector<double> &entries, bool is_matrix) const
  {
    if (functions.size() < shapes.size())
      entries = is_matrix ? combined(combined(entries)) : combined(entries);
  }
};

/// From a matrix for the @p n values on one side of a slit, that side's half of the one for the
/// jumps.
inline std::vector<double> for_jumps(const std::vector<double> &matrix, std::size_t n)
{
  std::vector<double> doubled(4 * n * n);
  for (std::size_t i = 0; i < 2 * n; ++i)
    for (std::size_t j = 0; j < 2 * n; ++j)
      doubled[2 * n * i + j] = (i / n == j / n ? 0.5 : -0.5) * matrix[n * (i % n) + j % n];
  return doubled;
}
} // namespace infgmres
