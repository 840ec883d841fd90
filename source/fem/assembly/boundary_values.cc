#include "fem/assembly/assembly.h"
#include "fem/assembly/edges.h"
#include "fem/discretization/hanging_nodes.h"

namespace infgmres
{
namespace
{
struct Node
{
  std::size_t condition;
  Position position;
  /// The sum of those of the faces that meet there.
  Position normal;
  /// Of all faces and edges that hold it.
  Ids labels;
};

/// Finds the nodes with a prescribed value, by local row. Every face at a node of ours is in a cell
/// that we see.
template <int dim>
class NodeFinder
{
public:
  NodeFinder(const FormContents<dim> &form, const Epetra_Map &rows)
      : form(form), space(form.space), rows(rows)
  {
    for (const auto &cell : space.dof_handler().active_cell_iterators())
      if (!form.prescribed.empty() && !cell->is_artificial() && cell->material_id() != carrier_id &&
          (cell->at_boundary() || !space.inner_faces().empty()))
        for (const unsigned int face : cell->face_indices())
          for (std::size_t c = 0; c < form.prescribed.size(); ++c)
            try_face({cell, face}, c);
    for (std::size_t c = 0; c < form.prescribed.size(); ++c)
    {
      const auto &condition = form.prescribed[c];
      for (const SheetFace<dim> &sheet : space.sheet_list().faces())
      {
        try_face(Sites<dim>::site_on(sheet), c);
        for (std::size_t k = 0; k < sheet.edges.size() && !condition.holds_off_axis &&
                                condition.scope.covers(sheet.region);
             ++k)
          try_edge({Sites<dim>::site_on(sheet), sheet.edges[k].ends, {}}, c);
      }
      for (const EdgeSite<dim> &edge : edges_with(space, condition.boundary, condition.scope))
        try_edge(edge, c);
    }
  }

  std::map<int, Node> fixed;

private:
  using Site = typename Sites<dim>::Site;

  bool suits_axis(std::size_t c, double x) const
  {
    return space.mesh().outline().is_on_axis(x) ? form.prescribed[c].holds_on_axis
                                                : form.prescribed[c].holds_off_axis;
  }

  void try_face(const Site &site, std::size_t c)
  {
    const auto &condition = form.prescribed[c];
    if (condition.boundary.count(site.label()) > 0 && condition.scope.covers(site.region()) &&
        !condition.test && suits_axis(c, site.cell->face(site.face)->center()[0]))
      fix(site, c, {site.label()}, true,
          [&](const LocalFunction &function) { return function.lies_on(site.face); });
  }

  void try_edge(const EdgeSite<dim> &edge, std::size_t c)
  {
    const Site &site = edge.site;
    if (!suits_axis(c, site.cell->vertex(edge.ends[0])[0]) ||
        (form.prescribed[c].test && !passes(edge, form.prescribed[c].test)))
      return;
    const UnitCell::Corners others = ~(1U << edge.ends[0] | 1U << edge.ends[1]);
    fix(site, c, edge.labels, site.sheet != nullptr,
        [&](const LocalFunction &function) {
          return (UnitCell::of(shape_of(site.cell)).corners_around(function.node) & others) == 0;
        });
  }

  bool passes(const EdgeSite<dim> &edge, const typename WeakForm<dim>::EdgeTest &test) const
  {
    if (edge.site.sheet == nullptr)
      return false;
    const CellGeometry geometry = space.mesh().geometry(edge.site.cell);
    std::vector<Position> points;
    std::vector<Position> normals;
    for (const double t : lobatto_nodes(std::max(2U, space.kind(edge.site.cell).degree)))
    {
      points.push_back(geometry(edge.unit_at(t)));
      normals.push_back(edge.site.sheet->sign * geometry.normal(edge.unit_at(t), edge.site.face));
    }
    return test(points, normals);
  }

