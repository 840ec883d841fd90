// What Abaqus's *Matrix Output writes with format=MATRIX INPUT: rows and columns by node and degree
// of freedom.

#include "algebra/formats/matrix_readers.h"
#include "base/text.h"

#include <algorithm>
#include <set>

namespace infgmres
{
namespace
{
using Equation = std::pair<std::int64_t, std::int64_t>;

/// Call visit(row, column, value) for each line. A load has the same equation for both.
template <typename Visit>
void for_each_abaqus_entry(Scanner &in, bool &are_loads, const Visit &visit)
{
  Complex unit = 1;
  while (!in.is_done())
  {
    const std::string_view line = trim(in.line());
    if (line.empty() || line.substr(0, 2) == "**")
      continue;
    if (line.front() == '*')
    {
      const std::string keyword = fold(line);
      if (keyword.rfind("*cload", 0) != 0)
        throw InputError(quote(line) +
                         " does not belong to an assembled Abaqus matrix. Export with *Matrix "
                         "Generate and *Matrix Output, format=MATRIX INPUT.");
      are_loads = true;
      unit = keyword.find("imaginary") == std::string::npos ? 1 : Complex(0, 1);
      continue;
    }
    const std::vector<std::string_view> words = split_words(line, ", \t");
    if (words.size() != (are_loads ? 3U : 5U))
      throw InputError(std::string("a line of this Abaqus file should have ") +
                       (are_loads ? "a node, a degree of freedom"
                                  : "two nodes, each with a degree of freedom,") +
                       " and a value. Export it with format=MATRIX INPUT.");
    const auto equation = [&](std::size_t k)
    { return Equation(to_integer(words[k]), to_integer(words[k + 1])); };
    visit(equation(0), equation(are_loads ? 0 : 2), unit * to_number(words.back()));
  }
}

/// Whether some entry is there together with its mirror image.
bool has_a_pair(Scanner in)
{
  std::array<std::vector<std::pair<Equation, Equation>>, 2> triangles;
  bool are_loads = false;
  for_each_abaqus_entry(in, are_loads,
                        [&](const Equation &row, const Equation &column, Complex /*value*/)
                        {
                          if (row != column)
                            triangles[row < column ? 1 : 0].emplace_back(std::minmax(row, column));
                        });
  std::sort(triangles[0].begin(), triangles[0].end());
  return std::any_of(triangles[1].begin(), triangles[1].end(),
                     [&](const auto &pair) {
                       return std::binary_search(triangles[0].begin(), triangles[0].end(), pair);
                     });
}
} // namespace

void read_abaqus_matrix(Scanner &in, MatrixCollector &collector)
{
  // The first file numbers the equations. A symmetric matrix has one entry of each pair, which
  // is not always on the same side of the diagonal.
  const Scanner start = in;
  auto &equations = collector.matrix.equations = collector.use.equations;
  const bool is_first = equations.empty();
  std::array<bool, 2> has_triangle{};
  std::set<Equation> have_diagonals;
  bool are_loads = false;
  for_each_abaqus_entry(
      in, are_loads,
      [&](const Equation &row, const Equation &column, Complex /*value*/)
      {
        for (const auto &[node, degree] : {row, column})
          if (equations.try_emplace({node, degree}).second && (!is_first || are_loads))
            throw InputError("the node " + std::to_string(node) + " has no degree of freedom " +
                             std::to_string(degree) +
                             " in the first Abaqus matrix. List the stiffness matrix first.");
        if (row != column)
          has_triangle[row < column ? 1 : 0] = true;
        else
          have_diagonals.insert(row);
      });
  int count = 0;
  for (auto &[equation, number] : equations)
  {
    number = ++count;
    // Abaqus's own nodes, for constraints, have negative numbers.
    if (is_first && equation.first > 0 && have_diagonals.count(equation) == 0)
      throw InputError(
          "the node " + std::to_string(equation.first) +
          " has no diagonal entry for its degree of freedom " + std::to_string(equation.second) +
          ", so this is no whole Abaqus matrix. Copy it again, or export it as Matrix Market.");
  }

  const bool is_symmetric =
      !are_loads && !(has_triangle[0] && has_triangle[1] && has_a_pair(start));
  collector.start(count, are_loads ? 1 : count,
                  is_symmetric ? Symmetry::symmetric : Symmetry::general);
  in = start;
  are_loads = false;
  for_each_abaqus_entry(in, are_loads,
                        [&](const Equation &row, const Equation &column, Complex value)
                        {
                          const bool is_mirrored = is_symmetric && row < column;
                          collector.add(equations.at(is_mirrored ? column : row),
                                        are_loads ? 1 : equations.at(is_mirrored ? row : column),
                                        value);
                        });
}
} // namespace infgmres
