#pragma once

#include "fem/adaptivity/enrichment.h"
#include "fem/assembly/face_matching.h"

namespace infgmres
{
/// Give the @p space the degrees and the splits of a @p plan, which lists its cells rank by rank.
/// The faces of the @p pairs go on matching. Collective.
template <int dim>
void follow_plan(const MeshPlan &plan, const std::vector<FacePair> &pairs, Space<dim> &space);
} // namespace infgmres
