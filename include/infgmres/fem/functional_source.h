#pragma once

namespace infgmres
{
template <int dim>
class Functionals;

/// What adds columns to sweep.csv in a run of any dimension. See fem/functionals.h.
class FunctionalSource
{
public:
  virtual ~FunctionalSource() = default;

  virtual void add_functionals(Functionals<1> & /*functionals*/) const {}
  virtual void add_functionals(Functionals<2> & /*functionals*/) const {}
  virtual void add_functionals(Functionals<3> & /*functionals*/) const {}
};
} // namespace infgmres
