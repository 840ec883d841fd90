#include "fem/geometries/mesh_file.h"

#include <deal.II/grid/grid_tools.h>

namespace infgmres
{
namespace
{
template <int dim>
class MeshFile : public FileGeometry<dim>
{
public:
  static void declare_parameters(Parameters &parameters)
  {
    Parameters &section = parameters.declare_section("Mesh file");
    section.declare(
        "File name", "",
        "A Gmsh, Abaqus, VTK, VTU, UNV, Nastran, Medit, COMSOL or UCD mesh. Boundaries and regions "
        "go by the names or numbers of its groups; what has no number is called 0.",
        absolute_file_name);
    section.declare("Scale", "1",
                    "It multiplies the file's coordinates: 1e-3 for a mesh in millimetres. All "
                    "other keys are in the scaled units.");
    section.declare("Curved surfaces", "",
                    "`circle(x, y, r)`, `sphere(x, y, z, r)` or `cylinder(x, y, z, dx, dy, dz, "
                    "r)`, separated by semicolons. Boundaries and interfaces whose corners lie on "
                    "one of them follow it exactly.");
  }

  MeshFile(const Parameters &parameters, const FormulaReader &formulas)
      : file(parameters.section("Mesh file")["File name"]),
        scale(formulas.positive(parameters.section("Mesh file")["Scale"]))
  {
    for (const Setting &item : parameters.section("Mesh file")["Curved surfaces"].items())
      surfaces.emplace_back(item, formulas, dim);
  }

  Domain read(dealii::Triangulation<dim> &triangulation, Cells cells,
              const std::vector<Setting> &slits, const Communicator &communicator,
              MeshReport &report) const override
  {
    const CoarseMesh mesh =
        read_coarse_mesh({file, dim, cells, surfaces, scale, slits}, communicator);
    report = mesh.report;
    fill(mesh, triangulation);

    Domain domain{mesh.boundaries, mesh.regions, {}, mesh.inner_faces};
    for (const unsigned int id : all_ids(mesh.inner_faces))
      triangulation.set_manifold(id, dealii::FlatManifold<dim>());
    const CellPart &whole_face = CellPart::interior(dim - 1, mesh.is_simplex);
    for (const auto &cell : triangulation.active_cell_iterators())
    {
      for (auto face : cell->face_iterators())
        if (face->at_boundary() || !mesh.inner_faces.empty())
        {
          const auto id = mesh.boundary_ids.find(
              whole_face.key(vertices_of(face, whole_face.corners.size()).data()));
          if (face->at_boundary())
            face->set_boundary_id(id == mesh.boundary_ids.end() ? 0 : id->second);
          else if (id != mesh.boundary_ids.end() && id->second >= first_inner_face_id)
            face->set_manifold_id(id->second);
        }
      if (CellMap map(mesh, vertices_of(cell, mesh.n_corners()).data(), surfaces); !map.is_straight)
        domain.curved_cells[cell->index()] = std::move(map.place);
    }
    return domain;
  }

private:
  template <typename Iterator>
  static std::array<unsigned int, 8> vertices_of(const Iterator &part, std::size_t count)
  {
    std::array<unsigned int, 8> vertices{};
    for (unsigned int c = 0; c < count; ++c)
      vertices[c] = part->vertex_index(c);
    return vertices;
  }

  void fill(const CoarseMesh &mesh, dealii::Triangulation<dim> &triangulation) const
  {
    std::vector<dealii::Point<dim>> vertices(mesh.vertices.size());
    for (std::size_t v = 0; v < vertices.size(); ++v)
      std::copy_n(mesh.vertices[v].begin(), dim, vertices[v].begin_raw());
    std::vector<dealii::CellData<dim>> cells(mesh.materials.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
    {
      cells[c].vertices.assign(mesh.corners(c), mesh.corners(c) + mesh.n_corners());
      cells[c].material_id = mesh.materials[c];
    }

    try
    {
      if constexpr (dim > 1)
        if (!mesh.is_simplex)
          dealii::GridTools::consistently_order_cells(cells);
      triangulation.create_triangulation(vertices, cells, {});
    }
    catch (const dealii::ExceptionBase &)
    {
      file.fail("the cells of '" + file.text() +
                "' overlap, or their edges cannot be oriented consistently. Refining the mesh once "
                "in Gmsh cures the latter.");
    }
  }

  Setting file;
  double scale;
  std::vector<Surface> surfaces;
};

const AddGeometry<MeshFile> registration("mesh file");
} // namespace
} // namespace infgmres
