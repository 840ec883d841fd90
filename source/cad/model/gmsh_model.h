#pragma once

#include "mesh/position.h"

#include <filesystem>
#include <functional>
#include <set>

// Gmsh's one model, in terms that suit us. Lengths are in the model's units.
namespace infgmres::cad
{
/// Begin with an empty model. From then on, a call that fails throws whatever Gmsh likes.
void start_model();

std::string last_error();
double option(const std::string &name);
void set_option(const std::string &name, double value);

/// Add all that a STEP, IGES or BREP file has. Unlike gmsh::open(), it never runs a script.
void import_shapes(const std::filesystem::path &path);

/// Such as construction planes and axes, below this @p dimension. Returns how many were surfaces.
std::size_t remove_what_bounds_nothing(int dimension);

/// The tags of the points, curves, surfaces or volumes.
std::vector<int> entities(int dimension);

/// Those of the next higher dimension that an entity bounds.
std::vector<int> owners_of(int dimension, int tag);

std::set<int> points_of(int dimension, int tag);
bool have_common(const std::set<int> &a, const std::set<int> &b);

/// It holds the entity, and may be much larger for a spline. -1, -1 stands for the whole model.
Bounds box_of(int dimension, int tag);

/// The length, area or volume, unless the entity is of Gmsh's built-in kernel.
std::optional<double> exact_measure(int dimension, int tag);

/// Whether a curve or surface has a shape of its own, other than a line or plane.
bool is_curved(int dimension, int tag);

/// The closest point of a curve or surface, or the @p point itself if Gmsh finds none.
Position foot_on(int dimension, int tag, const Position &point);

/// From a @p point to its foot on a curve or surface, or the @p limit if there is none so near.
double distance_to(int dimension, int tag, const Position &point, double limit);

std::vector<Position> as_positions(const std::vector<double> &coordinates);
std::vector<Position> nodes_of(int dimension, int tag, bool with_boundary);
std::size_t count_elements(int dimension, int tag = -1);

/// A quadrature rule over the elements of one type.
struct Rule
{
  /// Those of one element.
  std::vector<double> weights;
  /// For each point of each element. The tangents come in threes.
  std::vector<Position> places;
  std::vector<Position> tangents;
  std::vector<double> determinants;
};

/// For each type of element that an entity has, exact up to this @p degree.
std::vector<Rule> rules_of(int dimension, int tag, int degree);

/// The points of such rules, with their weights.
std::vector<std::pair<Position, double>> quadrature(int dimension, int tag = -1);

/// Replace the mesh by one of straight cells. Returns Gmsh's complaint, if it has one.
std::optional<std::string> generate(int dimension);

/// For a prism above order 2, Gmsh reports as an error that it lacks a table which we do not need.
void despite_prisms(const std::function<void()> &work);

/// Curve the straight cells.
void set_order(int order);
} // namespace infgmres::cad
