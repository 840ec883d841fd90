#include "fem/adaptivity/error_estimator.h"

#include "algebra/vectors/maps.h"
#include "fem/output/fields.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The weights that give the derivative of the highest order from the values at the @p nodes.
std::vector<double> derivative_weights(const std::vector<double> &nodes)
{
  std::vector<double> weights;
  for (const double node : nodes)
  {
    double weight = std::tgamma(static_cast<double>(nodes.size()));
    for (const double other : nodes)
      weight /= other == node ? 1 : node - other;
    weights.push_back(weight);
  }
  return weights;
}

/// The trapezoidal rule.
std::vector<double> mean_weights(const std::vector<double> &nodes)
{
  std::vector<double> weights(nodes.size());
  for (std::size_t i = 1; i < nodes.size(); ++i)
    for (const std::size_t end : {i - 1, i})
      weights[end] += (nodes[i] - nodes[i - 1]) / 2;
  return weights;
}

/// For each node of a cell, the product of its @p weights along all axes.
std::vector<double> tensor_product(const std::vector<std::vector<double>> &weights)
{
  std::vector<double> products{1};
  for (const std::vector<double> &axis : weights)
  {
    std::vector<double> longer;
    for (const double weight : axis)
      for (const double product : products)
        longer.push_back(weight * product);
    products = std::move(longer);
  }
  return products;
}

/// The coefficient of the Legendre polynomial of this @p degree on [0, 1], over that derivative.
double legendre_factor(double degree)
{
  return std::tgamma(degree + 1) / std::tgamma(2 * degree + 1);
}
} // namespace

ErrorEstimator::ErrorEstimator(Neighborhood neighborhood, const Epetra_BlockMap &rows)
    : cells(std::move(neighborhood)), extents(cells.mesh.extents()),
      import(overlapping_map(cells.mesh.node_numbers, communicator_of(rows)), rows)
{
  for (int &node : cells.mesh.node_numbers)
    node = import.TargetMap().LID(node);
  for (std::size_t cell = 0; cell < cells.n_own_cells; ++cell)
    domain_size += volume(cell);
  domain_size = std::pow(communicator_of(rows).sum(domain_size), 1.0 / cells.mesh.dimension);
}

double ErrorEstimator::volume(std::size_t cell) const
{
  const Position &widths = extents[cell].widths;
  return std::accumulate(widths.begin(), widths.begin() + cells.mesh.dimension, 1.0,
                         std::multiplies<>());
}

std::vector<ErrorEstimator::Profile> ErrorEstimator::profiles(const Vector &ghosted,
                                                              std::size_t component) const
{
  const FieldMesh &mesh = cells.mesh;
  const std::vector<double> &nodes = mesh.kinds[0].nodes[component];
  const std::size_t n = nodes.size();
  const std::vector<double> derivative = derivative_weights(nodes);
  const std::vector<double> mean = mean_weights(nodes);

  const std::vector<double> volumes = tensor_product(std::vector(mesh.dimension, mean));

  std::vector<Profile> all;
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell)
  {
    const int *local = mesh.nodes_of(cell, component);
    for (std::size_t d = 0, stride = 1; d < mesh.dimension; ++d, stride *= n)
    {
      const double h = extents[cell].widths[d];
      Profile &profile = all.emplace_back(Profile{0, 0, 0});
      for (std::size_t k = 0; k < volumes.size(); ++k)
      {
        const std::size_t i = k / stride % n;
        const Complex u = ghosted[local[k]];
        const double across = volumes[k] / mean[i];
        profile.highest += across * derivative[i] * u;
        profile.value += volumes[k] * std::norm(u);
        if (i > 0)
          profile.slope += across * std::norm(u - ghosted[local[k - stride]]) /
                           ((nodes[i] - nodes[i - 1]) * h * h);
      }
      // In units of the domain's size, so that no power of h overflows.
      profile.highest /= std::pow(h / domain_size, n - 1);
    }
  }
  return all;
}

void ErrorEstimator::add_errors(const std::vector<Profile> &all, std::size_t component,
                                std::vector<double> &squares) const
{
  const auto degree = static_cast<unsigned int>(cells.mesh.kinds[0].nodes[component].size() - 1);
  const std::size_t dim = cells.mesh.dimension;
  const auto width = [&](std::size_t cell, std::size_t d)
  { return extents[cell].widths[d] / domain_size; };
  const auto outward = [&](std::size_t cell, unsigned int face)
  { return all[cell * dim + face / 2].highest * (face % 2 == 0 && degree % 2 == 1 ? -1.0 : 1.0); };

  // The derivative of order p + 1 across each face, summed over the neighbors there.
  std::vector<std::pair<Complex, int>> sums(2 * dim * cells.n_own_cells);
  for (const auto &[cell, face, neighbor, neighbor_face] : cells.contacts)
  {
    if (!cells.mesh.lives_in(component, neighbor))
      continue;
    auto &[sum, count] = sums[2 * dim * cell + face];
    sum += (outward(neighbor, neighbor_face ^ 1) - outward(cell, face)) * 2.0 /
           (width(cell, face / 2) + width(neighbor, neighbor_face / 2));
    ++count;
  }

  // The slope of the error is a Legendre polynomial of degree p.
  const double constant = legendre_factor(degree) / std::sqrt(2 * degree + 1) / domain_size;
  for (std::size_t cell = 0; cell < cells.n_own_cells; ++cell)
    for (std::size_t d = 0; d < dim; ++d)
    {
      std::optional<double> next;
      for (const std::size_t face : {2 * d, 2 * d + 1})
        if (const auto &[sum, count] = sums[2 * dim * cell + face]; count > 0)
          next = std::min(std::abs(sum) / count, next.value_or(std::abs(sum)));
      // With no neighbor, all of the highest term may be error.
      const double derivative =
          next.value_or(2.0 * degree * std::abs(all[cell * dim + d].highest) / width(cell, d));
      squares[cell] +=
          volume(cell) * std::pow(constant * derivative * std::pow(width(cell, d), degree), 2);
    }
}

