#include "mesh/position.h"
#include "mesh/traps.h"

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>

namespace infgmres
{
namespace
{
/// Smaller kinks come from rounded coordinates. Larger ones are corners: Gmsh gives a circle at
/// least seven sides.
constexpr double least_kink = 0.5 * M_PI / 180;
constexpr double largest_kink = 52 * M_PI / 180;

/// A border. In 2D it is drawn out to a height of 1.
struct FlatFace
{
  std::vector<unsigned int> rim;
  Position middle{};
  Position normal{};
  double area = 0;
  /// The integral of the sum of the curvatures that its kinks stand for.
  double bending = 0;
  /// The volume between it and a surface with those curvatures, with the same sign.
  double gap = 0;
};

/// An edge of a face, or in 2D an end.
struct Hinge
{
  std::pair<unsigned int, unsigned int> ends;
  std::size_t face;
  /// The unit vector into the face, at right angles to the hinge.
  Position inward;
  double length;
  /// How far the face reaches that way.
  double width;
};

FlatFace flat_face(const CoarseMesh &mesh, const Border &border)
{
  FlatFace face;
  std::vector<Position> x;
  for (const unsigned int c : border.face->corners)
    x.push_back(mesh.vertices[face.rim.emplace_back(mesh.cells[border.cell].vertices[c])]);
  for (const Position &corner : x)
    face.middle = face.middle + 1.0 / static_cast<double>(x.size()) * corner;
  const Position normal =
      x.size() == 2 ? cross(x[1] - x[0], {0, 0, 1}) : 0.5 * cross(x.back() - x[0], x[2] - x[1]);
  face.area = length(normal);
  face.normal = 1 / face.area * normal;
  if (x.size() == 4)
    std::swap(face.rim[2], face.rim[3]);
  return face;
}

/// Those with the same ends follow each other.
std::vector<Hinge> hinges_of(const std::vector<FlatFace> &faces, const CoarseMesh &mesh)
{
  std::vector<Hinge> hinges;
  for (std::size_t f = 0; f < faces.size(); ++f)
    for (std::size_t k = 0, n = faces[f].rim.size(); k < n; ++k)
    {
      const unsigned int a = faces[f].rim[k];
      const unsigned int b = n == 2 ? a : faces[f].rim[(k + 1) % n];
      const Position along = n == 2 ? Position{0, 0, 1} : mesh.vertices[b] - mesh.vertices[a];
      const Position step = faces[f].middle - mesh.vertices[a];
      const Position across = step - dot(step, along) / dot(along, along) * along;
      hinges.push_back({std::minmax(a, b), f, 1 / length(across) * across, length(along),
                        (n == 3 ? 3 : 2) * length(across)});
    }
  std::sort(hinges.begin(), hinges.end(),
            [](const Hinge &a, const Hinge &b) { return a.ends < b.ends; });
  return hinges;
}

/// Faces that hang together without a sharp corner.
struct Sheet
{
  void add_facet(const FlatFace &face)
  {
    bending += std::abs(face.bending);
    gap += std::abs(face.gap);
    if (std::abs(face.gap) > std::abs(worst == nullptr ? 0 : worst->gap))
      worst = &face;
    const auto is_alike = [&](const Position &normal)
    { return length(cross(normal, face.normal)) < least_kink; };
    if (!is_curved() && std::none_of(normals.begin(), normals.end(), is_alike))
      normals.push_back(face.normal);
  }

  /// A chamfer or two are no curve.
  bool is_curved() const { return normals.size() >= 3; }

  /// The share of a pipe's cross-section that is lost is twice the mean gap over the radius. With
  /// the mean curvature of the whole sheet for 1/r, the rounded edges of a box count for little.
  double lost_share() const { return is_curved() ? 2 * (gap / area) * (bending / area) : 0; }

  double area = 0;
  double bending = 0;
  double gap = 0;
  const FlatFace *worst = nullptr;
  /// The first few different ones.
  std::vector<Position> normals;
};

std::map<std::size_t, Sheet> sheets_of(std::vector<FlatFace> &faces, const CoarseMesh &mesh)
{
  const std::vector<Hinge> hinges = hinges_of(faces, mesh);
  boost::disjoint_sets_with_storage<> together(faces.size());
  std::vector<bool> is_on_kink(mesh.vertices.size());
  for (auto one = hinges.begin(); one != hinges.end(); ++one)
    for (auto other = one + 1; other != hinges.end() && other->ends == one->ends; ++other)
    {
      const Position turn = one->inward + other->inward;
      const double kink = 2 * std::asin(length(turn) / 2);
      if (!(kink < largest_kink))
        continue;
      together.union_set(one->face, other->face);
      if (kink < least_kink)
        continue;
      is_on_kink[one->ends.first] = is_on_kink[one->ends.second] = true;
      for (const auto &hinge : {one, other})
      {
        // A chord of the length w that turns by θ at each end cuts off θ w² / 12.
        FlatFace &face = faces[hinge->face];
        const double bending = hinge->length * std::copysign(kink, dot(turn, face.normal)) / 2;
        face.bending += bending;
        face.gap += bending * hinge->width * hinge->width / 12;
      }
    }

  // The side of a true polygon has vertices where it goes straight on.
  std::map<std::size_t, Sheet> sheets;
  for (std::size_t f = 0; f < faces.size(); ++f)
  {
    Sheet &sheet = sheets[together.find_set(f)];
    sheet.area += faces[f].area;
    if (std::all_of(faces[f].rim.begin(), faces[f].rim.end(),
                    [&](unsigned int v) { return is_on_kink[v]; }))
      sheet.add_facet(faces[f]);
  }
  return sheets;
}
} // namespace

std::optional<std::string> warn_of_facets(const CoarseMesh &mesh,
                                          const std::vector<Border> &borders,
                                          const std::vector<Surface> &surfaces)
{
  if (mesh.dimension == 1 || mesh.report.order > 1)
    return std::nullopt;
  std::vector<FlatFace> faces;
  for (const Border &border : borders)
  {
    FlatFace face = flat_face(mesh, border);
    const auto holds_it = [&](const Surface &surface)
    {
      return std::all_of(face.rim.begin(), face.rim.end(),
                         [&](unsigned int v) { return surface.holds(mesh.vertices[v]); });
    };
    if (face.area > 0 && std::none_of(surfaces.begin(), surfaces.end(), holds_it))
      faces.push_back(std::move(face));
  }

  // A circle with 18 sides loses so much, which moves its resonances by 1%.
  constexpr double least_share = 0.02;
  Sheet worst;
  std::size_t count = 0;
  for (const auto &[first, sheet] : sheets_of(faces, mesh))
  {
    count += sheet.lost_share() > least_share ? 1 : 0;
    if (sheet.lost_share() > worst.lost_share())
      worst = sheet;
  }
  if (count == 0)
    return std::nullopt;
  return "the curved surface at " + text_of(worst.worst->middle, mesh.dimension) +
         " is made of flat facets, which cut off about " +
         rounded_text(100 * worst.lost_share(), 2) + "% of the cross-section that it bounds" +
         (count > 1 ? ", and the mesh has " + count_of(count - 1, "other") + " like it" : "") +
         ". Neither refinement nor a higher degree restores that. Export a mesh of second order, "
         "in Gmsh with '-order 2', or declare the shape in 'Curved surfaces'.";
}
} // namespace infgmres
