#include "fem/output/field_writer.h"

#include "algebra/vectors/maps.h"
#include "base/machine.h"
#include "base/text_file.h"
#include "fem/output/fields.h"

#include <algorithm>

namespace infgmres
{
namespace
{
std::size_t finest_component(const FieldMesh &mesh)
{
  return std::max_element(mesh.nodes.begin(), mesh.nodes.end(),
                          [](const auto &a, const auto &b) { return a.size() < b.size(); }) -
         mesh.nodes.begin();
}

/// The cells of VTK that one of ours is written as.
struct VtkCells
{
  /// For a cell with @p n nodes along an edge, and @p n_nodes in all.
  VtkCells(const FieldMesh &mesh, std::size_t n, std::size_t n_nodes)
  {
    if (mesh.is_simplex)
    {
      constexpr std::array<std::uint8_t, 2> linear_and_quadratic_triangle{5, 22};
      constexpr std::array<std::uint8_t, 2> linear_and_quadratic_tetrahedron{10, 24};
      type =
          (mesh.dimension == 2 ? linear_and_quadratic_triangle : linear_and_quadratic_tetrahedron)
              .at(n - 2);
      nodes.resize(size = n_nodes);
      std::iota(nodes.begin(), nodes.end(), 0);
      return;
    }
    constexpr std::array<std::uint8_t, 3> line_quadrilateral_hexahedron{3, 9, 12};
    type = line_quadrilateral_hexahedron.at(mesh.dimension - 1);
    size = 1U << mesh.dimension;
    const std::array<std::size_t, 8> steps{0,     1,         n + 1,         n,
                                           n * n, n * n + 1, n * n + n + 1, n * n + n};
    for (std::size_t k = 0; k < (mesh.dimension > 2 ? n - 1 : 1); ++k)
      for (std::size_t j = 0; j < (mesh.dimension > 1 ? n - 1 : 1); ++j)
        for (std::size_t i = 0; i < n - 1; ++i)
          for (std::size_t c = 0; c < size; ++c)
            nodes.push_back((k * n + j) * n + i + steps[c]);
  }

  std::uint8_t type;
  /// So many of the nodes make one.
  std::size_t size;
  std::vector<std::size_t> nodes;
};

void write_group(std::ostream &out, const std::string &tag, const std::vector<VtkArray> &arrays,
                 bool with_data)
{
  out << '<' << tag << ">\n";
  for (const VtkArray &array : arrays)
    out << (with_data ? array.element() : array.declaration());
  out << "</" << tag << ">\n";
}
} // namespace

FieldWriter::FieldWriter(const FieldMesh &mesh, const Epetra_BlockMap &rows)
    : mesh(mesh), communicator(communicator_of(rows)),
      sharers(is_self_started() ? communicator : Communicator(MPI_COMM_SELF)),
      import(overlapping_map(mesh.node_numbers, communicator),
             mesh.sampling ? mesh.sampling->RowMap() : rows),
      local_nodes(mesh.node_numbers), finest(finest_component(mesh)),
      unit_points(mesh.polynomials(finest).points())
{
  for (int &node : local_nodes)
    node = import.TargetMap().LID(node);
  encode_cells(number_points());
  encode_points();
}

std::vector<std::int32_t> FieldWriter::number_points()
{
  // Cells in which different fields live do not share their points.
  std::map<std::vector<bool>, std::vector<std::int32_t>> points_by_fields;
  std::vector<std::int32_t> numbers;
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell)
  {
    std::vector<bool> fields;
    for (const auto &[component, materials] : mesh.homes)
      fields.push_back(mesh.lives_in(component, cell));
    std::vector<std::int32_t> &point_of_node = points_by_fields[fields];
    point_of_node.resize(import.TargetMap().NumMyElements(), -1);
    const int *local = &local_nodes[cell * mesh.nodes_per_cell() + mesh.offset(finest)];
    for (std::size_t node = 0; node < unit_points.size(); ++node)
    {
      std::int32_t &number = point_of_node[local[node]];
      if (number < 0)
      {
        number = static_cast<std::int32_t>(points.size());
        points.emplace_back(cell, node);
      }
      numbers.push_back(number);
    }
  }
  return numbers;
}

