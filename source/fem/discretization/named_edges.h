#pragma once

#include "fem/discretization/cell_element.h"
#include "mesh/coarse_mesh.h"
#include "mesh/position.h"

namespace infgmres
{
/// The edges that a mesh file names, which in 2D are points. The triangulation is straight, so each
/// of its edges lies on one of them or on none, however it has been refined.
class NamedEdges
{
public:
  NamedEdges() = default;
  explicit NamedEdges(const CoarseMesh &mesh)
  {
    Ids used;
    for (const auto &[key, id] : mesh.edge_ids)
    {
      const Position &start = mesh.vertices[key[0]];
      segments.push_back(
          {start, mesh.vertices[key[mesh.dimension - 2]] - start, first_edge_id + id});
      used.insert(id);
    }
    for (const auto &[name, ids] : mesh.edges)
      for (const unsigned int id : ids)
        if (used.count(id) > 0)
          all_names[name].insert(first_edge_id + id);
    slack = 1e-9 * bounds_of(mesh.vertices).diagonal();
  }

  const Names &names() const { return all_names; }

  /// Tells the ids of the edges of one triangulation.
  class Finder
  {
  public:
    template <int dim>
    Finder(const NamedEdges &edges, const dealii::Triangulation<dim> &mesh) : edges(edges)
    {
      const Position slant{std::sqrt(0.5), std::sqrt(0.3), std::sqrt(0.2)};
      std::multimap<double, unsigned int> sorted;
      for (unsigned int v = 0; v < mesh.n_vertices() && !edges.segments.empty(); ++v)
        sorted.emplace(dot(to_position(mesh.get_vertices()[v]), slant), v);
      for (std::size_t s = 0; s < edges.segments.size(); ++s)
      {
        const auto &[start, step, id] = edges.segments[s];
        const auto [low, high] = std::minmax({dot(start, slant), dot(start + step, slant)});
        for (auto next = sorted.lower_bound(low - edges.slack);
             next != sorted.end() && next->first <= high + edges.slack; ++next)
          if (is_on_segment(to_position(mesh.get_vertices()[next->second]), start, step,
                            edges.slack))
            segments_at[next->second].insert(s);
      }
    }

    /// That of the edge between two vertices, which in 2D are the same.
    std::optional<unsigned int> operator()(unsigned int a, unsigned int b) const
    {
      if (segments_at.count(a) > 0 && segments_at.count(b) > 0)
        for (const std::size_t s : segments_at.at(a))
          if (segments_at.at(b).count(s) > 0)
            return edges.segments[s].id;
      return std::nullopt;
    }

  private:
    const NamedEdges &edges;
    std::map<unsigned int, std::set<std::size_t>> segments_at;
  };

  static bool is_on_segment(const Position &point, const Position &start, const Position &step,
                            double slack)
  {
    const double share =
        dot(step, step) > 0 ? std::clamp(dot(point - start, step) / dot(step, step), 0.0, 1.0) : 0;
    return length(point - start - share * step) <= slack;
  }

private:
  struct Segment
  {
    Position start;
    Position step;
    unsigned int id;
  };

  std::vector<Segment> segments;
  Names all_names;
  double slack = 0;
};
} // namespace infgmres
