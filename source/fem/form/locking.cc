// Where elements of a low degree make a solid far too stiff.

#include "base/spread.h"
#include "fem/assembly/form_contents.h"
#include "mesh/cells/flatness.h"

namespace infgmres
{
namespace
{
/// Beyond it, a clamped plate with a few such cells across is over 20% too stiff.
double most_flatness(bool is_cube, unsigned int degree)
{
  constexpr std::array<double, 4> for_cubes{2.5, 15, 1000, 1e4};
  constexpr std::array<double, 4> for_others{3, 8, 30, 300};
  return degree > 4 ? INFINITY : (is_cube ? for_cubes : for_others).at(degree - 1);
}

/// The same for the ratio of the bulk modulus to the shear modulus.
double most_bulk_ratio(unsigned int degree)
{
  constexpr std::array<double, 3> ratios{20, 1000, 20000};
  return degree > 3 ? INFINITY : ratios.at(degree - 1);
}

struct Stiffening
{
  /// The measure over its bound, and the measure itself.
  double excess;
  double measure;
  Position place;
  unsigned int degree;
};

/// The worst, if the cells beyond their bounds are a good part of all.
std::optional<Stiffening> worst_of(const std::vector<Stiffening> &cells, const Communicator &ranks)
{
  constexpr double least_share = 0.2;
  Stiffening worst{};
  double count = 0;
  for (const Stiffening &cell : cells)
  {
    count += cell.excess > 1 ? 1 : 0;
    worst = cell.excess > worst.excess ? cell : worst;
  }
  for (const Stiffening &other : ranks.concatenate(std::vector{worst}))
    worst = other.excess > worst.excess ? other : worst;
  return ranks.sum(count) > least_share * ranks.sum(static_cast<double>(cells.size()))
             ? std::optional(worst)
             : std::nullopt;
}
} // namespace

template <int dim>
void WeakForm<dim>::expect_solid(const Coefficient &bulk_over_shear_modulus)
{
  constexpr std::size_t most_cells = 5000;
  const Space<dim> &space = contents.space;
  contents.solid = scope;
  if (dim == 1 || contents.requirements.values.empty() || contents.requirements.has_mesh_tolerance)
    return;
  const SweepPoint value = typical_value();
  std::map<unsigned int, std::array<std::vector<Stiffening>, 2>> by_region;
  for (const auto &cell : spread_of(space.cells(), most_cells))
    if (scope.covers(cell->material_id()))
    {
      const CellGeometry geometry = space.mesh().geometry(cell);
      const unsigned int degree = space.kind(cell).element->get_sub_fe(scope.first, 1).degree;
      const Position middle = geometry.middle();
      const double flatness = flatness_of(geometry);
      const double ratio =
          std::abs(bulk_over_shear_modulus.in_region(cell->material_id()).at(middle, value));
      auto &[flat, incompressible] = by_region[cell->material_id()];
      flat.push_back({flatness / most_flatness(geometry.polynomials.unit_cell().is_cube(), degree),
                      flatness, middle, degree});
      incompressible.push_back({ratio / most_bulk_ratio(degree), ratio, middle, degree});
    }

  std::array<std::optional<Stiffening>, 2> found;
  for (const unsigned int region : all_ids(space.regions()))
    for (const std::size_t cause : {0, 1})
      if (!found[cause])
        found[cause] = worst_of(by_region[region][cause], space.communicator());
  const auto warn = [&](const Stiffening &cell, const std::string &cause, const std::string &remedy)
  {
    contents.warnings.insert("near " + text_of(cell.place, dim) + ", " + cause +
                             ". Elements of degree " + std::to_string(cell.degree) +
                             " lock there, so the solid may come out many times too stiff. Set a "
                             "'Mesh tolerance', or " +
                             remedy + ".");
  };
  if (found[0])
    warn(*found[0],
         "the cells are " + rounded_text(found[0]->measure, 2) + " times as long as they are thick",
         "raise the degree to 5");
  if (found[1])
    warn(*found[1],
         "the solid is nearly incompressible, with a bulk modulus of " +
             rounded_text(found[1]->measure, 2) + " times its shear modulus",
         "raise the degree to 4");
}

template void WeakForm<1>::expect_solid(const Coefficient &);
template void WeakForm<2>::expect_solid(const Coefficient &);
template void WeakForm<3>::expect_solid(const Coefficient &);
} // namespace infgmres