/**
 * The coefficient of the Legendre polynomial of degree p in two axes at once is O(h^2p) where u is
 * smooth, also beside an interface. At a corner it is of the order of the error. The factor
 * between the two, 1.5 (p + 1), is fitted to the singularity r^(2/3).
 */
void ErrorEstimator::add_corner_errors(const Vector &ghosted, std::size_t component,
                                       std::vector<double> &squares) const
{
  const FieldMesh &mesh = cells.mesh;
  const std::vector<double> &nodes = mesh.kinds[0].nodes[component];
  const auto degree = static_cast<double>(nodes.size() - 1);
  if (degree < 2) // It would be of the leading order.
    return;
  const double constant = 1.5 * (degree + 1) * std::pow(legendre_factor(degree), 2);

  for (std::size_t d = 0; d < mesh.dimension; ++d)
    for (std::size_t e = 0; e < d; ++e)
    {
      std::vector along_axes(mesh.dimension, mean_weights(nodes));
      along_axes[d] = along_axes[e] = derivative_weights(nodes);
      const std::vector<double> weights = tensor_product(along_axes);
      for (std::size_t cell = 0; cell < cells.n_own_cells; ++cell)
      {
        const int *local = mesh.nodes_of(cell, component);
        Complex mixed = 0;
        for (std::size_t k = 0; k < weights.size(); ++k)
          mixed += weights[k] * ghosted[local[k]];
        const Position &widths = extents[cell].widths;
        squares[cell] += volume(cell) / (widths[d] * widths[e]) * std::norm(constant * mixed);
      }
    }
}

std::vector<double> ErrorEstimator::operator()(const Vector &x) const
{
  const FieldMesh &mesh = cells.mesh;
  Vector ghosted(import.TargetMap(), x.n_parts());
  ghosted.trilinos().Import(mesh.nodal_values(x).trilinos(), import, Insert);

  std::vector<double> squares(cells.n_own_cells);
  for (const NamedField &field : mesh.homes.empty()
                                     ? std::vector<NamedField>{{"", 0, mesh.n_components(), ""}}
                                     : fields_named(mesh.field_names))
  {
    std::vector<double> own(cells.n_own_cells);
    double total = 0;
    for (std::size_t c = field.first_component; c < field.first_component + field.n_components; ++c)
    {
      const std::vector<Profile> all = profiles(ghosted, c);
      add_errors(all, c, own);
      add_corner_errors(ghosted, c, own);
      for (std::size_t k = 0; k < cells.n_own_cells * mesh.dimension; ++k)
        if (mesh.lives_in(c, k / mesh.dimension))
          total += volume(k / mesh.dimension) *
                   (all[k].slope + all[k].value / (mesh.dimension * domain_size * domain_size));
    }
    total = communicator_of(x.map()).sum(total);
    for (std::size_t cell = 0; cell < own.size() && total > 0; ++cell)
      squares[cell] += mesh.lives_in(field.first_component, cell) ? own[cell] / total : 0;
  }
  return squares;
}

std::vector<Mark> mark_cells(const std::vector<double> &squares, double fraction,
                             const FieldMesh &mesh, const Epetra_BlockMap &rows)
{
  // Bins of a quarter of an octave, from the largest error down.
  constexpr int n_bins = 1000;
  // The bin of an error of 1. It is uneven, so that powers of two do not lie on an edge.
  constexpr double unit_bin = 200.37;
  const auto bin_of = [](double square)
  { return static_cast<int>(std::clamp(unit_bin - 4 * std::log2(square), 0.0, n_bins - 1.0)); };
  std::vector<double> sums(n_bins);
  for (const double square : squares)
    sums[bin_of(square)] += square;
  communicator_of(rows).sum(sums);
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  const auto last_refined =
      std::lower_bound(sums.begin(), sums.end(), fraction * sums.back()) - sums.begin();

  // A parent has 2^(dimension + 2 p) times the squared error of a child. Leave a factor of 8.
  const std::size_t degree = mesh.kinds[0].finest().degree();
  const auto first_coarsened =
      last_refined + 4 * static_cast<long>(mesh.dimension + 2 * degree + 3);

  std::vector<Mark> marks;
  marks.reserve(squares.size());
  for (const double square : squares)
    marks.push_back(bin_of(square) <= last_refined      ? Mark::refine
                    : bin_of(square) >= first_coarsened ? Mark::coarsen
                                                        : Mark::keep);
  return marks;
}
} // namespace infgmres
