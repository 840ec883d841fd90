#include "mesh/abaqus/abaqus_elements.h"

#include "base/text.h"

#include <infgmres/base/errors.h>

#include <cstdlib>

namespace infgmres
{
std::optional<AbaqusType> abaqus_type(const std::string &name)
{
  // For each dimension, the families whose name is followed by the number of nodes.
  const std::array<std::string_view, 3> families{
      "t2d t3d ac1d dc1d dcc1d r2d rax rb2d rb3d acin2d acinax asi2d",
      "cps cpe cpeg cax cgax ac2d acax dc2d dcax dcc2d dccax emc2d coh2d cohax s ds stri m3d r3d "
      "sfm3d acin3d asi3d",
      "c3d ac3d dc3d dcc3d emc3d ec3d fc3d q3d coh3d sc css"};
  const std::string text = fold(name);
  const auto number_after = [&](std::string_view start)
  {
    return text.rfind(start, 0) == 0 &&
                   std::isdigit(static_cast<unsigned char>(text.c_str()[start.size()])) != 0
               ? std::strtoul(&text[start.size()], nullptr, 10)
               : 0;
  };

  if (text == "stri65")
    return AbaqusType{2, 6};
  if (text == "sax1" || text == "sax2")
    return AbaqusType{1, text == "sax1" ? 2U : 3U};
  // A beam has the dimension of its space and then its order, of which only the second has a middle
  // node.
  for (const std::string_view beam : {"b2", "b3", "pipe2", "pipe3"})
    if (const std::size_t order = number_after(beam); order > 0)
      return AbaqusType{1, order == 2 ? 3U : 2U, true};
  constexpr std::size_t most_nodes = 27;
  for (unsigned int dimension = 1; dimension <= 3; ++dimension)
    for (const std::string_view family : split_words(families[dimension - 1]))
      if (const std::size_t n_nodes = number_after(family); n_nodes > 0 && n_nodes <= most_nodes)
        return AbaqusType{dimension, n_nodes};
  for (const std::string_view lumped :
       {"mass", "rotaryi", "spring", "dashpot", "conn", "dcoup", "gap", "heatcap", "joint"})
    if (text.rfind(lumped, 0) == 0)
      return std::nullopt;
  throw InputError("the element type " + quote(name) +
                   " is not known. Use continuum, acoustic or shell elements.");
}

NodeOrders abaqus_node_orders()
{
  NodeOrders orders = vtk_node_orders();
  orders[{3, 27}] =
      "0 1 2 3 4 5 6 7 01 12 23 03 45 56 67 47 04 15 26 37 01234567 0123 4567 0145 1256 2367 0347";
  return orders;
}
} // namespace infgmres
