#pragma once

#include "formula/functions.h"
#include <set>

namespace infgmres::internal
{
enum class Operation
{
  number,
  pi,
  mu,
  /// One that the sweep has beside mu.
  parameter,
  coordinate,
  /// A component of the outward normal.
  normal,
  negate,
  add,
  subtract,
  multiply,
  divide,
  power,
  /// if(condition, a, b)
  choose,
  call
};

/**
 * A node of a formula's tree. Constants are not folded, since the series arithmetic needs pi and
 * 1/3 to more than double precision.
 */
struct Node
{
  Operation operation = Operation::number;
  std::vector<Formula> arguments;
  Complex number;
  unsigned int axis = 0;
  const Function *function = nullptr;
  /// Of a parameter.
  std::string name;

  // Facts about the tree below this node.
  bool has_mu = false;
  /// Parameters count as mu does.
  bool depends_on_mu = false;
  bool has_normal = false;
  /// Normals count as the position does.
  unsigned int space_dimension = 0;
  std::size_t size = 1;
  unsigned int depth = 1;

  bool is_constant() const { return !depends_on_mu && space_dimension == 0; }

  static const Node &of(const Formula &formula) { return *formula.root; }

  /// Fill in the facts about @p node and wrap it. Throws an InputError if the tree is too large.
  static Formula finish(Node node);
};

Formula make(Operation operation, std::vector<Formula> arguments = {});
Formula make_coordinate(unsigned int axis, Operation kind = Operation::coordinate);
Formula make_parameter(const std::string &name);
Formula make_call(std::string_view function, std::vector<Formula> arguments);

/// The value at a point of a face with this @p normal.
Complex value_on_face(const Formula &formula, const Position &position, const Position &normal,
                      const SweepPoint &point = {});

/// The exponent of a power, if it is a constant whole number.
std::optional<int> whole_exponent(const Node &power);

/// Whether the formula is the literal @p number.
bool is_number(const Formula &formula, Complex number);

/// The names of those in @p formula.
std::set<std::string> parameters_in(const Formula &formula);

/// The function of mu and the position that @p formula is at this @p combination.
Formula with_parameters(const Formula &formula, const Combination &combination);
} // namespace infgmres::internal
