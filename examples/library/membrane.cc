// A deal.II program that assembles its own matrices, and has infgmres solve
//
//     (K - mu² (1 + 0.1 i exp(-mu)) M) x = b
//
// for 200 values of mu. The load is the square's first mode, so the solution is known.

#include <infgmres/solver/sweep.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include <iostream>

using namespace dealii;
using infgmres::Complex;

namespace
{
/// With no flux through the boundary.
infgmres::SplitForm assemble(const DoFHandler<2> &dofs, const infgmres::Formula &inertia)
{
  TrilinosWrappers::SparsityPattern pattern(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
  DoFTools::make_sparsity_pattern(dofs, pattern);
  pattern.compress();
  TrilinosWrappers::SparseMatrix K(pattern);
  TrilinosWrappers::SparseMatrix M(pattern);
  TrilinosWrappers::MPI::Vector b(dofs.locally_owned_dofs(), MPI_COMM_WORLD);

  FEValues<2> fe(dofs.get_fe(), QGauss<2>(3),
                 update_values | update_gradients | update_quadrature_points | update_JxW_values);
  std::vector<types::global_dof_index> index(fe.dofs_per_cell);
  for (const auto &cell : dofs.active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    fe.reinit(cell);
    cell->get_dof_indices(index);
    for (const unsigned int q : fe.quadrature_point_indices())
      for (const unsigned int i : fe.dof_indices())
      {
        b(index[i]) +=
            std::cos(M_PI * fe.quadrature_point(q)[0]) * fe.shape_value(i, q) * fe.JxW(q);
        for (const unsigned int j : fe.dof_indices())
        {
          K.add(index[i], index[j], fe.shape_grad(i, q) * fe.shape_grad(j, q) * fe.JxW(q));
          M.add(index[i], index[j], fe.shape_value(i, q) * fe.shape_value(j, q) * fe.JxW(q));
        }
      }
  }
  K.compress(VectorOperation::add);
  M.compress(VectorOperation::add);
  b.compress(VectorOperation::add);

  infgmres::SplitForm form(K.trilinos_matrix().RowMap());
  form.add_term("K", 1, std::make_shared<Epetra_CrsMatrix>(K.trilinos_matrix()));
  form.add_term("M", -inertia, std::make_shared<Epetra_CrsMatrix>(M.trilinos_matrix()));
  form.add_source({{1, std::make_shared<Epetra_Vector>(Copy, b.trilinos_vector(), 0)}});
  return form;
}
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(mesh);
  mesh.refine_global(5);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(FE_Q<2>(2));

  const infgmres::Formula inertia("mu^2*(1 + 0.1*i*exp(-mu))");
  std::vector<Complex> values(200);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = 1 + 0.01 * static_cast<double>(k);
  const infgmres::SweepResult result = infgmres::solve_sweep(assemble(dofs, inertia), values);

  // A value that cannot be solved is no exception, so look at each status.
  bool is_solved = true;
  for (const infgmres::Answer &answer : result.answers)
    is_solved = is_solved && answer.status != infgmres::Status::not_converged;

  // x(mu) comes as its real and imaginary parts. The first unknown is u(0, 0).
  const Epetra_MultiVector x = result.solution->evaluate(values.back());
  if (x.Map().MyGID(0))
  {
    const Complex u(x[0][0], x[1][0]);
    const Complex exact = 1.0 / (M_PI * M_PI - inertia(values.back()));
    std::cout << "u(0, 0) = " << u << ", and exactly " << exact << '\n';
    is_solved = is_solved && std::abs(u / exact - 1.0) < 1e-4;
  }
  return is_solved ? 0 : 1;
}
