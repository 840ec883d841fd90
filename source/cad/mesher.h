#pragma once

#include "cad/cad_mesh.h"
#include "cad/cells/curved_cells.h"
#include "cad/sizes/size_field.h"

#include <exception>
#include <map>

namespace infgmres::cad
{
/// From the request's own function for sizes, which has named the setting at fault.
struct SizeError : InputError
{
  using InputError::InputError;
};

/// Steers Gmsh from the bodies in its model to valid cells. Other InputErrors are about the file.
class Mesher
{
public:
  /// @p scale takes the model's lengths to those of the @p request.
  Mesher(const CadRequest &request, double scale, bool is_script);
  Mesher(const Mesher &) = delete;
  Mesher &operator=(const Mesher &) = delete;
  ~Mesher();

  /// A curved mesh that only the geometry decides, from which to measure and to name the parts.
  void make_draft();

  /// From the draft to the mesh that was asked for. Returns the order of its cells.
  unsigned int make_mesh(const CurvedCells &draft, std::vector<std::string> &warnings);

private:
  double size_at(const Position &point) const;
  void use_options(const std::map<std::string, double> &options);
  void plan_sizes(const CurvedCells &draft);
  void check_count(double n_cells) const;
  void refine(const std::vector<FineSpot> &spots);
  void make_straight_cells();

  /// Leaves them in @p copy. Returns a warning if the cells had to leave the model.
  std::optional<std::string> make_curved_cells(int order, std::optional<CurvedCells> &copy);

  /// Smaller sizes for the cells that are tangled or nearly so.
  std::vector<FineSpot> spots_at_bad_cells(const CurvedCells &mesh) const;

  const CadRequest &request;
  /// Of the bodies, and whether they are surfaces in space, whose curved cells Gmsh alone makes.
  const int dimension;
  const bool is_surface;
  const double scale;
  SizeField sizes;
  bool follows_request = false;
  /// The values that a script has left in Gmsh's options for sizes.
  std::map<std::string, double> script_sizes;
  std::exception_ptr failure_of_size;
};
} // namespace infgmres::cad
