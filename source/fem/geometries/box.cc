#include <infgmres/fem/geometry.h>

#include <deal.II/grid/grid_generator.h>

namespace infgmres
{
namespace
{
template <int dim>
class Box : public Geometry<dim>
{
public:
  static void declare_parameters(Parameters &parameters)
  {
    Parameters &box = parameters.declare_section("Box");
    box.declare("Lower corner", "", "Coordinates, separated by commas. If empty, the origin.");
    box.declare("Upper corner", "",
                "If empty, 1 in each direction. The sides are called left, right, bottom and top; "
                "in 3D left, right, front, back, bottom and top. Their numbers count from 0 in "
                "that order.");
    box.declare("Repetitions", "",
                "The number of cells in each direction before refinement. If empty, 1 in each.");
  }

  Box(const Parameters &parameters, const FormulaReader &formulas)
  {
    const Parameters &box = parameters.section("Box");
    const auto coordinates = [&](const Setting &setting, double otherwise)
    {
      return setting.empty() ? Position{otherwise, otherwise, otherwise}
                             : formulas.position(setting, dim);
    };
    const Position low = coordinates(box["Lower corner"], 0);
    const Position high = coordinates(box["Upper corner"], 1);
    const Position counts = coordinates(box["Repetitions"], 1);

    for (int d = 0; d < dim; ++d)
    {
      if (!(low[d] < high[d]))
        box[box["Upper corner"].empty() ? "Lower corner" : "Upper corner"].fail(
            std::string("the box has no extent in ") + "xyz"[d] +
            ". Each coordinate of the upper corner must be above that of the lower.");
      n_cells *= counts[d];
      if (counts[d] < 1 || counts[d] != std::floor(counts[d]) || n_cells > 1e6)
        box["Repetitions"].fail("give positive whole numbers whose product is at most 1,000,000, "
                                "and use refinement for more cells.");
      lower[d] = low[d];
      upper[d] = high[d];
      repetitions.push_back(static_cast<unsigned int>(counts[d]));
    }
  }

  Domain create(dealii::Triangulation<dim> &triangulation) const override
  {
    dealii::GridGenerator::subdivided_hyper_rectangle(triangulation, repetitions, lower, upper,
                                                      true);
    const std::vector<std::string> sides =
        dim == 3 ? std::vector<std::string>{"left", "right", "front", "back", "bottom", "top"}
                 : std::vector<std::string>{"left", "right", "bottom", "top"};
    Domain domain;
    for (unsigned int side = 0; side < 2 * dim; ++side)
      domain.boundaries[sides[side]] = domain.boundaries[std::to_string(side)] = {side};
    // The generator numbers the cells by their octants as well.
    for (const auto &cell : triangulation.active_cell_iterators())
      cell->set_material_id(0);
    return domain;
  }

  /// Enough for 500 cells.
  unsigned int default_refinement() const override
  {
    return static_cast<unsigned int>(std::max(0.0, std::ceil(std::log2(500 / n_cells) / dim)));
  }

private:
  dealii::Point<dim> lower;
  dealii::Point<dim> upper;
  std::vector<unsigned int> repetitions;
  double n_cells = 1;
};

const AddGeometry<Box> registration("box");
} // namespace
} // namespace infgmres
