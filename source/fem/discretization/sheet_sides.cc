// Which side of a sheet is its top.

#include "fem/discretization/sheets.h"

namespace infgmres
{
namespace
{
template <int dim>
class SheetTurner
{
public:
  SheetTurner(std::vector<SheetFace<dim>> &faces, const Sheets<dim> &sheets)
      : faces(faces), neighbors(faces.size()), is_at_rim(faces.size())
  {
    std::map<std::pair<unsigned int, unsigned int>, std::vector<Wing>> hinges;
    for (std::size_t f = 0; f < faces.size(); ++f)
    {
      const Position middle = middle_of(f);
      faces[f].sign = dot(area_of(f), middle - to_position(faces[f].cell()->center())) > 0 ? 1 : -1;
      for (const auto &edge : faces[f].edges)
      {
        const Position start = corner(f, edge.ends[0]);
        const Position along = corner(f, edge.ends[1]) - start;
        const Position across =
            middle - start -
            (dim == 3 ? dot(middle - start, along) / dot(along, along) : 0) * along;
        hinges[key_of(faces[f], edge, sheets)].push_back({f, 1 / length(across) * across});
      }
    }
    for (const auto &[key, wings] : hinges)
      join(wings);
  }

  void turn_all()
  {
    std::vector<bool> is_done(faces.size());
    for (std::size_t first = 0; first < faces.size(); ++first)
    {
      if (is_done[first])
        continue;
      // Each face of the patch, and -1 if it is turned against the first.
      std::vector<std::pair<std::size_t, double>> patch{{first, 1}};
      is_done[first] = true;
      for (std::size_t k = 0; k < patch.size(); ++k)
        for (const auto &[other, sign] : neighbors[patch[k].first])
          if (!is_done[other])
          {
            is_done[other] = true;
            patch.emplace_back(other, sign * patch[k].second);
          }
      const double side = side_of(patch);
      for (const auto &[f, sign] : patch)
        if (side * sign < 0)
        {
          std::swap(faces[f].corners[dim - 2], faces[f].corners[dim - 1]);
          faces[f].sign *= -1;
        }
    }
  }

private:
  /// A face at an edge, and the direction in which it leaves that.
  struct Wing
  {
    std::size_t face;
    Position inward;
  };

  Position corner(std::size_t f, unsigned int c) const
  {
    return to_position(faces[f].cell()->vertex(c));
  }
  Position middle_of(std::size_t f) const
  {
    return to_position(faces[f].cell()->face(faces[f].sides.front().face)->center());
  }

  Position area_of(std::size_t f) const
  {
    const auto x = [&](std::size_t c) { return corner(f, faces[f].corners[c]); };
    return dim == 2                       ? cross({0, 0, 1}, x(1) - x(0))
           : faces[f].corners.size() == 3 ? 0.5 * cross(x(1) - x(0), x(2) - x(0))
                                          : 0.5 * cross(x(3) - x(0), x(2) - x(1));
  }

  /// Of more than two faces at an edge, those go on in each other that lie most nearly in line.
  void join(const std::vector<Wing> &wings)
  {
    if (wings.size() == 1)
      is_at_rim[wings[0].face] = true;
    for (const Wing &one : wings)
    {
      const Wing &other =
          *std::min_element(wings.begin(), wings.end(),
                            [&](const Wing &a, const Wing &b)
                            { return dot(a.inward, one.inward) < dot(b.inward, one.inward); });
      if (wings.size() == 2 || dot(other.inward, one.inward) < -std::sqrt(0.5))
        neighbors[one.face].emplace_back(
            other.face,
            dot(cross(area_of(one.face), one.inward), cross(area_of(other.face), other.inward)) < 0
                ? 1
                : -1);
    }
  }

  /// Inner faces have their top on the outside of a bend, or else toward the larger x, y or z.
  double side_of(const std::vector<std::pair<std::size_t, double>> &patch) const
  {
    double size = 0;
    double votes = 0;
    bool is_closed = true;
    Position center{};
    Position area{};
    for (const auto &[f, sign] : patch)
    {
      size += length(area_of(f));
      center = center + length(area_of(f)) * middle_of(f);
      area = area + sign * area_of(f);
      votes += faces[f].sides.size() == 1 ? sign * faces[f].sign * length(area_of(f)) : 0;
      is_closed = is_closed && faces[f].is_loose() && !is_at_rim[f];
    }
    double volume = 0;
    for (const auto &[f, sign] : patch)
      volume += sign * dot(area_of(f), middle_of(f) - 1 / size * center);
    if (!is_closed && votes != 0)
      return votes;
    if (std::abs(volume) > 1e-6 * std::pow(size, dim / (dim - 1.0)))
      return volume;
    return *std::max_element(area.begin(), area.end(),
                             [](double a, double b) { return std::abs(a) < std::abs(b); }) < 0
               ? -1
               : 1;
  }

  std::vector<SheetFace<dim>> &faces;
  std::vector<std::vector<std::pair<std::size_t, double>>> neighbors;
  std::vector<bool> is_at_rim;
};
} // namespace

template <int dim>
void orient_sheets(std::vector<SheetFace<dim>> &faces, const Sheets<dim> &sheets)
{
  if constexpr (dim > 1)
    SheetTurner<dim>(faces, sheets).turn_all();
}

template void orient_sheets(std::vector<SheetFace<1>> &, const Sheets<1> &);
template void orient_sheets(std::vector<SheetFace<2>> &, const Sheets<2> &);
template void orient_sheets(std::vector<SheetFace<3>> &, const Sheets<3> &);
} // namespace infgmres
