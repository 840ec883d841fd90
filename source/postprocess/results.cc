#include "postprocess/run_details.h"

namespace infgmres
{
template <int dim>
const Discretization<dim> *Results::discretization() const
{
  return std::get<dim - 1>(details.discretization);
}

template const Discretization<1> *Results::discretization() const;
template const Discretization<2> *Results::discretization() const;
template const Discretization<3> *Results::discretization() const;
} // namespace infgmres
