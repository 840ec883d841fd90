#include "cad/mesher.h"

#include "cad/cells/splitting.h"
#include "cad/model/bodies.h"
#include "cad/sizes/features.h"
#include "cad/sizes/shape_error.h"

#include <gmsh.h>

#include <algorithm>
#include <ctime>

namespace infgmres::cad
{
namespace
{
constexpr double no_limit = 1e22;

/// Above 0, since a determinant can be a little lower between the samples.
constexpr double least_quality = 0.03;

/// Gmsh's options that a script may have set, and what they are where only we choose the sizes.
const std::map<std::string, double> neutral_sizes{
    {"Mesh.MeshSizeMin", 0},        {"Mesh.MeshSizeMax", no_limit},
    {"Mesh.MeshSizeFactor", 1},     {"Mesh.MeshSizeFromCurvature", 0},
    {"Mesh.MeshSizeFromPoints", 0}, {"Mesh.MeshSizeExtendFromBoundary", 0}};

/// Gmsh does not tell. But it gives a point without a size a tenth of the model's.
bool has_sizes_at_points()
{
  if (option("Mesh.MeshSizeFromPoints") == 0)
    return false;
  const double largest = option("Mesh.MeshSizeMax");
  const double factor = option("Mesh.MeshSizeFactor");
  const auto count_lines = [&](bool uses_points, double shrinking)
  {
    const double tenth = option("General.BoundingBoxSize") / 10;
    set_option("Mesh.MeshSizeFromPoints", uses_points ? 1 : 0);
    set_option("Mesh.MeshSizeMax", uses_points ? largest : std::min(largest, tenth));
    set_option("Mesh.MeshSizeFactor", shrinking * factor);
    generate(1);
    set_option("Mesh.MeshSizeMax", largest);
    set_option("Mesh.MeshSizeFactor", factor);
    return count_elements(1);
  };
  // Sizes near that tenth show only on many lines.
  constexpr double many_lines = 5000;
  const double shrinking = std::clamp(count_lines(true, 1) / many_lines, 0.01, 1.0);
  return count_lines(true, shrinking) != count_lines(false, shrinking);
}

double longest_line()
{
  double longest = 0;
  for (const int curve : entities(1))
  {
    double sum = 0;
    for (const auto &point : quadrature(1, curve))
      sum += point.second;
    longest = std::max(longest, sum / std::max<std::size_t>(count_elements(1, curve), 1));
  }
  return longest;
}

/// Returns the farthest that a node of a face has moved, and where.
std::pair<double, Position> leave_faces(CurvedCells &mesh)
{
  const std::vector<Position> before = mesh.places;
  untangle_off_faces(mesh, least_quality);
  std::pair<double, Position> farthest{};
  for (std::size_t node = 0; node < before.size(); ++node)
    if (mesh.homes[node].first < mesh.dimension)
      farthest = std::max(farthest, {length(mesh.places[node] - before[node]), before[node]});
  return farthest;
}

/// So many of Gmsh's simplices fill a square or cube of their size.
double cells_per_cube(int dimension)
{
  return dimension == 2 ? 2.3 : 4.6;
}
} // namespace

Mesher::Mesher(const CadRequest &request, double scale, bool is_script)
    : request(request), dimension(dimension_of_bodies()),
      is_surface(dimension < static_cast<int>(request.dimension)), scale(scale),
      sizes(box_of(-1, -1).diagonal() / 3)
{
  // One thread gives the same mesh each time.
  set_option("General.NumThreads", 1);
  for (const char *name : {"Mesh.MaxNumThreads1D", "Mesh.MaxNumThreads2D", "Mesh.MaxNumThreads3D"})
    set_option(name, 1);
  set_option("Mesh.ElementOrder", 1);
  set_option("Mesh.SecondOrderLinear", 0);
  set_option("Mesh.SecondOrderIncomplete", 0);
  set_option("Mesh.LcIntegrationPrecision", 1e-4);
  set_option("Mesh.OptimizeThreshold", 0.4);

  if (is_script)
  {
    const bool has_point_sizes = has_sizes_at_points();
    for (const auto &[name, value] : neutral_sizes)
      script_sizes[name] = option(name);
    script_sizes["Mesh.MeshSizeFromPoints"] = has_point_sizes ? 1 : 0;
    script_sizes["Mesh.MeshSizeExtendFromBoundary"] *= has_point_sizes ? 1 : 0;
  }
}

Mesher::~Mesher()
{
  gmsh::model::mesh::removeSizeCallback();
}

double Mesher::size_at(const Position &point) const
{
  if (!follows_request || !request.cell_size)
    return sizes(point);
  double wanted = 0;
  try
  {
    wanted = request.cell_size(scale * point);
  }
  catch (const InputError &error)
  {
    throw SizeError(error.what());
  }
  if (!(wanted > 0))
    throw InputError("cannot have cells of the size " + rounded_text(wanted) + " at " +
                     infgmres::text_of(scale * point, request.dimension) +
                     ". Give a 'Cell size' above 0.");
  return std::min(sizes(point), wanted / scale);
}

void Mesher::check_count(double n_cells) const
{
  constexpr double most_cells = 1e6;
  if (n_cells > most_cells)
    throw InputError("would have about " + rounded_text(n_cells, 2) + " cells, and " +
                     count_of(most_cells, "cell") + " are the most. After 'Scale' the model is " +
                     rounded_text(scale * box_of(-1, -1).diagonal()) +
                     " across. Check that, or ask for larger cells or lower frequencies.");
}

void Mesher::use_options(const std::map<std::string, double> &options)
{
  for (const auto &[name, value] : options)
    set_option(name, value);
  if (constexpr double cells_per_circle = 16; is_surface)
    set_option("Mesh.MeshSizeFromCurvature",
               std::max(cells_per_circle, option("Mesh.MeshSizeFromCurvature")));
  const double factor = option("Mesh.MeshSizeFactor");
  gmsh::model::mesh::setSizeCallback(
      // Later releases of Gmsh hand in their own size, and no longer take the smaller one.
      [this, factor](int, int, double x, double y, double z, auto... own_size)
      {
        try
        {
          return std::min({size_at({x, y, z}) / factor, own_size...});
        }
        catch (...) // It would not get out of Gmsh's parallel loops.
        {
          failure_of_size = std::current_exception();
          return no_limit;
        }
      });
}

void Mesher::make_straight_cells()
{
  constexpr int most_attempts = 7;
  constexpr int mesh_adapt = 1;
  for (int attempt = 1;; ++attempt)
  {
    const std::optional<std::string> complaint = generate(dimension);
    if (failure_of_size)
      std::rethrow_exception(failure_of_size);
    if (!complaint)
      return;
    if (attempt == most_attempts)
      throw InputError("cannot be meshed: Gmsh says " + quote(*complaint) +
                       ". Repair the model where its surfaces cross, have gaps or are very "
                       "narrow, or remove its smallest details.");
    // The flat facets of neighbouring surfaces may cross, and Gmsh names only the first that do.
    const std::vector<FineSpot> spots = crossing_facets();
    sizes.add(spots);
    if (spots.empty() || attempt > 2)
      sizes.shrink_spots(0.75);
    if (spots.empty()) // MeshAdapt is slower, but fails less.
      set_option("Mesh.Algorithm", mesh_adapt);
  }
}

void Mesher::make_draft()
{
  use_options(neutral_sizes);
  if (!is_surface)
    sizes.add(small_features(dimension));
  use_options(neutral_sizes); // The search for features has changed some.
  make_straight_cells();
  set_order(3);
}

void Mesher::plan_sizes(const CurvedCells &draft)
{
  follows_request = true;
  const std::vector<std::pair<Position, double>> points = quadrature(dimension);
  use_options(script_sizes.empty() ? neutral_sizes : script_sizes);
  const double factor = option("Mesh.MeshSizeFactor");
  double largest = factor * option("Mesh.MeshSizeMax");
  if (option("Mesh.MeshSizeFromPoints") != 0)
  {
    gmsh::model::mesh::removeSizeCallback();
    largest = generate(1) ? largest : std::min(largest, longest_line());
    use_options(script_sizes);
  }

  double n_cells = 0;
  double smallest = no_limit;
  for (const auto &[point, weight] : points)
  {
    const double size = std::min(size_at(point), largest);
    n_cells += cells_per_cube(dimension) * std::abs(weight) / std::pow(size, dimension);
    smallest = std::min(smallest, size);
  }
  check_count(n_cells);

  if (!is_surface)
    sizes.add(reentrant_edges(draft, [&](const Position &point) { return size_at(point); }));
  // A script's lower limit must not keep cells from being as small as we need them.
  smallest = std::min(smallest, sizes.smallest()) / factor;
  set_option("Mesh.MeshSizeMin", std::min(option("Mesh.MeshSizeMin"), smallest));
}

std::vector<FineSpot> Mesher::spots_at_bad_cells(const CurvedCells &mesh) const
{
  std::vector<FineSpot> spots;
  for (const Cell &cell : mesh.cells)
    if (cell.quality < least_quality)
    {
      Bounds box;
      for (const std::size_t node : cell.nodes)
        box.add(mesh.places[node]);
      const Position center = box.middle();
      const double size = std::min(box.diagonal() / 2, size_at(center));
      spots.push_back({center, 0.65 * size, box.diagonal() / 2});
    }
  return spots;
}

std::optional<std::string> Mesher::make_curved_cells(int order, std::optional<CurvedCells> &copy)
{
  constexpr int attempts_on_faces = 3;
  constexpr int most_attempts = 6;
  const double negligible = 2e-5 * box_of(-1, -1).diagonal();
  for (int attempt = 1;; ++attempt)
  {
    make_straight_cells();
    split_flat_corners(dimension);
    set_order(order);
    CurvedCells &mesh = copy.emplace(dimension);
    blend(mesh, order);
    untangle(mesh);
    const std::vector<FineSpot> spots = spots_at_bad_cells(mesh);
    if (spots.empty())
      return std::nullopt;

    // No smaller cells help at the tip of a cone, or between faces that meet at an angle of 0.
    const auto [departure, place] = leave_faces(mesh);
    const std::vector<FineSpot> left = spots_at_bad_cells(mesh);
    if (left.empty() && departure < negligible)
      return std::nullopt;
    if (left.empty() && attempt >= attempts_on_faces)
      return "to keep its cells valid, the mesh leaves the CAD model by up to " +
             rounded_text(scale * departure, 2) + ", at " +
             infgmres::text_of(scale * place, dimension) +
             ". If that matters, blunt the tip or the thin wedge there.";
    if (attempt == most_attempts)
      throw InputError("has curved cells that stay tangled as they get smaller, as near " +
                       infgmres::text_of(scale * left.front().center, dimension) +
                       ". Blunt the tip or the thin wedge there, or repair its surfaces.");
    refine(attempt < attempts_on_faces ? spots : left);
  }
}

void Mesher::refine(const std::vector<FineSpot> &spots)
{
  sizes.add(spots);
  set_option("Mesh.MeshSizeMin", std::min(option("Mesh.MeshSizeMin"), sizes.smallest()));
}

unsigned int Mesher::make_mesh(const CurvedCells &draft, std::vector<std::string> &warnings)
{
  constexpr int most_attempts = 5;
  constexpr int highest_order = 6;
  // Near a resonance, results change a hundred times as much as the size.
  const double target = std::max(request.tolerance.value_or(1e-2) / 100, 1e-12);
  int order = is_surface ? request.order : std::min<int>(request.order, highest_order);
  plan_sizes(draft);
  if (order == 1 || is_surface)
  {
    make_straight_cells();
    set_order(order);
    return order;
  }

  double before = no_limit;
  for (int attempt = 1;; ++attempt)
  {
    std::optional<CurvedCells> mesh;
    const std::optional<std::string> departure = make_curved_cells(order, mesh);
    const auto [share, spots] = order < 4 ? ShapeError() : shape_error(*mesh, order, target);
    // A warning is better than no mesh within the time limit.
    const bool has_time = static_cast<double>(std::clock()) / CLOCKS_PER_SEC < request.seconds / 10;
    const bool may_go_on = share > target && attempt < most_attempts && has_time;
    // Smaller cells do nothing for a structured mesh, or for a flaw of the model.
    const bool is_stuck = share > 0.8 * before;
    if (may_go_on && order < highest_order && !departure && (is_stuck || share > 10 * target))
      order = highest_order;
    else if (may_go_on && !is_stuck)
    {
      refine(spots);
      before = share;
    }
    else
    {
      if (departure)
        warnings.push_back(*departure);
      if (share > target)
        warnings.push_back(
            "the curved cells miss the CAD model by " + rounded_text(share, 2) + " of a body's " +
            (dimension == 3 ? "volume" : "area") +
            ", which can shift resonances by as much. 'mesh_error' does not include that. To check "
            "it, give a smaller 'Cell size', or more cells to a structured mesh.");
      return order;
    }
  }
}
} // namespace infgmres::cad
