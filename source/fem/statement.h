#pragma once

#include "fem/coefficient_reader.h"
#include "fem/port.h"
#include "fem/space.h"

#include <infgmres/fem/weak_form.h>

namespace infgmres::internal
{
/// What a model has said through its WeakForm.
template <int dim>
struct Statement
{
  struct Integral
  {
    Coefficient coefficient;
    bool is_bilinear;
    /// If not given, the integral is over the cells.
    std::optional<Ids> boundary;
    typename WeakForm<dim>::Kernel kernel;
    /// For a linear integral. If not given, it is part of every source.
    std::optional<std::size_t> source;
  };

  struct Prescribed
  {
    Formula value;
    Setting origin;
    Ids boundary;
    unsigned int component;
  };

  Statement(const Space<dim> &space, const FormulaReader &formulas)
      : space(space), formulas(formulas), reader(formulas, space.domain().regions, dim)
  {
  }

  /// A list with one entry serves all sources.
  void count_sources(std::size_t count, const Setting &list)
  {
    if (count > 1 && n_sources > 1 && count != n_sources)
      list.fail("there are " + std::to_string(count) + ", but another list has " +
                std::to_string(n_sources) + " sources. Give one for each source, or one for all.");
    n_sources = std::max(n_sources, count);
  }

  const Space<dim> &space;
  const FormulaReader &formulas;
  CoefficientReader reader;

  std::vector<Integral> integrals;
  std::vector<Prescribed> prescribed;
  std::vector<PortRequest> ports;
  std::vector<IncidentMode> incident_modes;
  std::vector<Layer> layers;
  std::vector<Coefficient> squared_wave_numbers;
  std::size_t n_sources = 1;
};
} // namespace infgmres::internal
