#include "fem/field_writer.h"

#include "algebra/vectors/maps.h"
#include "base/text_file.h"

#include <algorithm>

namespace infgmres
{
namespace
{
std::size_t finest_component(const CellMesh &mesh)
{
  return std::max_element(mesh.nodes.begin(), mesh.nodes.end(),
                          [](const auto &a, const auto &b) { return a.size() < b.size(); }) -
         mesh.nodes.begin();
}

/// For each linear cell within a cell of @p n nodes a side, its nodes in VTK's order.
std::vector<std::size_t> linear_cells(std::size_t n, unsigned int dimension)
{
  const std::array<std::size_t, 8> steps{0,     1,         n + 1,         n,
                                         n * n, n * n + 1, n * n + n + 1, n * n + n};
  std::vector<std::size_t> nodes;
  for (std::size_t k = 0; k < (dimension > 2 ? n - 1 : 1); ++k)
    for (std::size_t j = 0; j < (dimension > 1 ? n - 1 : 1); ++j)
      for (std::size_t i = 0; i < n - 1; ++i)
        for (unsigned int c = 0; c < 1U << dimension; ++c)
          nodes.push_back((k * n + j) * n + i + steps[c]);
  return nodes;
}

void write_group(std::ostream &out, const std::string &tag, const std::vector<VtkArray> &arrays,
                 bool with_data)
{
  out << '<' << tag << ">\n";
  for (const VtkArray &array : arrays)
    out << (with_data ? array.element() : array.declaration());
  out << "</" << tag << ">\n";
}
} // namespace

FieldWriter::FieldWriter(const CellMesh &mesh, const Epetra_BlockMap &rows)
    : mesh(mesh), communicator(communicator_of(rows)),
      import(overlapping_map(mesh.unknowns, communicator), rows), unknowns(mesh.unknowns),
      finest(finest_component(mesh)), unit_points(grid_points(mesh.nodes[finest], mesh.dimension))
{
  for (int &unknown : unknowns)
    unknown = import.TargetMap().LID(unknown);
  encode_cells(number_points());
  encode_points();
}

std::vector<std::int32_t> FieldWriter::number_points()
{
  std::vector<std::int32_t> number_of_unknown(import.TargetMap().NumMyElements(), -1);
  std::vector<std::int32_t> numbers;
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell)
  {
    const int *local = &unknowns[cell * mesh.unknowns_per_cell() + mesh.offset(finest)];
    for (std::size_t node = 0; node < unit_points.size(); ++node)
    {
      std::int32_t &number = number_of_unknown[local[node]];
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
      weights[is_curved].push_back(mesh.shape_weights(is_curved, unit));

  // Single precision would merge the points of the smallest adaptive cells.
  std::vector<double> coordinates;
  for (const auto &[cell, node] : points)
    for (const double coordinate : mesh.combination(cell, weights[mesh.is_curved(cell)][node]))
      coordinates.push_back(coordinate);
  point_arrays.emplace_back("Points", coordinates, 3);
}

void FieldWriter::encode_cells(const std::vector<std::int32_t> &numbers)
{
  const std::vector<std::size_t> nodes = linear_cells(mesh.nodes[finest].size(), mesh.dimension);
  const std::size_t per_cell = nodes.size() >> mesh.dimension;
  n_linear_cells = per_cell * mesh.n_cells();

  std::vector<std::int32_t> connectivity;
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell)
    for (const std::size_t node : nodes)
      connectivity.push_back(numbers[cell * unit_points.size() + node]);
  std::vector<std::int32_t> ends(n_linear_cells);
  for (std::size_t k = 0; k < ends.size(); ++k)
    ends[k] = static_cast<std::int32_t>((k + 1) << mesh.dimension);
  constexpr std::array<std::uint8_t, 3> line_quadrilateral_hexahedron{3, 9, 12};
  cell_arrays = {
      {"connectivity", connectivity},
      {"offsets", ends},
      {"types", std::vector(n_linear_cells, line_quadrilateral_hexahedron[mesh.dimension - 1])}};

  for (const auto &[name, values] : mesh.cell_data)
  {
    std::vector<float> repeated;
    for (const double value : values)
      repeated.insert(repeated.end(), per_cell, static_cast<float>(value));
    fixed_cell_data.emplace_back(name, repeated);
  }
  fixed_cell_data.emplace_back("rank",
                               std::vector<std::int32_t>(n_linear_cells, communicator.rank()));
}

SmallVector FieldWriter::values_at_points(const Vector &ghosted, std::size_t first,
                                          std::size_t count, std::size_t width) const
{
  SmallVector values(points.size() * width);
  const std::size_t per_cell = mesh.unknowns_per_cell();
  for (std::size_t c = 0; c < count; ++c)
  {
    const std::vector<double> &nodes = mesh.nodes[first + c];
    const bool is_nodal = nodes == mesh.nodes[finest];
    std::vector<std::vector<double>> weights;
    for (std::size_t node = 0; node < unit_points.size() && !is_nodal; ++node)
      weights.push_back(lagrange_values(nodes, mesh.dimension, unit_points[node]));

    const std::size_t offset = mesh.offset(first + c);
    for (std::size_t p = 0; p < points.size(); ++p)
    {
      const auto [cell, node] = points[p];
      const int *local = &unknowns[cell * per_cell + offset];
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
  ghosted.trilinos().Import(mesh.nodal_values(Vector(field.values)).trilinos(), import, Insert);

  const std::size_t count = mesh.is_vector() ? mesh.dimension : 1;
  const std::size_t width = mesh.is_vector() ? 3 : 1;
  for (std::size_t first = 0; first < mesh.n_components(); first += count)
  {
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

    const std::string name = field.name + (mesh.is_vector() ? "" : mesh.suffix_of(first));
    arrays.emplace_back(name + (ghosted.n_parts() == 2 ? "_re" : "") + field.suffix, parts[0],
                        width);
    if (ghosted.n_parts() == 2)
    {
      arrays.emplace_back(name + "_im" + field.suffix, parts[1], width);
      arrays.emplace_back(name + "_abs" + field.suffix, parts[2]);
    }
  }
}

void FieldWriter::write_piece(std::ostream &out, const Arrays &point_data,
                              const Arrays &cell_data) const
{
  out << VtkArray::file_header("UnstructuredGrid") << "<UnstructuredGrid>\n<Piece NumberOfPoints=\""
      << points.size() << "\" NumberOfCells=\"" << n_linear_cells << "\">\n";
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
    cell_data.emplace_back(name, std::vector(n_linear_cells, static_cast<float>(value)));

  // ParaView loses the point data if a piece is empty.
  const auto piece = [&](int rank)
  { return stem + (communicator.size() > 1 ? "." + std::to_string(rank) : "") + ".vtu"; };
  std::vector<std::string> pieces;
  for (const int rank :
       communicator.concatenate(std::vector<int>(points.empty() ? 0 : 1, communicator.rank())))
    pieces.push_back(piece(rank));
  communicator.together(
      [&]
      {
        if (!points.empty())
          write_file(folder / piece(communicator.rank()),
                     [&](std::ostream &out) { write_piece(out, point_data, cell_data); });
      });
  if (communicator.size() == 1)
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
