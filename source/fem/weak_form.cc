#include "fem/boundaries.h"
#include "fem/port_parameters.h"
#include "fem/statement.h"

namespace infgmres
{
template <int dim>
const FormulaReader &WeakForm<dim>::formulas() const
{
  return statement.formulas;
}

template <int dim>
Coefficient WeakForm<dim>::coefficient(const Setting &setting) const
{
  return statement.reader.vector(setting, 1).front();
}

template <int dim>
std::vector<Coefficient> WeakForm<dim>::vector(const Setting &setting) const
{
  return statement.reader.vector(setting, dim);
}

template <int dim>
std::vector<Coefficient> WeakForm<dim>::tensor(const Setting &setting) const
{
  return statement.reader.tensor(setting);
}

template <int dim>
BoundaryConditions WeakForm<dim>::boundaries(const Setting &list, const std::string &usual) const
{
  return read_named_list(list, statement.space.domain().boundaries, "boundary", usual);
}

template <int dim>
void WeakForm<dim>::add(const Coefficient &c, bool is_bilinear, const std::optional<Ids> &boundary,
                        const Kernel &kernel, std::optional<std::size_t> source)
{
  statement.integrals.push_back({c, is_bilinear, boundary, kernel, source});
}

template <int dim>
void WeakForm<dim>::add_components(const std::vector<Coefficient> &f, const Coefficient &factor,
                                   const std::optional<Ids> &boundary,
                                   std::optional<std::size_t> source)
{
  for (unsigned int c = 0; c < f.size(); ++c)
    add(f[c] * factor, false, boundary,
        linear_kernel([c](const Values &fe, unsigned int i, unsigned int q)
                      { return fe.shape_value_component(i, q, c); }),
        source);
}

template <int dim>
void WeakForm<dim>::add_sources(const Setting &list, const Coefficient &factor)
{
  const std::vector<Setting> items = list.items();
  statement.count_sources(items.size(), list);
  for (std::size_t source = 0; source < items.size(); ++source)
    add_components(
        statement.reader.vector(items[source], statement.space.element().n_components(), true),
        factor, {}, items.size() > 1 ? std::optional(source) : std::nullopt);
}

template <int dim>
void WeakForm<dim>::add_boundary_loads(const BoundaryConditions &conditions,
                                       const Coefficient &factor)
{
  for (const auto &[where, ids, value] : conditions)
    add_components(statement.reader.vector(value, statement.space.element().n_components()), factor,
                   ids, {});
}

template <int dim>
void WeakForm<dim>::prescribe(const BoundaryConditions &conditions)
{
  for (const auto &[where, ids, value] : conditions)
  {
    const std::vector<Setting> entries =
        CoefficientReader::entries(value, statement.space.element().n_components());
    for (unsigned int c = 0; c < entries.size(); ++c)
      if (!entries[c].is("free"))
        statement.prescribed.push_back({formulas().formula(entries[c], dim), entries[c], ids, c});
  }
}

template <int dim>
void WeakForm<dim>::add_ports(const Parameters &section, const BoundaryConditions &conditions,
                              const Coefficient &a, const Coefficient &c)
{
  if (!conditions.empty() && statement.space.element().n_components() > 1)
    conditions.front().where.fail("ports need a scalar u. Remove them.");
  statement.ports = read_ports(section, conditions, a, c, formulas());
  statement.incident_modes = read_incident_modes(section, statement.ports,
                                                 statement.space.domain().boundaries, formulas());
  statement.count_sources(statement.incident_modes.size(), section["Incident modes"]);
}

template <int dim>
std::array<Formula, dim> WeakForm<dim>::add_layers(const Parameters &section)
{
  statement.layers = read_layers(section, statement.space.domain().boundaries,
                                 statement.space.outline(), formulas());
  std::array<Formula, dim> stretch;
  stretch.fill(1);
  for (const Layer &layer : statement.layers)
    stretch[layer.side / 2] = stretch[layer.side / 2] + layer.stretch();
  return stretch;
}

template <int dim>
void WeakForm<dim>::expect_waves(const Coefficient &wave_number_squared)
{
  statement.squared_wave_numbers.push_back(wave_number_squared);
}

template class WeakForm<1>;
template class WeakForm<2>;
template class WeakForm<3>;
} // namespace infgmres
