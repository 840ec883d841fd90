#include "storage/saved_mesh.h"

#include "algebra/vectors/maps.h"
#include "fem/output/fields.h"

namespace infgmres
{
FieldMesh read_saved_mesh(const Hdf5File &file, const nlohmann::json &facts, const Epetra_Map &rows)
{
  FieldMesh mesh;
  facts.at("dimension").get_to(mesh.dimension);
  facts.at("nodes").get_to(mesh.nodes);
  facts.at("curved_nodes").get_to(mesh.curved_nodes);
  facts.at("simplices").get_to(mesh.is_simplex);
  facts.at("nodal").get_to(mesh.is_nodal);
  const int n_samples = facts.at("samples");
  const auto are_nodes = [&](const std::vector<double> &nodes)
  { return nodes.size() >= 2 && (!mesh.is_simplex || nodes.size() <= 3); };
  require(mesh.dimension >= (mesh.is_simplex ? 2 : 1) && mesh.dimension <= 3 &&
          !mesh.nodes.empty() && are_nodes(mesh.curved_nodes) &&
          std::all_of(mesh.nodes.begin(), mesh.nodes.end(), are_nodes) &&
          (mesh.is_nodal || n_samples > 0));
  mesh.field_names =
      checked_field_names(facts.at("field_names"), mesh.nodes.size(), mesh.dimension);
  for (const nlohmann::json &vector : facts.at("mapped_vectors"))
  {
    mesh.mapped_vectors.push_back({vector.at("first"), vector.at("covariant")});
    require(mesh.mapped_vectors.back().first + mesh.dimension <= mesh.n_components());
  }
  mesh.set_up();

  const auto [first_cell, end] =
      even_share(static_cast<int>(file.shape("mesh/is_curved").at(0)), communicator_of(rows));
  const auto first = static_cast<std::size_t>(first_cell);
  const std::vector<char> is_curved = file.read<char>("mesh/is_curved", {0}, end);
  const std::array<std::size_t, 2> n_points{mesh.shape(false).points().size(),
                                            mesh.shape(true).points().size()};
  std::size_t skipped = 0;
  for (std::size_t cell = 0; cell < is_curved.size(); ++cell)
    if (const std::size_t count = mesh.dimension * n_points[is_curved[cell] != 0]; cell < first)
      skipped += count;
    else
      mesh.starts.push_back(mesh.starts.back() + count);

  mesh.coordinates = file.read<double>("mesh/coordinates", {skipped}, mesh.starts.back());
  mesh.node_numbers = file.read<int>("mesh/unknowns", {first * mesh.nodes_per_cell()},
                                     mesh.n_cells() * mesh.nodes_per_cell());
  require(all_below(mesh.node_numbers, n_samples > 0 ? n_samples : rows.NumGlobalElements()));
  for (const std::string key : facts.at("cell_data"))
  {
    require(key.find_first_of("<>&\"") == std::string::npos);
    mesh.cell_data[key] = file.read<double>("mesh/cell_data/" + key, {first}, mesh.n_cells());
  }
  mesh.homes = facts.value("homes", mesh.homes);
  require(mesh.homes.empty() || mesh.cell_data.count("material") > 0);
  return mesh;
}
} // namespace infgmres
