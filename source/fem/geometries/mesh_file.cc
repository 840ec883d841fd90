#include "fem/geometries/mesh_file.h"

#include "fem/geometries/triangulate.h"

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
        "A mesh in one of the [formats that are read](meshes.md). Boundaries and regions "
        "go by the names or numbers of its groups; what has no number is called 0.",
        absolute_file_name);
    section.declare("Scale", "1",
                    "It multiplies the file's coordinates: 1e-3 for a mesh in millimetres. All "
                    "other keys are in the scaled units.");
    section.declare("Curved surfaces", "",
                    "`circle(x, y, r)`, `sphere(x, y, z, r)` or `cylinder(x, y, z, dx, dy, dz, "
                    "r)`, separated by semicolons. Boundaries and interfaces whose corners lie on "
                    "one of them follow it exactly.");
    section.declare(
        "Boundaries", "",
        "`name: condition`, separated by semicolons, as in `inlet: y < 1e-6`. Each names the outer "
        "faces at all of whose corners it holds, in addition to the file's groups. In a "
        "structure it may name edges.");
    section.declare("Regions", "", "The same for cells, as in `wool: x^2 + z^2 > 0.0249^2`.");
  }

  MeshFile(const Parameters &parameters, const FormulaReader &formulas)
      : file(parameters.section("Mesh file")["File name"]),
        scale(formulas.positive(parameters.section("Mesh file")["Scale"]))
  {
    for (const Setting &item : parameters.section("Mesh file")["Curved surfaces"].items())
      surfaces.emplace_back(item, formulas, dim);
    conditions = read_conditions(parameters.section("Mesh file"), formulas, dim);
  }

  CoarseMesh read(Cells cells, const MeshWishes &wishes,
                  const Communicator &communicator) const override
  {
    return read_coarse_mesh(
        {file, dim, cells, surfaces, scale, wishes.slits, conditions, {}, wishes.sheets},
        communicator);
  }

  Domain fill(dealii::Triangulation<dim> &triangulation, const CoarseMesh &mesh) const override
  {
    return triangulate(mesh, surfaces, file, triangulation);
  }

private:
  Setting file;
  double scale;
  std::vector<Surface> surfaces;
  Conditions conditions;
};

const AddGeometry<MeshFile> registration("mesh file");
} // namespace
} // namespace infgmres
