#include "storage/saved_mesh.h"

#include "algebra/vectors/maps.h"
#include "fem/output/fields.h"

namespace infgmres
{
namespace
{
bool are_nodes(Shape shape, const std::vector<double> &nodes)
{
  // A plugin's element may have a higher degree than the user can ask for.
  const std::size_t most = UnitCell::of(shape).is_cube() ? 128 : 16;
  return nodes.size() >= 2 && nodes.size() <= most && nodes.front() == 0 && nodes.back() == 1 &&
         std::adjacent_find(nodes.begin(), nodes.end(), std::greater_equal<>()) == nodes.end();
}

void read_kinds(const nlohmann::json &facts, FieldMesh &mesh)
{
  nlohmann::json kinds = facts.value("kinds", nlohmann::json());
  if (kinds.is_null()) // Up to version 2, all cells are alike.
    kinds.push_back({{"shape", shape_with(mesh.dimension, facts.at("simplices").get<bool>()
                                                              ? mesh.dimension + 1
                                                              : 1U << mesh.dimension)
                                   .value()},
                     {"nodes", facts.at("nodes")}});
  for (const nlohmann::json &kind : kinds)
  {
    const Shape shape = kind.at("shape");
    const std::vector<std::vector<double>> nodes = kind.at("nodes");
    require(shape > Shape::point && shape <= Shape::hexahedron &&
            mesh.dimension - UnitCell::of(shape).dimension <= 1 &&
            are_nodes(shape, mesh.curved_nodes) && !nodes.empty() &&
            nodes.size() == kinds[0].at("nodes").size() &&
            std::all_of(nodes.begin(), nodes.end(),
                        [&](const auto &one) { return are_nodes(shape, one); }));
    mesh.kinds.emplace_back(shape, nodes);
  }
  require(!mesh.kinds.empty());
}
} // namespace

FieldMesh read_saved_mesh(const Hdf5File &file, const nlohmann::json &facts, const Epetra_Map &rows)
{
  FieldMesh mesh;
  facts.at("dimension").get_to(mesh.dimension);
  facts.at("curved_nodes").get_to(mesh.curved_nodes);
  facts.at("nodal").get_to(mesh.is_nodal);
  const int n_samples = facts.at("samples");
  require(mesh.dimension >= 1 && mesh.dimension <= 3 && (mesh.is_nodal || n_samples > 0));
  read_kinds(facts, mesh);
  mesh.field_names =
      checked_field_names(facts.at("field_names"), mesh.kinds[0].nodes.size(), mesh.dimension);
  for (const nlohmann::json &vector : facts.at("mapped_vectors"))
  {
    mesh.mapped_vectors.push_back({vector.at("first"), vector.at("covariant")});
    require(mesh.mapped_vectors.back().first + mesh.dimension <= mesh.n_components());
  }

  const auto [first_cell, end] =
      even_share(static_cast<int>(file.shape("mesh/is_curved").at(0)), communicator_of(rows));
  const auto first = static_cast<std::size_t>(first_cell);
  const std::vector<char> is_curved = file.read<char>("mesh/is_curved", {0}, end);
  const std::vector<int> kinds =
      facts.contains("kinds") ? file.read<int>("mesh/kinds", {0}, end) : std::vector<int>(end);
  require(all_below(kinds, mesh.kinds.size()));
  FieldMesh before = mesh;
  for (std::size_t cell = 0; cell < is_curved.size(); ++cell)
    (cell < first ? before : mesh).add_cell(kinds[cell], is_curved[cell] != 0);

  mesh.coordinates = file.read<double>("mesh/coordinates", {before.first_coordinate(first)},
                                       mesh.first_coordinate(mesh.n_cells()));
  mesh.node_numbers =
      file.read<int>("mesh/unknowns", {before.first_node(first)}, mesh.first_node(mesh.n_cells()));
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
