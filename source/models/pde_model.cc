#include "models/pde_model.h"

#include "algebra/maps.h"
#include "fem/assembly.h"
#include "fem/probes.h"

namespace infgmres
{
template <int dim>
Problem discretize(const Pde<dim> &pde, const Parameters &parameters, const Context &context)
{
  const Stopwatch stopwatch;
  const auto space = std::make_shared<const Space<dim>>(
      parameters, context, *pde.element(polynomial_degree(parameters, context, dim)));
  const double mesh_seconds = stopwatch.seconds();

  WeakForm<dim> form(context.formulas, space->boundary_names());
  pde.define(form);
  const std::vector<Setting> probes = parameters.section("Output")["Probe points"].items();
  const std::vector<Entry> outputs = probe_entries(*space, probes, context.formulas);

  Draft draft(space->rows(), form.n_sources);
  assemble(*space, form, draft, context.log);
  impose_boundary_values(*space, form, draft);

  Problem problem(draft.finish());
  for (std::size_t p = 0; p < probes.size(); ++p)
    problem.quantities.push_back(Quantity::output("probe" + std::to_string(p + 1), p));
  if (!probes.empty())
    problem.output_matrix = make_matrix(
        draft.rows, root_map(static_cast<int>(probes.size()), context.communicator), outputs);
  problem.field_writer = make_field_writer(space);
  problem.mesh_seconds = mesh_seconds;
  return problem;
}

template Problem discretize(const Pde<1> &, const Parameters &, const Context &);
template Problem discretize(const Pde<2> &, const Parameters &, const Context &);
template Problem discretize(const Pde<3> &, const Parameters &, const Context &);
} // namespace infgmres
