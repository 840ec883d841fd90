#pragma once

#include "fem/assembly/coefficient_reader.h"
#include "fem/assembly/form_piece.h"
#include "fem/discretization/space.h"

#include <infgmres/fem/functionals.h>

namespace infgmres
{
template <int dim>
struct Integral
{
  Coefficient coefficient;
  bool is_bilinear;
  /// If given, the integral is over these parts of the boundary alone.
  std::optional<Ids> boundary;
  internal::Kernel<dim> kernel;
  /// For a linear integral. If not given, it is part of every source.
  std::optional<std::size_t> source;
};

/// What a model has said through its WeakForm, and what is to be measured.
template <int dim>
struct internal::FormContents
{
  /// One part of a functional.
  struct Measurement
  {
    std::string name;
    Place place;
    Integral<dim> integral;
  };

  struct Prescribed
  {
    Formula value;
    Setting origin;
    Ids boundary;
    unsigned int component;
  };

  FormContents(const Space<dim> &space, const FormulaReader &formulas)
      : space(space), formulas(formulas), reader(formulas, space.regions(), dim)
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

  /// The one piece of this kind, which is added if there is none yet.
  template <typename Kind>
  Kind &piece()
  {
    for (const auto &one : pieces)
      if (auto *found = dynamic_cast<Kind *>(one.get()))
        return *found;
    return static_cast<Kind &>(*pieces.emplace_back(std::make_unique<Kind>()));
  }

  const Space<dim> &space;
  const FormulaReader &formulas;
  CoefficientReader reader;

  std::vector<Integral<dim>> integrals;
  std::vector<Prescribed> prescribed;
  std::vector<std::unique_ptr<FormPiece<dim>>> pieces;
  std::vector<Measurement> measurements;
  std::size_t n_sources = 1;
};

using internal::FormContents;
} // namespace infgmres
