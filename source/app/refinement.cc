#include "app/refinement.h"

#include "app/adaptation.h"
#include "app/mesh_control.h"
#include "fem/discretization/fem_parameters.h"
#include "solver/methods.h"

namespace infgmres
{
void Refinement::declare_parameters(Parameters &section)
{
  section.declare(
      "Adaptive refinement cycles", "0",
      "How often, at most, the mesh is adapted to the errors of the whole sweep. Up to 100.");
  section.declare("Unknowns to stop at", "none",
                  "Adaptive refinement stops at the first mesh that has so many, and a `Mesh "
                  "tolerance` before a mesh that would have more.");
  section.declare("Error to stop at", "none",
                  "It also stops once the estimated relative error in H1 is below this.");
  section.declare("Refinement fraction", "0.7",
                  "A cycle refines the fewest cells that hold this share of the squared error.");
}

std::unique_ptr<Refinement> Refinement::create(const Parameters &parameters, const Context &context,
                                               const SweepGrid &sweep, const SweepOptions &options)
{
  const Parameters &section = parameters.section("Mesh refinement");
  const bool has_tolerance = mesh_tolerance(parameters, context.formulas).has_value();
  auto adaptation = std::make_unique<Adaptation>(parameters, context, sweep, options);
  if (adaptation->has_cycles() && has_tolerance)
    section["Adaptive refinement cycles"].fail(
        "the 'Mesh tolerance' adapts the mesh already. Set this to 0, or that to 'none'.");
  if (adaptation->has_cycles())
    return adaptation;

  for (const std::string key : {"Unknowns to stop at", "Error to stop at"})
    if (!section[key].is("none") && !(has_tolerance && key == "Unknowns to stop at"))
      context.log.warn(section[key].key() +
                       " has no effect while 'Adaptive refinement cycles' is 0.");
  return has_tolerance ? std::make_unique<MeshControl>(parameters, context, sweep, options)
                       : nullptr;
}

Refinement::Refinement(const Parameters &parameters, const Context &context, const SweepGrid &sweep,
                       const SweepOptions &options)
    : context(context), grid(sweep), final_options(options)
{
  const Setting &limit = parameters.section("Mesh refinement")["Unknowns to stop at"];
  most_unknowns = limit.is("none") ? INFINITY : context.formulas.positive(limit);
}

SweepResult solve_for(const Quantities &quantities, const Problem &problem, const SweepGrid &sweep,
                      SweepOptions options, Keeper *keeper)
{
  options.output_matrix = quantities.output_matrix;
  validate_sweep(problem.form, sweep.values, options);
  return solve_points(problem.form, sweep.points, options,
                      quantities.checks(problem, sweep.points, options), keeper);
}
} // namespace infgmres
