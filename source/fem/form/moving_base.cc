#include "base/spread.h"
#include "fem/assembly/form_contents.h"

namespace infgmres
{
namespace
{
/// The product, without the rounding errors of rows that a @p shift leaves at zero.
Vector response_to(const Vector &shift, const Epetra_CrsMatrix &matrix)
{
  constexpr double rounding = 1e-11;
  double height = 0;
  shift.trilinos().NormInf(&height);
  Vector product = multiply(matrix, shift);
  for (int i = 0; i < product.local_size(); ++i)
  {
    const Row row(matrix, i);
    if (std::abs(product[i]) <= rounding * height *
                                    std::accumulate(row.values, row.values + row.size, 0.0,
                                                    [](double sum, double value)
                                                    { return sum + std::abs(value); }))
      product.set(i, 0);
  }
  return product;
}

/**
 * Lets the unknowns of a structure count from a base that moves, and gives each direction of that
 * motion an unknown of its own.
 *
 * As a boundary value, the motion would put the stiffness into b. That can be many decades above
 * the inertia, so a small residual would say little of the stresses. Here the inertia is the load.
 */
template <int dim>
class MovingBase : public SystemPiece<dim>
{
public:
  void move(unsigned int component, const Formula &motion) { motions.emplace(component, motion); }

  int prepare(const FormContents<dim> &contents, int first) override
  {
    form = &contents;
    first_unknown = first;
    return static_cast<int>(motions.size());
  }

  void add_loads(FormBuilder &builder, const FieldMesh & /*mesh*/) override
  {
    system_rows = builder.rows;
    for (const FormBuilder::Term &term : builder.terms)
    {
      const double norm = term.matrix->NormInf();
      for (const SweepPoint &value : spread_of(form->requirements.values, 3))
        if (const double size = std::abs(term.function.at(value)) * norm; std::isnormal(size))
          stiffness = std::max(stiffness, size);
    }
    stiffness = stiffness > 0 ? stiffness : 1;

    const std::vector<unsigned int> components = form->space.own_components();
    for (const auto &[component, motion] : motions)
    {
      Vector shift(builder.rows);
      for (std::size_t row = 0; row < components.size(); ++row)
        if (components[row] == component)
          shift.set(static_cast<int>(row), 1 / form->space.unit_of(component));
      VectorSum forces;
      for (const FormBuilder::Term &term : builder.terms)
        if (!term.is_support)
          if (const Vector force = response_to(shift, *term.matrix); force.norm() > 0)
            forces.add(term.function, 1, force);
      for (VectorSum &source : builder.sources)
        for (const auto &[text, force] : forces.terms)
          source.add(force.function * motion, -1, force.vector);
      directions.push_back(
          {motion, first_unknown + static_cast<int>(directions.size()), shift, unit_for(forces)});
    }
  }

  void add_terms(FormBuilder &builder) const override
  {
    Vector is_fixed(builder.rows);
    VectorSum values;
    for (const Direction &direction : directions)
    {
      Vector own(builder.rows);
      if (builder.rows.MyGID(direction.unknown))
        own.set(builder.rows.LID(direction.unknown), 1);
      is_fixed.add(1, own);
      values.add(direction.motion, 1 / direction.unit, own);
    }
    builder.fix(is_fixed, values, stiffness);
  }

  void finish(FieldMesh &mesh, Observables &observables) const override
  {
    const Epetra_Map &rows = *system_rows;
    std::vector<Entry> identity;
    for (int i = 0; i < rows.NumMyElements() && !mesh.sampling; ++i)
      identity.push_back({rows.GID(i), rows.GID(i), 1});
    mesh.sampling = widened(mesh.sampling ? mesh.sampling : make_matrix(rows, rows, identity));
    for (DerivedField &field : mesh.derived)
      for (DerivedField::Term &term : field.terms)
        term.matrix = widened(term.matrix);
    for (SplitForm::Matrix &matrix : observables.quadratic_forms)
      matrix = transposed(*widened(transposed(*widened(matrix))));

    const SplitForm::Matrix columns = observables.matrix(rows);
    for (std::size_t d = 0; columns && d < directions.size(); ++d)
    {
      const SmallVector sums = multiply_transposed(*columns, directions[d].shift).gather();
      for (std::size_t k = observables.n_reaction_columns; k < sums.size(); ++k)
        observables.entries.push_back(
            {directions[d].unknown, static_cast<int>(k), directions[d].unit * sums[k].real()});
    }
  }

private:
  struct Direction
  {
    Formula motion;
    int unknown;
    /// The unknowns of a shift by 1, and the shift that its own unknown stands for.
    Vector shift;
    double unit;
  };

  /// It makes the base's own entry of b about as large as the @p forces are.
  double unit_for(const VectorSum &forces) const
  {
    constexpr std::size_t n_looked_at = 50;
    const std::vector<SweepPoint> values = spread_of(form->requirements.values, n_looked_at);
    std::vector<double> sizes(values.size());
    for (const auto &[text, force] : forces.terms)
    {
      const double norm = force.vector.norm();
      for (std::size_t k = 0; k < values.size(); ++k)
        sizes[k] += std::abs(force.function.at(values[k])) * norm;
    }
    sizes.erase(std::remove_if(sizes.begin(), sizes.end(),
                               [](double size) { return !std::isnormal(size); }),
                sizes.end());
    if (sizes.empty())
      return 1;
    const auto [least, largest] = std::minmax_element(sizes.begin(), sizes.end());
    return stiffness / std::sqrt(*least * *largest);
  }

  /// A matrix that acts on the absolute motion, with columns for the base.
  SplitForm::Matrix widened(const SplitForm::Matrix &matrix) const
  {
    std::vector<Entry> entries;
    for (const Direction &direction : directions)
    {
      const Vector column = response_to(direction.shift, *matrix);
      for (int i = 0; i < column.local_size(); ++i)
        if (const double value = column.part(0)[i]; value != 0)
          entries.push_back({matrix->GRID(i), direction.unknown, direction.unit * value});
    }
    if (!form->space.communicator().any(!entries.empty()))
      return matrix;
    const std::vector<Entry> own = local_entries(*matrix);
    entries.insert(entries.end(), own.begin(), own.end());
    return make_matrix(matrix->RowMap(), matrix->DomainMap(), entries);
  }

  std::map<unsigned int, Formula> motions;
  const FormContents<dim> *form = nullptr;
  int first_unknown = 0;
  /// The diagonal entry of the base's unknowns.
  double stiffness = 0;
  std::optional<Epetra_Map> system_rows;
  std::vector<Direction> directions;
};
} // namespace

template <int dim>
void WeakForm<dim>::move_base(unsigned int component, const Formula &motion)
{
  if (!is_nodal(contents.space.element()) || motion.space_dimension() > 0)
    throw InputError("move_base() needs Lagrange elements, and a motion that is uniform.");
  contents.template piece<MovingBase<dim>>(true).move(number_of(component), motion);
}

template void WeakForm<1>::move_base(unsigned int, const Formula &);
template void WeakForm<2>::move_base(unsigned int, const Formula &);
template void WeakForm<3>::move_base(unsigned int, const Formula &);
} // namespace infgmres