void FieldWriter::encode_points()
{
  std::array<std::vector<std::vector<double>>, 2> weights;
  for (const bool is_curved : {false, true})
    for (const Position &unit : unit_points)
      weights[is_curved].push_back(mesh.shape(is_curved).values(unit));

  // Single precision would merge the points of the smallest adaptive cells.
  std::vector<double> coordinates;
  for (const auto &[cell, node] : points)
    for (const double coordinate : mesh.combination(cell, weights[mesh.is_curved(cell)][node]))
      coordinates.push_back(coordinate);
  point_arrays.emplace_back("Points", coordinates, sharers, 3);
}

void FieldWriter::encode_cells(const std::vector<std::int32_t> &numbers)
{
  const auto [type, size, nodes] = VtkCells(mesh, mesh.nodes[finest].size(), unit_points.size());
  const std::size_t per_cell = nodes.size() / size;
  n_vtk_cells = per_cell * mesh.n_cells();
  const auto [first_point, n_points] = sharers.start_and_total(points.size());
  const auto [first_cell, n_cells] = sharers.start_and_total(n_vtk_cells);
  n_points_in_file = n_points;
  n_cells_in_file = n_cells;

  std::vector<std::int32_t> connectivity;
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell)
    for (const std::size_t node : nodes)
      connectivity.push_back(static_cast<std::int32_t>(first_point) +
                             numbers[cell * unit_points.size() + node]);
  std::vector<std::int32_t> ends(n_vtk_cells);
  for (std::size_t k = 0; k < ends.size(); ++k)
    ends[k] = static_cast<std::int32_t>((first_cell + k + 1) * size);
  cell_arrays = {{"connectivity", connectivity, sharers},
                 {"offsets", ends, sharers},
                 {"types", std::vector(n_vtk_cells, type), sharers}};

  for (const auto &[name, values] : mesh.cell_data)
  {
    std::vector<float> repeated;
    for (const double value : values)
      repeated.insert(repeated.end(), per_cell, static_cast<float>(value));
    fixed_cell_data.emplace_back(name, repeated, sharers);
  }
  fixed_cell_data.emplace_back("rank", std::vector<std::int32_t>(n_vtk_cells, communicator.rank()),
                               sharers);
}

SmallVector FieldWriter::values_at_points(const Vector &ghosted, std::size_t first,
                                          std::size_t count, std::size_t width) const
{
  SmallVector values(points.size() * width);
  const std::size_t per_cell = mesh.nodes_per_cell();
  for (std::size_t c = 0; c < count; ++c)
  {
    const std::vector<double> &nodes = mesh.nodes[first + c];
    const bool is_nodal = nodes == mesh.nodes[finest];
    std::vector<std::vector<double>> weights;
    for (std::size_t node = 0; node < unit_points.size() && !is_nodal; ++node)
      weights.push_back(mesh.polynomials(first + c).values(unit_points[node]));

    const std::size_t offset = mesh.offset(first + c);
    for (std::size_t p = 0; p < points.size(); ++p)
    {
      const auto [cell, node] = points[p];
      const int *local = &local_nodes[cell * per_cell + offset];
      if (!mesh.lives_in(first + c, cell))
        continue;
      if (is_nodal)
        values[p * width + c] = ghosted[local[node]];
      else
        for (const double weight : weights[node])
          values[p * width + c] += weight * ghosted[*local++];
    }
  }
  return values;
}

