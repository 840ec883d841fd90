#include "cad/model/bodies.h"

#include "cad/model/gmsh_model.h"

#include <infgmres/base/errors.h>

#include <gmsh.h>

namespace infgmres::cad
{
namespace
{
/// Returns that of the bodies.
int checked_dimension(int dimension, bool keeps_surfaces)
{
  if (entities(2).empty() && dimension == 2 && keeps_surfaces)
    throw InputError("has only curves. For shells in 2D, mesh them first, as with 'gmsh -1', and "
                     "use that mesh file.");
  if (entities(2).empty())
    throw InputError("has no surfaces or solids. Export the bodies themselves, and not only their "
                     "curves. If you did, the file is damaged.");
  if (dimension == 3 && entities(3).empty() && !keeps_surfaces)
    throw InputError("has surfaces but no volume. Add one, give them a thickness in 'Shells', or "
                     "for a plane model set "
                     "'Dimension = 2'.");
  if (dimension == 2 && !entities(3).empty())
    throw InputError("has solids, but 'Dimension' is 2. Set it to 3, or export a section in the "
                     "plane z = 0.");
  // OpenCASCADE widens each box by its tolerance.
  if (const Bounds box = box_of(-1, -1);
      dimension == 2 && box.high[2] - box.low[2] > 1e-4 * box.diagonal() + 1e-6)
    throw InputError("is not parallel to the xy plane, but 'Dimension' is 2. Move it into the "
                     "plane z = 0.");
  return dimension_of_bodies();
}

Groups groups_of_script()
{
  gmsh::vectorpair keys;
  gmsh::model::getPhysicalGroups(keys);
  Groups groups;
  for (const auto &[dimension, number] : keys)
  {
    Group &group = groups[{dimension, number}];
    std::vector<int> tags;
    gmsh::model::getEntitiesForPhysicalGroup(dimension, number, tags);
    gmsh::model::getPhysicalName(dimension, number, group.name);
    group.entities.insert(tags.begin(), tags.end());
  }
  return groups;
}

/// As in Gmsh's own export, once a body is in a group, the bodies in none are no part of the mesh.
void remove_bodies_without_group(int dimension, const Groups &groups)
{
  std::set<int> grouped;
  for (const auto &[key, group] : groups)
    if (key.first == dimension)
      grouped.insert(group.entities.begin(), group.entities.end());
  for (const int body : entities(dimension))
    if (!grouped.empty() && grouped.count(body) == 0)
      gmsh::model::removeEntities({{dimension, body}}, true);
}

Groups load_script(const std::filesystem::path &path, int space, bool keeps_surfaces,
                   std::vector<std::string> &warnings)
{
  gmsh::open(path.string());
  const int dimension = checked_dimension(space, keeps_surfaces);
  Groups groups = groups_of_script();
  remove_bodies_without_group(dimension, groups);
  // Joining may cost a script its structured or periodic meshes, so it needs a reason.
  if (has_loose_bodies(dimension))
  {
    join_bodies(dimension, groups, warnings);
    remove_bodies_without_group(dimension, groups);
  }
  return groups;
}
} // namespace

int dimension_of_bodies()
{
  return entities(3).empty() ? 2 : 3;
}

Groups load_bodies(const CadFile &file, const std::filesystem::path &path, int dimension,
                   bool keeps_surfaces, std::vector<std::string> &warnings)
{
  if (file.format == Format::script)
    return load_script(path, dimension, keeps_surfaces, warnings);

  set_option("Geometry.OCCImportLabels", 0);
  import_shapes(path);
  if (dimension == 3 && entities(3).empty() && !entities(2).empty() && !keeps_surfaces)
    sew_into_solid(path);
  if (!entities(dimension).empty())
    if (const std::size_t count = remove_what_bounds_nothing(dimension); count > 0)
      warnings.push_back("the CAD file has " + count_of(count, "surface") +
                         " outside of its solids, which the mesh leaves out. For a sheet inside "
                         "of a body, split the body along it.");
  Groups none;
  join_bodies(checked_dimension(dimension, keeps_surfaces), none, warnings);

  // OpenCASCADE has converted the file's unit to millimetres.
  set_option("Mesh.ScalingFactor", file.unit ? 1e-3 / file.unit->metres : 1);
  return none;
}
} // namespace infgmres::cad
