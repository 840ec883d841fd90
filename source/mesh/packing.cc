#include "mesh/packing.h"

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/set.hpp>
#include <boost/serialization/shared_ptr.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

#include <sstream>

namespace infgmres
{
// Boost finds these by their arguments, which it cannot do in an anonymous namespace.

template <typename Archive>
void serialize(Archive &archive, Patch &patch, unsigned int /*version*/)
{
  Shape shape = patch.basis == nullptr ? Shape::point : patch.basis->unit_cell().shape;
  unsigned int order = patch.basis == nullptr ? 0 : patch.basis->degree();
  archive &shape &order &patch.bulges;
  patch.basis = &evenly_spaced(shape, order);
}

template <typename Archive>
void serialize(Archive &archive, CoarseMesh::Cell &cell, unsigned int /*version*/)
{
  archive &cell.shape &cell.vertices &cell.material &cell.patch &cell.anchors;
}

template <typename Archive>
void serialize(Archive &archive, Thickness &thickness, unsigned int /*version*/)
{
  archive &thickness.value &thickness.flaw;
}

template <typename Archive>
void serialize(Archive &archive, MeshReport &report, unsigned int /*version*/)
{
  archive &report.uncut_counts &report.lines &report.warnings &report.is_periodic &report.order;
  for (std::optional<std::string> *warning : {&report.slivers, &report.facets})
  {
    std::string text = warning->value_or("");
    archive &text;
    if (!text.empty())
      *warning = text;
  }
}

template <typename Archive>
void serialize(Archive &archive, CoarseMesh &mesh, unsigned int /*version*/)
{
  archive &mesh.dimension &mesh.vertices &mesh.cells &mesh.boundary_ids;
  archive &mesh.regions &mesh.boundaries &mesh.inner_faces &mesh.surfaces &mesh.report;
  archive &mesh.edge_ids &mesh.edges &mesh.thicknesses;
}

std::string pack(const CoarseMesh &mesh)
{
  std::ostringstream out;
  boost::archive::binary_oarchive archive(out);
  archive << mesh;
  return out.str();
}

CoarseMesh unpack(const std::string &bytes)
{
  CoarseMesh mesh;
  std::istringstream in(bytes);
  boost::archive::binary_iarchive archive(in);
  archive >> mesh;
  mesh.report.checksum = std::hash<std::string>()(bytes);
  return mesh;
}
} // namespace infgmres
