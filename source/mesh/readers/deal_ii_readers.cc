#include "base/text.h"
#include "mesh/readers/element_mesh.h"

#include <infgmres/base/errors.h>

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>

#include <sstream>

namespace infgmres
{
namespace
{
/// deal.II reads zeros where numbers are missing.
bool is_cut_off(std::string_view text, DealIiFormat format)
{
  if (format == DealIiFormat::ucd)
  {
    std::vector<std::vector<std::string_view>> rows;
    for (const std::string_view line : split_lines(text))
      if (!trim(line).empty() && trim(line).front() != '#')
        rows.push_back(split_words(line));
    return !rows.empty() && rows[0].size() == 5 &&
           static_cast<double>(rows.size()) <=
               parse_number(rows[0][0]).value_or(0) + parse_number(rows[0][1]).value_or(0);
  }
  const std::size_t data = text.rfind("CELL_DATA");
  if (format != DealIiFormat::vtk || data == std::string_view::npos)
    return false;
  const std::vector<std::string_view> words = split_words(text.substr(data), " \t\r\n");
  const auto n_last = std::find(words.rbegin(), words.rend(), "LOOKUP_TABLE") - words.rbegin();
  return words.size() < 2 || static_cast<double>(n_last) <= parse_number(words[1]).value_or(0);
}

template <int dim>
ElementMesh elements_of(const dealii::Triangulation<dim> &triangulation)
{
  ElementMesh mesh;
  for (const dealii::Point<dim> &vertex : triangulation.get_vertices())
    std::copy(vertex.begin_raw(), vertex.end_raw(), mesh.nodes.emplace_back().begin());

  std::map<std::array<unsigned int, 3>, std::vector<unsigned int>> blocks;
  const auto add = [&](const auto &element, unsigned int dimension, unsigned int group)
  {
    constexpr std::array<unsigned int, 8> gmsh_corner{0, 1, 3, 2, 4, 5, 7, 6};
    const unsigned int n_corners = dimension == 0 ? 1 : element->n_vertices();
    for (unsigned int c = 0; c < n_corners; ++c)
      blocks[{dimension, n_corners, group}].push_back(
          element->vertex_index(n_corners == 1U << dimension ? gmsh_corner[c] : c));
  };
  for (const auto &cell : triangulation.active_cell_iterators())
  {
    add(cell, dim, cell->material_id());
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face))
        add(cell->face(face), dim - 1, cell->face(face)->boundary_id());
  }
  for (auto &[key, nodes] : blocks)
    mesh.blocks.push_back({key[0],
                           key[1],
                           key[2] == 0 ? std::set<int>() : std::set{static_cast<int>(key[2])},
                           key[1],
                           std::move(nodes),
                           {}});
  return mesh;
}

template <int dim>
ElementMesh read(std::istream &in, DealIiFormat format)
{
  dealii::Triangulation<dim> triangulation;
  dealii::GridIn<dim> reader(triangulation);
  if (format == DealIiFormat::ucd)
    reader.read_ucd(in);
  else if (format == DealIiFormat::vtk)
    reader.read_vtk(in);
  else
    reader.read_abaqus(in);
  return elements_of(triangulation);
}
} // namespace

ElementMesh read_with_deal_ii(std::string_view bytes, unsigned int dimension, DealIiFormat format)
{
  if (is_cut_off(bytes, format))
    throw InputError("is cut off: it has less than its header promises. Export or copy it again.");

  std::stringstream in;
  for (const std::string_view line : split_lines(bytes))
    in << line << '\n';
  try
  {
    return dimension == 1   ? read<1>(in, format)
           : dimension == 2 ? read<2>(in, format)
                            : read<3>(in, format);
  }
  catch (const dealii::ExceptionBase &error)
  {
    std::ostringstream cause;
    error.print_info(cause);
    throw InputError("cannot be read as a " + std::to_string(dimension) + "D mesh: deal.II says " +
                     quote(trim(cause.str())) +
                     ". Check 'Dimension', or convert the file with Gmsh.");
  }
}
} // namespace infgmres
