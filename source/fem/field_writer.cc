#include "fem/field_writer.h"

#include "algebra/maps.h"
#include "algebra/vector.h"
#include "base/text_file.h"

#include <deal.II/base/data_out_base.h>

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
  VtuWriter(const CellMesh &mesh, const Epetra_BlockMap &rows)
      : communicator(communicator_of(rows)),
        import(overlapping_map(mesh.unknowns, communicator), rows), unknowns(mesh.unknowns),
        patches(mesh.n_cells())
  {
    for (int &unknown : unknowns)
      unknown = import.TargetMap().LID(unknown);

    const std::size_t n = mesh.nodes.size();
    for (std::size_t q = 0; q < mesh.nodes_per_cell(); ++q)
    {
      const auto along = [n](std::size_t index)
      { return static_cast<double>(index % n) / static_cast<double>(n - 1); };
      shape_values.push_back(mesh.shape_values({along(q), along(q / n), along(q / n / n)}));
    }

    for (std::size_t cell = 0; cell < patches.size(); ++cell)
    {
      patches[cell].reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
      patches[cell].n_subdivisions = n - 1;
      for (std::size_t c = 0; c < mesh.corners_per_cell(); ++c)
        for (int d = 0; d < dim; ++d)
          patches[cell].vertices[c][d] = mesh.corner(cell, c)[d];
    }
  }

  std::string write(const std::vector<Field> &fields, const std::filesystem::path &folder,
                    const std::string &stem) override
  {
    const std::vector<std::string> names = fill_patches(fields);
    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level = dealii::DataOutBase::VtkFlags::best_speed;
    const auto piece = [&](int rank)
    { return stem + (communicator.size() > 1 ? "." + std::to_string(rank) : "") + ".vtu"; };

    // ParaView loses the point data if a piece is empty.
    std::vector<std::string> pieces;
    for (const int rank :
         communicator.concatenate(std::vector<int>(patches.empty() ? 0 : 1, communicator.rank())))
      pieces.push_back(piece(rank));
    communicator.together(
        [&]
        {
          if (!patches.empty())
            write_file(folder / piece(communicator.rank()), [&](std::ostream &out)
                       { dealii::DataOutBase::write_vtu(patches, names, {}, flags, out); });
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
  /// Returns the names of the arrays.
  std::vector<std::string> fill_patches(const std::vector<Field> &fields)
  {
    std::vector<std::string> names;
    std::vector<Vector> ghosted;
    for (const auto &[name, suffix, values] : fields)
    {
      for (const char *part :
           values.NumVectors() == 2 ? std::vector{"_re", "_im", "_abs"} : std::vector{""})
        names.push_back(name + part + suffix);
      ghosted.emplace_back(import.TargetMap(), values.NumVectors())
          .trilinos()
          .Import(values, import, Insert);
    }

    const int *local = unknowns.data();
    for (auto &patch : patches)
    {
      patch.data.reinit(names.size(), shape_values.size(), true);
      for (std::size_t q = 0; q < shape_values.size(); ++q)
      {
        unsigned int row = 0;
        for (const Vector &field : ghosted)
        {
          Complex u = 0;
          for (std::size_t i = 0; i < shape_values[q].size(); ++i)
            u += shape_values[q][i] * field[local[i]];
          patch.data(row++, q) = static_cast<float>(u.real());
          if (field.n_parts() == 2)
            for (const double value : {u.imag(), std::abs(u)})
              patch.data(row++, q) = static_cast<float>(value);
        }
      }
      local += shape_values.size();
    }
    return names;
  }

  Communicator communicator;
  Epetra_Import import;
  /// For each cell and node, as local indices of the import's target.
  std::vector<int> unknowns;
  /// At each point of a patch.
  std::vector<std::vector<double>> shape_values;
  std::vector<dealii::DataOutBase::Patch<dim, dim>> patches;
};
} // namespace

std::unique_ptr<FieldWriter> FieldWriter::create(const CellMesh &mesh, const Epetra_BlockMap &rows)
{
  if (mesh.dimension == 1)
    return std::make_unique<VtuWriter<1>>(mesh, rows);
  if (mesh.dimension == 2)
    return std::make_unique<VtuWriter<2>>(mesh, rows);
  return std::make_unique<VtuWriter<3>>(mesh, rows);
}
} // namespace infgmres
