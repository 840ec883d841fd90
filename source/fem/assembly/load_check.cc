#include "fem/assembly/load_check.h"

#include "formula/node.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>

namespace infgmres
{
namespace
{
/// With 12 points along each axis. A simplex is a cube with some corners merged.
template <int dim>
dealii::Quadrature<dim> fine_rule(bool is_simplex)
{
  if constexpr (dim == 0)
    return dealii::QGauss<0>(1);
  else
  {
    const dealii::QIterated<dim> cube(dealii::QGauss<1>(4), 3);
    std::vector<dealii::Point<dim>> points = cube.get_points();
    std::vector<double> weights = cube.get_weights();
    for (std::size_t q = 0; q < points.size() && is_simplex; ++q)
      for (auto [d, rest] = std::pair(0, 1.0); d < dim; rest -= points[q][d++])
      {
        weights[q] *= rest;
        points[q][d] *= rest;
      }
    return {points, weights};
  }
}

/// ∫ f and ∫ |f| over single sites, by one rule.
template <int dim>
class LoadRule
{
public:
  LoadRule(const Space<dim> &space, const dealii::Quadrature<dim> &cell_rule,
           const dealii::Quadrature<dim - 1> &face_rule)
      : space(space), nothing(space.element().reference_cell()),
        on_cell(space.mapping(), nothing, cell_rule, flags),
        on_face(space.mapping(), nothing, face_rule, flags | dealii::update_normal_vectors)
  {
  }

  std::pair<Complex, double> operator()(const Sites<dim> &sites, std::size_t e, const Formula &load,
                                        const SweepPoint &value)
  {
    const bool is_cell = sites.kind == Sites<dim>::Kind::cells;
    const typename dealii::Triangulation<dim>::cell_iterator cell = sites.list[e].cell;
    is_cell ? on_cell.reinit(cell) : on_face.reinit(cell, sites.list[e].face);
    const dealii::FEValuesBase<dim> &fe =
        is_cell ? static_cast<dealii::FEValuesBase<dim> &>(on_cell) : on_face;
    std::pair<Complex, double> sums;
    for (const unsigned int q : fe.quadrature_point_indices())
    {
      const Position normal =
          is_cell ? Position{} : to_position(dealii::Point<dim>(fe.normal_vector(q)));
      const Complex share =
          internal::value_on_face(load, to_position(fe.quadrature_point(q)), normal, value) *
          space.measure(fe, q);
      sums = {sums.first + share, sums.second + std::abs(share)};
    }
    return sums;
  }

private:
  static constexpr auto flags = static_cast<dealii::UpdateFlags>(
      unsigned(dealii::update_quadrature_points) | unsigned(dealii::update_JxW_values));
  const Space<dim> &space;
  dealii::FE_Nothing<dim> nothing;
  dealii::FEValues<dim> on_cell;
  dealii::FEFaceValues<dim> on_face;
};
} // namespace

template <int dim>
std::optional<Position> find_unresolved_load(const Space<dim> &space, const Sites<dim> &sites,
                                             const Formula &load, const SweepPoint &value,
                                             const std::vector<double> &masses)
{
  constexpr std::size_t n_checked = 32;
  constexpr double largest_change = 0.05;
  std::vector<std::size_t> heaviest(masses.size());
  std::iota(heaviest.begin(), heaviest.end(), 0);
  const auto end =
      heaviest.begin() + static_cast<std::ptrdiff_t>(std::min(n_checked, masses.size()));
  std::partial_sort(heaviest.begin(), end, heaviest.end(),
                    [&](std::size_t a, std::size_t b) { return masses[a] > masses[b]; });
  heaviest.erase(end, heaviest.end());

  const bool is_simplex = space.mesh().is_simplex();
  LoadRule<dim> usual(space, space.quadrature(), space.face_quadrature());
  LoadRule<dim> fine(space, fine_rule<dim>(is_simplex), fine_rule<dim - 1>(is_simplex));
  struct Worst
  {
    double change;
    Position place;
  } worst{};
  double change = 0;
  double size = 0;
  double checked_mass = 0;
  for (const std::size_t e : heaviest)
  {
    if (masses[e] == 0)
      break;
    const auto [sum, magnitude] = usual(sites, e, load, value);
    const double difference = std::abs(fine(sites, e, load, value).first - sum);
    if (difference > worst.change)
      worst = {difference, to_position(sites.list[e].cell->center())};
    change += difference;
    size += magnitude;
    checked_mass += masses[e];
  }

  const Communicator &ranks = space.communicator();
  const double checked_share =
      ranks.sum(checked_mass) / ranks.sum(std::accumulate(masses.begin(), masses.end(), 0.0));
  const double relative_change = ranks.sum(change) / ranks.sum(size) * checked_share;
  for (const Worst &other : ranks.concatenate(std::vector{worst}))
    worst = other.change > worst.change ? other : worst;
  return relative_change > largest_change ? std::optional(worst.place) : std::nullopt;
}

#define INSTANTIATE(dim)                                                                           \
  template std::optional<Position> find_unresolved_load(const Space<dim> &, const Sites<dim> &,    \
                                                        const Formula &, const SweepPoint &,       \
                                                        const std::vector<double> &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
