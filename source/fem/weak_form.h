#pragma once

#include "fem/boundaries.h"
#include "fem/coefficient.h"
#include "fem/port.h"
#include "formula/context.h"

#include <deal.II/fe/fe_values.h>

#include <optional>

namespace infgmres
{
/**
 * A PDE as a model states it: find u with the prescribed values such that
 *
 *     Σ ∫ c(x, mu) a(u, v) = Σ ∫ c(x, mu) l(v)      for all v.
 *
 * A bilinear integrand is a function (fe, i, j, q) that gives a(φ_j, φ_i) at the quadrature point
 * q, and a linear one is a function (fe, i, q). Each coefficient c is a setting that holds a
 * formula.
 */
template <int dim>
class WeakForm
{
public:
  using Values = dealii::FEValuesBase<dim>;

  /// Adds Σ_q weights[q] integrand(q) to the entries, by rows, of a matrix or vector on @c shapes.
  using Kernel = std::function<void(const Values &, const std::vector<unsigned int> &shapes,
                                    const std::vector<double> &weights, double *entries)>;

  struct Integral
  {
    Coefficient coefficient;
    Kernel kernel;
    /// If not given, the integral is over the cells.
    std::optional<BoundaryIds> boundary;
    /// For a linear integral. If not given, it is part of every source.
    std::optional<std::size_t> source;
  };

  struct Prescribed
  {
    Coefficient value;
    BoundaryIds boundary;
  };

  WeakForm(const FormulaReader &formulas, const BoundaryNames &names)
      : formulas(formulas), names(names)
  {
  }

  /// Read a list of "WHERE: value".
  BoundaryConditions boundaries(const Setting &list) const
  {
    return read_boundary_conditions(list, names);
  }

  Coefficient coefficient(const Setting &setting) const
  {
    return {formulas.formula(setting, dim), setting};
  }

  template <typename Integrand>
  void add_term(const Setting &c, const Integrand &a)
  {
    bilinear.push_back({coefficient(c), bilinear_kernel(a), {}, {}});
  }

  template <typename Integrand>
  void add_boundary_terms(const BoundaryConditions &conditions, const Integrand &a)
  {
    for (const auto &[where, ids, c] : conditions)
      bilinear.push_back({coefficient(c), bilinear_kernel(a), ids, {}});
  }

  /// One right-hand side for each of the formulas in @p list, which semicolons separate.
  template <typename Integrand>
  void add_sources(const Setting &list, const Integrand &l)
  {
    const std::vector<Setting> items = list.items();
    for (std::size_t source = 0; source < items.size(); ++source)
      linear.push_back({coefficient(items[source]),
                        linear_kernel(l),
                        {},
                        items.size() > 1 ? std::optional(source) : std::nullopt});
    count_sources(items.size(), list);
  }

  /// These go into every right-hand side.
  template <typename Integrand>
  void add_boundary_loads(const BoundaryConditions &conditions, const Integrand &l)
  {
    for (const auto &[where, ids, c] : conditions)
      linear.push_back({coefficient(c), linear_kernel(l), ids, {}});
  }

  /// Dirichlet conditions. Where two of them meet, the later one holds.
  void prescribe(const BoundaryConditions &conditions)
  {
    for (const auto &[where, ids, value] : conditions)
      prescribed.push_back({coefficient(value), ids});
  }

  /// One right-hand side for each of the @p waves, which come from @p list.
  void add_incident_modes(const std::vector<IncidentMode> &waves, const Setting &list)
  {
    count_sources(waves.size(), list);
    incident_modes = waves;
    if (waves.size() == 1)
      incident_modes.resize(n_sources, waves.front());
  }

  const FormulaReader &formulas;
  const BoundaryNames &names;

  std::vector<Integral> bilinear;
  std::vector<Integral> linear;
  std::vector<Prescribed> prescribed;
  std::vector<PortRequest> ports;
  /// One for each source, or none.
  std::vector<IncidentMode> incident_modes;
  std::size_t n_sources = 1;

private:
  /// A list with one entry serves all sources.
  void count_sources(std::size_t count, const Setting &list)
  {
    if (count > 1 && n_sources > 1 && count != n_sources)
      list.fail("there are " + std::to_string(count) + ", but another list has " +
                std::to_string(n_sources) + " sources. Give one for each source, or one for all.");
    n_sources = std::max(n_sources, count);
  }
  template <typename Integrand>
  static Kernel bilinear_kernel(const Integrand &a)
  {
    return [a](const Values &fe, const auto &shapes, const auto &weights, double *entries)
    {
      for (const unsigned int i : shapes)
        for (const unsigned int j : shapes)
        {
          double sum = 0;
          for (unsigned int q = 0; q < weights.size(); ++q)
            sum += weights[q] * a(fe, i, j, q);
          *entries++ += sum;
        }
    };
  }

  template <typename Integrand>
  static Kernel linear_kernel(const Integrand &l)
  {
    return [l](const Values &fe, const auto &shapes, const auto &weights, double *entries)
    {
      for (std::size_t k = 0; k < shapes.size(); ++k)
        for (unsigned int q = 0; q < weights.size(); ++q)
          entries[k] += weights[q] * l(fe, shapes[k], q);
    };
  }
};
} // namespace infgmres