void FieldWriter::add_arrays(const Field &field, Arrays &arrays) const
{
  Vector ghosted(import.TargetMap(), field.values.NumVectors());
  ghosted.trilinos().Import(
      (field.is_sampled ? Vector(field.values) : mesh.nodal_values(Vector(field.values)))
          .trilinos(),
      import, Insert);

  for (const auto &[own_name, first, count, qualifier] : fields_named(mesh.field_names))
  {
    const std::size_t width = count > 1 ? 3 : 1;
    const SmallVector values = values_at_points(ghosted, first, count, width);
    std::array<std::vector<float>, 3> parts;
    for (std::size_t p = 0; p < points.size(); ++p)
    {
      double square = 0;
      for (std::size_t k = p * width; k < (p + 1) * width; ++k)
      {
        parts[0].push_back(static_cast<float>(values[k].real()));
        parts[1].push_back(static_cast<float>(values[k].imag()));
        square += std::norm(values[k]);
      }
      parts[2].push_back(static_cast<float>(std::sqrt(square)));
    }

    const std::string name = field.name.empty() ? own_name : field.name + qualifier;
    arrays.emplace_back(name + (ghosted.n_parts() == 2 ? "_re" : "") + field.suffix, parts[0],
                        sharers, width);
    if (ghosted.n_parts() == 2)
    {
      arrays.emplace_back(name + "_im" + field.suffix, parts[1], sharers, width);
      arrays.emplace_back(name + "_abs" + field.suffix, parts[2], sharers);
    }
  }
}

void FieldWriter::write_piece(std::ostream &out, const Arrays &point_data,
                              const Arrays &cell_data) const
{
  out << VtkArray::file_header("UnstructuredGrid") << "<UnstructuredGrid>\n<Piece NumberOfPoints=\""
      << n_points_in_file << "\" NumberOfCells=\"" << n_cells_in_file << "\">\n";
  write_group(out, "PointData", point_data, true);
  write_group(out, "CellData", cell_data, true);
  write_group(out, "Points", point_arrays, true);
  write_group(out, "Cells", cell_arrays, true);
  out << "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

void FieldWriter::write_record(std::ostream &out, const Arrays &point_data, const Arrays &cell_data,
                               const std::vector<std::string> &pieces) const
{
  out << VtkArray::file_header("PUnstructuredGrid") << "<PUnstructuredGrid GhostLevel=\"0\">\n";
  write_group(out, "PPointData", point_data, false);
  write_group(out, "PCellData", cell_data, false);
  write_group(out, "PPoints", point_arrays, false);
  for (const std::string &piece : pieces)
    out << "<Piece Source=\"" << piece << "\"/>\n";
  out << "</PUnstructuredGrid>\n</VTKFile>\n";
}

std::string FieldWriter::write(const std::vector<Field> &fields,
                               const std::map<std::string, double> &constants,
                               const std::filesystem::path &folder, const std::string &stem) const
{
  Arrays point_data;
  for (const Field &field : fields)
    add_arrays(field, point_data);
  Arrays cell_data = fixed_cell_data;
  for (const auto &[name, value] : constants)
    cell_data.emplace_back(name, std::vector(n_vtk_cells, static_cast<float>(value)), sharers);

  // ParaView loses the point data if a piece is empty.
  const bool writes = sharers.is_root() && n_points_in_file > 0;
  const bool is_one_file = sharers.size() == communicator.size();
  const auto piece = [&](int rank)
  { return stem + (is_one_file ? "" : "." + std::to_string(rank)) + ".vtu"; };
  std::vector<std::string> pieces;
  for (const int rank :
       communicator.concatenate(std::vector<int>(writes ? 1 : 0, communicator.rank())))
    pieces.push_back(piece(rank));
  communicator.together(
      [&]
      {
        if (writes)
          write_file(folder / piece(communicator.rank()),
                     [&](std::ostream &out) { write_piece(out, point_data, cell_data); });
      });
  if (is_one_file)
    return pieces.front();

  communicator.on_root(
      [&]
      {
        write_file(folder / (stem + ".pvtu"),
                   [&](std::ostream &out) { write_record(out, point_data, cell_data, pieces); });
      });
  return stem + ".pvtu";
}
} // namespace infgmres
