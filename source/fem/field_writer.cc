#include "fem/field_writer.h"

#include "algebra/maps.h"
#include "algebra/vector.h"
#include "base/text_file.h"
#include "fem/space.h"

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/full_matrix.h>

#include <Epetra_Import.h>

namespace infgmres
{
namespace
{
/// A cell of degree p is written as p^dim linear cells. The patches are made once, for all files.
template <int dim>
class VtuWriter : public FieldWriter
{
public:
  explicit VtuWriter(std::shared_ptr<const Space<dim>> space) : space(std::move(space)) {}

  std::string write(const std::vector<Field> &fields, const std::filesystem::path &folder,
                    const std::string &stem) const override
  {
    if (!layout)
      layout = std::make_unique<Layout>(*space, fields.front().x.Map());
    const std::vector<std::string> names = fill_patches(fields);

    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level = dealii::DataOutBase::VtkFlags::best_speed;
    const Communicator &communicator = space->communicator();
    const auto piece = [&](int rank)
    { return stem + (communicator.size() > 1 ? "." + std::to_string(rank) : "") + ".vtu"; };

    // ParaView loses the point data if a piece is empty.
    const bool has_cells = !space->cells().empty();
    std::vector<std::string> pieces;
    for (const int rank :
         communicator.concatenate(std::vector<int>(has_cells ? 1 : 0, communicator.rank())))
      pieces.push_back(piece(rank));
    communicator.together(
        [&]
        {
          if (has_cells)
            write_file(folder / piece(communicator.rank()), [&](std::ostream &out)
                       { dealii::DataOutBase::write_vtu(layout->patches, names, {}, flags, out); });
        });
    if (communicator.size() == 1)
      return pieces.front();

    communicator.on_root(
        [&]
        {
          write_file(folder / (stem + ".pvtu"), [&](std::ostream &out)
                     { dealii::DataOutBase::write_pvtu_record(out, pieces, names, {}, flags); });
        });
    return stem + ".pvtu";
  }

private:
  struct Layout
  {
    Layout(const Space<dim> &space, const Epetra_BlockMap &rows)
    {
      const dealii::FiniteElement<dim> &element = space.element();
      const dealii::QIterated<dim> points(dealii::QTrapezoid<1>(), element.degree);
      shape_values.reinit(points.size(), element.n_dofs_per_cell());
      for (unsigned int q = 0; q < points.size(); ++q)
        for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
          shape_values(q, i) = element.shape_value(i, points.point(q));

      std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
      patches.reserve(space.cells().size());
      for (const auto &cell : space.cells())
      {
        dealii::DataOutBase::Patch<dim, dim> &patch = patches.emplace_back();
        patch.reference_cell = cell->reference_cell();
        patch.n_subdivisions = element.degree;
        for (const unsigned int v : cell->vertex_indices())
          patch.vertices[v] = cell->vertex(v);
        cell->get_dof_indices(indices);
        unknowns.insert(unknowns.end(), indices.begin(), indices.end());
      }

      const Epetra_Map touched = overlapping_map(unknowns, space.communicator());
      for (int &unknown : unknowns)
        unknown = touched.LID(unknown);
      import = std::make_unique<Epetra_Import>(touched, rows);
    }

    dealii::FullMatrix<double> shape_values;
    std::vector<dealii::DataOutBase::Patch<dim, dim>> patches;
    /// For each cell in turn, as local indices of the import's target.
    std::vector<int> unknowns;
    std::unique_ptr<Epetra_Import> import;
  };

  /// Returns the names of the arrays.
  std::vector<std::string> fill_patches(const std::vector<Field> &fields) const
  {
    std::vector<std::string> names;
    std::vector<Vector> ghosted;
    for (const Field &field : fields)
    {
      for (const char *name : {"u_re", "u_im", "u_abs"})
        names.push_back(name + field.suffix);
      if (field.is_solved)
        names.push_back("solved" + field.suffix);
      ghosted.emplace_back(layout->import->TargetMap(), 2)
          .trilinos()
          .Import(field.x, *layout->import, Insert);
    }

    const dealii::FullMatrix<double> &shape_values = layout->shape_values;
    const int *unknowns = layout->unknowns.data();
    for (auto &patch : layout->patches)
    {
      patch.data.reinit(names.size(), shape_values.m(), true);
      for (unsigned int q = 0; q < shape_values.m(); ++q)
        for (unsigned int f = 0, row = 0; f < fields.size(); ++f)
        {
          Complex u = 0;
          for (unsigned int i = 0; i < shape_values.n(); ++i)
            u += shape_values(q, i) * ghosted[f][unknowns[i]];
          for (const double value : {u.real(), u.imag(), std::abs(u)})
            patch.data(row++, q) = static_cast<float>(value);
          if (fields[f].is_solved)
            patch.data(row++, q) = *fields[f].is_solved ? 1 : 0;
        }
      unknowns += shape_values.n();
    }
    return names;
  }

  std::shared_ptr<const Space<dim>> space;
  mutable std::unique_ptr<Layout> layout;
};
} // namespace

template <int dim>
std::unique_ptr<FieldWriter> make_field_writer(std::shared_ptr<const Space<dim>> space)
{
  return std::make_unique<VtuWriter<dim>>(std::move(space));
}

template std::unique_ptr<FieldWriter> make_field_writer(std::shared_ptr<const Space<1>>);
template std::unique_ptr<FieldWriter> make_field_writer(std::shared_ptr<const Space<2>>);
template std::unique_ptr<FieldWriter> make_field_writer(std::shared_ptr<const Space<3>>);
} // namespace infgmres
