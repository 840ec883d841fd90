#pragma once

#include "fem/assembly/form_contents.h"

namespace infgmres
{
/// This rank's share of what is integrated over: cells, faces of cells, or points in cells.
template <int dim>
struct Sites
{
  enum class Kind
  {
    cells,
    /// Only the shape functions that do not vanish on a face take part.
    traces,
    faces,
    points
  };

  struct Site
  {
    typename Space<dim>::Cell cell;
    unsigned int face = 0;
  };

  Kind kind;
  std::vector<Site> list;
  /// For points: where each is in the unit cell, and its weight.
  std::vector<dealii::Quadrature<dim>> rules;
};

/// Those of a place that is not a point.
template <int dim>
Sites<dim> sites_of(const Space<dim> &space, const Place &place);

/// What a sum of integrals has for one function of mu: a matrix or a vector.
struct Assembled
{
  Formula function;
  /// The function is to be multiplied by this, which is 1 or i.
  Complex unit;
  std::optional<std::size_t> source;
  /// Of the settings that it came from.
  std::set<std::string> keys;
  std::shared_ptr<Epetra_CrsMatrix> matrix;
  std::optional<Vector> vector;
};

/// Sum the @p integrals over the @p sites, in one loop for all. Collective.
template <int dim>
std::vector<Assembled> integrate(const Space<dim> &space, const Sites<dim> &sites,
                                 const std::vector<const Integral<dim> *> &integrals,
                                 const Epetra_Map &rows, Separator &separator, Log &log);
} // namespace infgmres
