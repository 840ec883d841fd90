#include "mesh/ansys/ansys_elements.h"

#include <infgmres/base/errors.h>

#include <algorithm>
#include <array>
#include <vector>

namespace infgmres
{
AnsysType ansys_type(std::int64_t number, std::int64_t first_option)
{
  // In the order of the options of MESH200.
  static const std::array<AnsysType, 12> shapes{{{AnsysType::cell, 1, 2, 2},
                                                 {AnsysType::cell, 1, 2, 3},
                                                 {AnsysType::cell, 1, 2, 2},
                                                 {AnsysType::cell, 1, 2, 3},
                                                 {AnsysType::cell, 2, 3, 3},
                                                 {AnsysType::cell, 2, 3, 6},
                                                 {AnsysType::cell, 2, 4, 4},
                                                 {AnsysType::cell, 2, 4, 8},
                                                 {AnsysType::cell, 3, 4, 4},
                                                 {AnsysType::cell, 3, 4, 10},
                                                 {AnsysType::cell, 3, 8, 8},
                                                 {AnsysType::cell, 3, 8, 20}}};
  if (number == 200 && first_option >= 0 && first_option < std::int64_t(shapes.size()))
    return shapes[first_option];
  if (number == 183 && first_option == 1)
    return shapes[5];

  static const std::vector<std::pair<AnsysType, std::vector<std::int64_t>>> families{
      {shapes[0], {1, 3, 4, 8, 10, 33, 44, 180, 188, 208, 288}},
      {shapes[1], {189, 209, 289}},
      {shapes[5], {2, 35}},
      {shapes[6], {13, 25, 29, 41, 42, 43, 55, 63, 75, 131, 181, 182, 222, 292}},
      {shapes[7], {53, 77, 78, 82, 83, 93, 121, 132, 183, 223, 230, 233, 244, 281, 293}},
      {shapes[8], {72, 285}},
      {shapes[9], {87, 92, 98, 123, 187, 221, 227, 232, 237, 291}},
      {shapes[10], {5, 30, 45, 65, 70, 80, 96, 185, 190, 225, 278}},
      {shapes[11], {90, 95, 122, 186, 220, 226, 231, 236, 279}},
      {{AnsysType::surface, 1, 2, 2}, {151, 153, 251}},
      {{AnsysType::surface, 2, 4, 4}, {152, 154, 252}},
      {{AnsysType::lumped}, {11, 14, 21, 27, 37, 39, 40, 71, 156, 179, 184, 201, 214, 250}},
      {{AnsysType::contact}, {169, 170, 171, 172, 173, 174, 175, 176, 177, 178}},
      {{AnsysType::infinite}, {47, 110, 111, 129, 130, 257}}};
  for (const auto &[type, numbers] : families)
    if (std::count(numbers.begin(), numbers.end(), number) > 0)
      return type;
  throw InputError("the element type " + std::to_string(number) +
                   " is not known. Use solid, plane, fluid or shell elements.");
}
} // namespace infgmres
