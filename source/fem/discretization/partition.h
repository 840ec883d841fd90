#pragma once

#include "base/communicator.h"
#include "base/library_versions.h"
#include "fem/discretization/curved_mapping.h"
#include "mesh/coarse_mesh.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_pattern.h>

// The three ways in which the ranks share a mesh.
namespace infgmres
{
template <int dim>
void partition(dealii::Triangulation<dim> &mesh, unsigned int n_ranks)
{
  // METIS can leave a rank empty, or fail, if it has only a few cells for each.
  constexpr unsigned int least_cells_per_rank = 16;
  if (dim > 1 && mesh.n_active_cells() >= least_cells_per_rank * n_ranks)
  {
    bool has_carriers = false;
    for (const auto &cell : mesh.active_cell_iterators())
      has_carriers = has_carriers || cell->material_id() == carrier_id;
    if (!has_carriers || n_ranks == 1)
      return dealii::GridTools::partition_triangulation(n_ranks, mesh);
    // They share no faces.
    dealii::DynamicSparsityPattern neighbors;
    dealii::GridTools::get_vertex_connectivity_of_cells(mesh, neighbors);
    dealii::SparsityPattern graph;
    graph.copy_from(neighbors);
    return dealii::GridTools::partition_triangulation(n_ranks, graph, mesh);
  }
  for (const auto &cell : mesh.active_cell_iterators())
    cell->set_subdomain_id(std::size_t(cell->active_cell_index()) * n_ranks /
                           mesh.n_active_cells());
}

/// An empty one, all of whose cells each rank will see.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> seen_by_all(const Communicator &ranks)
{
  using Shared = dealii::parallel::shared::Triangulation<dim>;
  auto shared = std::make_unique<Shared>(ranks.handle(), Shared::none, false,
                                         Shared::partition_custom_signal);
  const auto share = [mesh = shared.get(), n_ranks = ranks.size()] { partition(*mesh, n_ranks); };
  shared->signals.create.connect(share);
  shared->signals.post_refinement.connect(share);
  return shared;
}

/// The same with the cells of a @p whole mesh.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> seen_by_all(dealii::Triangulation<dim> &whole,
                                                        const Communicator &ranks)
{
  partition(whole, ranks.size());
  auto shared = seen_by_all<dim>(ranks);
  shared->copy_triangulation(whole);
  return shared;
}

/// An empty one for cubes. p4est has no lines.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> on_p4est(const Communicator &ranks)
{
  if constexpr (dim > 1)
    return std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(ranks.handle());
  else
    return seen_by_all<dim>(ranks);
}

/// Each rank keeps its share of the @p whole mesh, and the cells that touch it.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> shared_out(dealii::Triangulation<dim> &whole,
                                                       const Communicator &ranks)
{
  partition(whole, ranks.size());
  auto share =
      std::make_unique<dealii::parallel::fullydistributed::Triangulation<dim>>(ranks.handle());
  copy_manifolds(whole, *share);
  fix_diagonals(*share); // It repeats the refinement, and must come to the same cells.
  share->create_triangulation(
      dealii::TriangulationDescription::Utilities::create_description_from_triangulation(
          whole, ranks.handle()));
  return share;
}
} // namespace infgmres
