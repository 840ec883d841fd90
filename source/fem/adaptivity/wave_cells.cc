#include "fem/adaptivity/wave_cells.h"

#include "base/spread.h"
#include "fem/assembly/load_check.h"
#include "mesh/cells/flatness.h"

namespace infgmres
{
namespace
{
/// The largest magnitude that the wave number takes in a sweep.
template <int dim>
class WaveNumbers
{
public:
  explicit WaveNumbers(const FormContents<dim> &form)
  {
    for (const auto &[first, waves] : form.waves)
      squares.insert(squares.end(), waves->squared_wave_numbers.begin(),
                     waves->squared_wave_numbers.end());
    constexpr std::size_t n_values = 3;
    constexpr std::size_t n_combinations = 9;
    std::vector<Complex> mu = mu_of(form.requirements.values);
    std::sort(mu.begin(), mu.end(), [](Complex a, Complex b) { return std::abs(a) < std::abs(b); });
    values = grid_of(spread_of(mu, n_values),
                     spread_of(combinations_of(form.requirements.values), n_combinations));
  }

  double operator()(const Position &point, unsigned int region)
  {
    if (const auto known = uniform.find(region); known != uniform.end())
      return known->second;
    double most = 0;
    bool is_uniform = true;
    for (const Coefficient &square : squares)
      for (const Coefficient::Piece &piece : square.pieces())
        for (std::size_t k = 0; k < values.size() && piece.covers(region); ++k)
        {
          is_uniform = is_uniform && piece.formula.space_dimension() == 0;
          if (const double size = std::abs(piece.formula.at(point, values[k])); std::isfinite(size))
            most = std::max(most, std::sqrt(size));
        }
    return is_uniform ? uniform[region] = most : most;
  }

private:
  std::vector<Coefficient> squares;
  std::vector<SweepPoint> values;
  std::map<unsigned int, double> uniform;
};

double width_of(const CellGeometry &cell, const FieldMesh::Extent &extent)
{
  const UnitCell &unit = cell.polynomials.unit_cell();
  if (unit.is_cube() || !unit.is_simplex())
    return extent.width;
  double sum = 0;
  for (unsigned int i = 0; i <= unit.dimension; ++i)
    for (unsigned int j = 0; j < i; ++j)
      sum += length(cell.points[i] - cell.points[j]);
  return 2 * sum / (unit.dimension * (unit.dimension + 1));
}

/// For each of this rank's cells, whether a load acts there that fills only a small part of the
/// domain. Collective.
template <int dim>
std::vector<bool> concentrated_loads(const FormContents<dim> &form)
{
  constexpr double least_strength = 0.01;
  constexpr double largest_share = 0.3;
  const Communicator &ranks = form.space.communicator();
  std::vector<bool> is_loaded(form.space.cells().size());
  for (const Integral<dim> &load : form.integrals)
    if (const auto &pieces = load.coefficient.pieces();
        !load.is_bilinear && !load.place && !load.boundary && !load.wave &&
        std::any_of(pieces.begin(), pieces.end(),
                    [](const auto &piece) { return piece.formula.space_dimension() > 0; }))
    {
      const std::vector<std::size_t> cells = loaded_cells(
          form.space, load.coefficient, form.requirements.typical_value(), least_strength);
      if (ranks.sum(static_cast<double>(cells.size())) <
          largest_share * ranks.sum(static_cast<double>(is_loaded.size())))
        for (const std::size_t c : cells)
          is_loaded[c] = true;
    }
  return is_loaded;
}

/// The waves in a cell, and a box around it.
struct WaveBox
{
  double wave_number;
  Bounds bounds;
};
} // namespace

template <int dim>
std::vector<PlannedCell> planned_cells(const FormContents<dim> &form, const FieldMesh &mesh)
{
  // So many widths away, a point source still outweighs the waves in the highest degrees of a cell.
  constexpr double reach_of_source = 2;
  std::vector<Position> sources;
  for (const Integral<dim> &integral : form.integrals)
    if (const auto *point = integral.place ? std::get_if<AtPoint>(&*integral.place) : nullptr)
      sources.push_back(form.formulas.position(point->coordinates, dim));
  std::vector<Position> probes;
  for (const Setting &point : form.requirements.output_key("Probe points").items())
    probes.push_back(form.formulas.position(point, dim));

  // No mesh parts a probe from a source at the same point.
  constexpr double widths_per_gap = 1.5;
  const Outline &outline = form.space.mesh().outline();
  std::vector<double> gaps(sources.size(), INFINITY);
  for (std::size_t s = 0; s < sources.size(); ++s)
    for (const Position &probe : probes)
      if (const double gap = length(probe - sources[s]);
          gap > 1e-6 * length(outline.high - outline.low))
        gaps[s] = std::min(gaps[s], gap);

  WaveNumbers<dim> wave_numbers(form);
  std::vector<PlannedCell> cells;
  const std::vector<FieldMesh::Extent> extents = mesh.extents();
  std::vector<bool> is_loaded = concentrated_loads(form);
  is_loaded.resize(mesh.n_cells());
  const auto hosts = form.space.hosts();
  for (const FieldMesh::Extent &extent : extents)
  {
    const auto &cell = hosts[cells.size()];
    const CellGeometry geometry = mesh.geometry(cells.size());
    const double width = width_of(geometry, extent);
    constexpr double least_flatness = 8;
    const bool may_lock = mesh.n_components() > 1 && !mesh.is_sheet(cells.size()) &&
                          flatness_of(geometry) > least_flatness;
    const auto is_near = [&](const std::vector<Position> &points, double widths)
    {
      return std::any_of(points.begin(), points.end(),
                         [&](const Position &point)
                         { return length(point - extent.middle) < widths * width; });
    };
    cells.push_back({form.space.kind(cell).degree, width,
                     wave_numbers(extent.middle, mesh.region(cells.size())),
                     is_loaded[cells.size()] || is_near(sources, reach_of_source),
                     is_near(probes, 1) || may_lock});
    for (std::size_t s = 0; s < sources.size(); ++s)
      if (widths_per_gap * width > gaps[s] && is_near({sources[s]}, 1))
        cells.back().is_too_wide = true;
  }
  return cells;
}

template <int dim>
std::function<double(const Position &)>
cell_sizes(const FormContents<dim> &form, const FieldMesh &mesh, std::optional<unsigned int> degree,
           double tolerance)
{
  // Gmsh's edges are longer than the size that it is given.
  constexpr double width_per_size = 1.25;
  constexpr double least_phase = 0.5;
  const Communicator &ranks = form.space.communicator();
  WaveNumbers<dim> wave_numbers(form);
  std::vector<WaveBox> boxes;
  double highest = 0;
  double largest_phase = 0;
  for (const FieldMesh::Extent &extent : mesh.extents())
  {
    const CellGeometry geometry = mesh.geometry(boxes.size());
    const double width = width_of(geometry, extent);
    const double k = wave_numbers(extent.middle, mesh.region(boxes.size()));
    boxes.push_back({k, bounds_of(geometry.points).widened(1e-3 * width)});
    highest = std::max(highest, k);
    largest_phase = std::max(largest_phase, k * width);
  }
  const Outline &outline = form.space.mesh().outline();
  const double across = length(outline.high - outline.low);
  const unsigned int planned = degree.value_or(best_degree(ranks.max(highest) * across, tolerance));
  const double phase = std::max(least_phase, resolved_phase(planned, tolerance));
  if (ranks.max(largest_phase) <= width_per_size * phase)
    return nullptr;

  // The shortest waves come first, and the longest need no box.
  boxes = ranks.concatenate(boxes);
  std::sort(boxes.begin(), boxes.end(),
            [](const WaveBox &a, const WaveBox &b) { return a.wave_number > b.wave_number; });
  const double lowest = std::max(boxes.back().wave_number, phase / (width_per_size * across));
  while (!boxes.empty() && boxes.back().wave_number <= lowest)
    boxes.pop_back();
  return [boxes, lowest, phase](const Position &point)
  {
    const auto box = std::find_if(boxes.begin(), boxes.end(),
                                  [&](const WaveBox &one) { return one.bounds.holds(point); });
    return phase / (width_per_size * (box == boxes.end() ? lowest : box->wave_number));
  };
}

#define INSTANTIATE(dim)                                                                           \
  template std::vector<PlannedCell> planned_cells(const FormContents<dim> &, const FieldMesh &);   \
  template std::function<double(const Position &)> cell_sizes(                                     \
      const FormContents<dim> &, const FieldMesh &, std::optional<unsigned int>, double);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
