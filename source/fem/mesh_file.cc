#include "fem/geometry.h"
#include "fem/gmsh_reader.h"

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>

namespace infgmres
{
namespace
{
template <int dim>
class MeshFile : public Geometry<dim>
{
public:
  static void declare_parameters(Parameters &parameters)
  {
    parameters.declare_section("Mesh file")
        .declare("File name", "",
                 "A Gmsh .msh file of quadrilaterals or hexahedra. Boundaries go by the names or "
                 "numbers of its physical groups; what is in none is called 0.",
                 absolute_file_name);
  }

  MeshFile(const Parameters &parameters, const Context &context)
      : file(parameters.section("Mesh file")["File name"]), communicator(context.communicator)
  {
  }

  BoundaryNames create(dealii::Triangulation<dim> &triangulation) const override
  {
    const std::filesystem::path path = file.path();
    const GmshMesh mesh = file.blame([&] { return read_gmsh(path, dim, communicator); });
    const std::vector<dealii::Point<dim>> vertices = flat_vertices(mesh);
    std::vector<dealii::CellData<dim>> cells = oriented_cells(mesh, vertices);
    try
    {
      if constexpr (dim > 1)
        dealii::GridTools::consistently_order_cells(cells);
      triangulation.create_triangulation(vertices, cells, {});
    }
    catch (const dealii::ExceptionBase &)
    {
      file.fail("the cells of " + quote(file.text()) +
                " overlap, or their edges cannot be oriented consistently. Refining the mesh once "
                "in Gmsh cures the latter.");
    }
    return name_boundaries(mesh, triangulation);
  }

private:
  static constexpr unsigned int n_corners = 1 << dim;

  std::vector<dealii::Point<dim>> flat_vertices(const GmshMesh &mesh) const
  {
    std::vector<dealii::Point<dim>> vertices(mesh.vertices.size());
    double extent = 0;
    double thickness = 0;
    for (std::size_t v = 0; v < vertices.size(); ++v)
      for (int d = 0; d < 3; ++d)
      {
        double &size = d < dim ? extent : thickness;
        size = std::max(size, std::abs(mesh.vertices[v][d] - mesh.vertices[0][d]));
        if (d < dim)
          vertices[v][d] = mesh.vertices[v][d];
      }
    if (thickness > 1e-9 * extent)
      file.fail(quote(file.text()) + " is not parallel to the " +
                (dim == 1 ? "x axis" : "xy plane") + ". Rotate it, or mesh it in more dimensions.");
    return vertices;
  }

  /// The cells in deal.II's order of corners, mirrored if they are inside out.
  std::vector<dealii::CellData<dim>>
  oriented_cells(const GmshMesh &mesh, const std::vector<dealii::Point<dim>> &vertices) const
  {
    constexpr std::array<unsigned int, 8> gmsh_corner{0, 1, 3, 2, 4, 5, 7, 6};
    std::vector<dealii::CellData<dim>> cells;
    std::set<std::set<unsigned int>> seen;
    for (std::size_t first = 0; first < mesh.cells.size(); first += n_corners)
    {
      dealii::CellData<dim> cell;
      for (unsigned int c = 0; c < n_corners; ++c)
        cell.vertices[c] = mesh.cells[first + gmsh_corner[c]];
      if (!seen.emplace(cell.vertices.begin(), cell.vertices.end()).second)
        continue; // Format 2.2 repeats an element for each of its groups.
      if (!is_positive(cell, vertices))
        for (unsigned int c = 0; c < n_corners; c += 2)
          std::swap(cell.vertices[c], cell.vertices[c + 1]);
      if (!is_positive(cell, vertices))
        file.fail(quote(file.text()) + " has a tangled or flat cell with a corner at " +
                  coordinates(vertices[cell.vertices[0]]) + ". Mesh that part again.");
      cells.push_back(cell);
    }
    return cells;
  }

  /// Whether the Jacobian is nowhere negative at the corners, and not zero at all of them.
  static bool is_positive(const dealii::CellData<dim> &cell,
                          const std::vector<dealii::Point<dim>> &vertices)
  {
    std::array<double, n_corners> jacobians{};
    for (unsigned int c = 0; c < n_corners; ++c)
    {
      dealii::Tensor<2, dim> edges;
      for (unsigned int d = 0; d < dim; ++d)
        edges[d] = vertices[cell.vertices[c | 1U << d]] - vertices[cell.vertices[c & ~(1U << d)]];
      jacobians[c] = determinant(edges);
    }
    const auto [lowest, highest] = std::minmax_element(jacobians.begin(), jacobians.end());
    return *highest > 0 && *lowest > -1e-10 * *highest;
  }

  static std::string coordinates(const dealii::Point<dim> &point)
  {
    std::vector<std::string> texts(dim);
    for (int d = 0; d < dim; ++d)
      texts[d] = rounded_text(point[d], 6);
    return "(" + join(texts) + ")";
  }

  /// Set the boundary ids. Groups that lie wholly inside the domain are no boundaries.
  static BoundaryNames name_boundaries(const GmshMesh &mesh,
                                       dealii::Triangulation<dim> &triangulation)
  {
    std::map<std::set<unsigned int>, unsigned int> id_of_face;
    auto corner = mesh.faces.begin();
    for (const unsigned int id : mesh.face_ids)
    {
      id_of_face[{corner, corner + n_corners / 2}] = id;
      corner += n_corners / 2;
    }

    BoundaryIds used;
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
        {
          std::set<unsigned int> corners;
          for (unsigned int c = 0; c < n_corners / 2; ++c)
            corners.insert(face->vertex_index(c));
          face->set_boundary_id(id_of_face[corners]);
          used.insert(face->boundary_id());
        }

    BoundaryNames names;
    for (const auto &[name, ids] : mesh.names)
      for (const unsigned int id : ids)
        if (used.count(id) > 0)
          names[name].insert(id);
    if (used.count(0) > 0)
      names["0"].insert(0);
    return names;
  }

  Setting file;
  Communicator communicator;
};

const AddGeometry<MeshFile> registration("mesh file");
} // namespace
} // namespace infgmres