  template <typename IsHeld>
  void fix(const Site &site, std::size_t c, const Ids &labels, bool has_normal,
           const IsHeld &is_held)
  {
    // An extra unknown follows that of its anchor.
    const unsigned int n_components = space.element().n_components();
    const unsigned int component = form.prescribed[c].component;
    const int shift = component < n_components ? 0 : static_cast<int>(component - n_components) + 1;
    if (shift > 0 && site.sheet == nullptr)
      return;
    const CellGeometry geometry = space.mesh().geometry(site.cell);
    const std::vector<int> unknowns = space.unknowns(site.cell);
    for (std::size_t k = 0; k < unknowns.size(); ++k)
    {
      const LocalFunction &function = space.basis(site.cell)[k];
      if (unknowns[k] < 0 || !rows.MyGID(unknowns[k]) ||
          function.component != (shift > 0 ? space.homes().anchor : component) ||
          HangingNodes(space.hanging_nodes()).has(unknowns[k]) || !is_held(function))
        continue;
      Node &node = fixed[rows.LID(unknowns[k]) + shift];
      if (form.prescribed[c].holds_off_axis)
        node.labels.insert(labels.begin(), labels.end());
      const double sign = site.sheet != nullptr ? site.sheet->sign : 1;
      if (node.condition <= c)
        node = {c, geometry(function.node),
                (node.condition == c ? node.normal : Position{}) +
                    (has_normal ? sign * geometry.normal(function.node, site.face) : Position{}),
                node.labels};
    }
  }

  const FormContents<dim> &form;
  const Space<dim> &space;
  const Epetra_Map &rows;
};

template <int dim>
std::map<int, Node> fixed_nodes(const FormContents<dim> &form, const Epetra_Map &rows)
{
  return NodeFinder<dim>(form, rows).fixed;
}

template <int dim>
Vector mask_of(const std::map<int, Node> &fixed, const FormContents<dim> &form,
               const Epetra_Map &rows)
{
  Vector is_fixed(rows);
  for (const auto &[row, node] : fixed)
    is_fixed.set(row, 1);
  for (const auto &line : form.space.hanging_nodes().get_lines())
    if (const auto node = static_cast<int>(line.index); rows.MyGID(node))
      is_fixed.set(rows.LID(node), 1);
  return is_fixed;
}
} // namespace

template <int dim>
Vector fixed_unknowns(const FormContents<dim> &form, const Epetra_Map &rows)
{
  return mask_of(fixed_nodes(form, rows), form, rows);
}

template <int dim>
std::map<int, Ids> holders_of(const FormContents<dim> &form, const Epetra_Map &rows)
{
  std::map<int, Ids> holders;
  for (const auto &[row, node] : fixed_nodes(form, rows))
    holders[row] = node.labels;
  return holders;
}

template <int dim>
void impose_boundary_values(const FormContents<dim> &form, FormBuilder &builder)
{
  const std::map<int, Node> fixed = fixed_nodes(form, builder.rows);
  VectorSum values;
  for (std::size_t c = 0; c < form.prescribed.size(); ++c)
  {
    std::vector<int> rows;
    std::vector<Position> points;
    for (const auto &[row, node] : fixed)
      if (node.condition == c)
      {
        rows.push_back(row);
        points.push_back(node.position);
      }

    const Separated value =
        form.separator(form.prescribed[c].value, form.prescribed[c].origin, [&] { return points; });
    std::vector<SmallVector> at_points(points.size());
    form.space.communicator().together(
        [&]
        {
          for (std::size_t k = 0; k < points.size(); ++k)
          {
            const Position &normal = fixed.at(rows[k]).normal;
            value.evaluate(points[k], 1 / length(normal) * normal, at_points[k]);
          }
        });
    for (std::size_t j = 0; j < value.functions.size(); ++j)
    {
      Vector nodal(builder.rows, 2);
      for (std::size_t k = 0; k < points.size(); ++k)
        nodal.set(rows[k], at_points[k][j]);
      const auto unit = form.units.find(form.prescribed[c].component);
      values.add(value.functions[j], unit == form.units.end() ? 1 : 1 / unit->second, nodal);
    }
  }
  builder.fix(mask_of(fixed, form, builder.rows), values, builder.typical_diagonal());
}

#define INSTANTIATE(dim)                                                                           \
  template Vector fixed_unknowns(const FormContents<dim> &, const Epetra_Map &);                   \
  template std::map<int, Ids> holders_of(const FormContents<dim> &, const Epetra_Map &);           \
  template void impose_boundary_values(const FormContents<dim> &, FormBuilder &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
