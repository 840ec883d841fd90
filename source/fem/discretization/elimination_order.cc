// A nested dissection of the unknowns that comes nearly for free from the hierarchy of the mesh.

#include "fem/discretization/dissection.h"
#include "fem/discretization/hanging_nodes.h"
#include "fem/discretization/space.h"

#include <deal.II/grid/grid_tools.h>

namespace infgmres
{
namespace
{
/**
 * The first levels of a mesh, which every rank holds whole and dissects. Further down, the children
 * of a cell are its parts. The coarse mesh alone may be too coarse to halve: take 3 × 3 × 3 cells.
 */
template <int dim>
class Scaffold
{
public:
  Scaffold(const dealii::Triangulation<dim> &mesh, unsigned int most_cells)
  {
    auto [vertices, cells, faces] = dealii::GridTools::get_coarse_mesh_description(mesh);
    for (dealii::CellData<dim> &cell : cells)
      cell.manifold_id = dealii::numbers::flat_manifold_id;
    copy.create_triangulation(vertices, cells, {});
    const unsigned int n_levels = mesh.n_global_levels();
    while (copy.n_levels() < n_levels && copy.n_active_cells() << dim <= most_cells)
      copy.refine_global();

    std::vector<std::vector<int>> neighbors;
    std::vector<Position> centers;
    for (const Twin &cell : copy.active_cell_iterators())
    {
      centers.push_back(to_position(cell->center()));
      std::set<int> others;
      for (const unsigned int face : cell->face_indices())
        if (!cell->at_boundary(face))
          others.insert(cell->neighbor(face)->active_cell_index());
      neighbors.emplace_back(others.begin(), others.end());
    }
    branches = dissect(neighbors, centers);
  }

  /// Call visit(cell, branch) for the active cells that this rank sees.
  template <typename Visit>
  void for_each_cell(const dealii::DoFHandler<dim> &dofs, const Visit &visit) const
  {
    Twin twin = copy.begin(0);
    for (const Cell &cell : dofs.cell_iterators_on_level(0))
      follow(cell, twin++, visit);
  }

private:
  using Cell = typename dealii::DoFHandler<dim>::cell_iterator;
  using Twin = typename dealii::Triangulation<dim>::cell_iterator;

  Branch branch_of(const Twin &twin) const
  {
    if (twin->is_active())
      return branches[twin->active_cell_index()];
    Branch all = branch_of(twin->child(0));
    for (unsigned int number = 1; number < twin->n_children(); ++number)
      all = all.joined(branch_of(twin->child(number)));
    return all;
  }

  template <typename Visit>
  void follow(const Cell &cell, const Twin &twin, const Visit &visit) const
  {
    if (cell->is_active() || twin->is_active())
      descend(cell, branch_of(twin), visit);
    else
      for (unsigned int number = 0; number < cell->n_children(); ++number)
        follow(cell->child(number), twin->child(number), visit);
  }

  template <typename Visit>
  static void descend(const Cell &cell, const Branch &branch, const Visit &visit)
  {
    if (cell->is_active() && !cell->is_artificial())
      visit(cell, branch);
    for (unsigned int number = 0; number < cell->n_children(); ++number)
    {
      Branch below = branch;
      for (int d = dim - 1; d >= 0; --d)
        below = below.child((number >> d) % 2 == 1);
      descend(cell->child(number), below, visit);
    }
  }

  dealii::Triangulation<dim> copy;
  std::vector<Branch> branches;
};
} // namespace

template <int dim>
std::shared_ptr<Epetra_Vector> elimination_order_of(const Space<dim> &space, const Epetra_Map &rows)
{
  // Each rank dissects the whole coarse mesh, so that must be small.
  const dealii::Triangulation<dim> &triangulation = space.dof_handler().get_triangulation();
  const unsigned int n_unknowns = space.n_unknowns();
  if (dim == 1 || !space.sheet_list().empty() || !space.mesh().has_only_cubes() ||
      triangulation.n_cells(0) > std::min(100000U, n_unknowns / 16))
    return nullptr;
  const Scaffold<dim> scaffold(triangulation, std::min(4096U, n_unknowns / 16));

  // An unknown belongs to the lowest branch that has all its cells, and separates that one's
  // halves.
  std::vector<std::optional<Branch>> branches(rows.NumMyElements());
  const HangingNodes hanging(space.hanging_nodes());
  const auto visit = [&](const auto &cell, const Branch &branch)
  {
    const auto join = [&](int unknown, double /*weight*/)
    {
      if (const int row = rows.LID(unknown); row >= 0)
        branches[row] = branches[row].value_or(branch).joined(branch);
    };
    for (const int unknown : space.unknowns(cell))
      if (unknown >= 0)
        hanging.expand(unknown, join);
  };
  scaffold.for_each_cell(space.dof_handler(), visit);

  // Hanging nodes have only a diagonal, and go first. The unknowns of ports go last.
  auto keys = std::make_shared<Epetra_Vector>(rows);
  for (int i = 0; i < rows.NumMyElements(); ++i)
    (*keys)[i] = i < space.n_own_unknowns() && hanging.has(rows.GID(i))
                     ? 0
                     : branches[i].value_or(Branch()).postorder_key();
  return keys;
}

template std::shared_ptr<Epetra_Vector> elimination_order_of(const Space<1> &, const Epetra_Map &);
template std::shared_ptr<Epetra_Vector> elimination_order_of(const Space<2> &, const Epetra_Map &);
template std::shared_ptr<Epetra_Vector> elimination_order_of(const Space<3> &, const Epetra_Map &);
} // namespace infgmres
