// The value of a formula in double precision.

#include "formula/node.h"

namespace infgmres
{
using internal::Node;
using internal::Operation;

namespace
{
class Evaluator
{
public:
  Evaluator(const Position &position, const SweepPoint &point, const Position &normal = {})
      : position(position), normal(normal), point(point)
  {
  }

  Complex operator()(const Formula &formula)
  {
    const Node &node = Node::of(formula);
    switch (node.operation)
    {
      case Operation::number:
        return node.number;
      case Operation::pi:
        return M_PI;
      case Operation::mu:
        return point.mu;
      case Operation::parameter:
        return point.parameters[node.name];
      case Operation::coordinate:
        return position[node.axis];
      case Operation::normal:
        return normal[node.axis];
      case Operation::choose:
      {
        const Complex condition = (*this)(node.arguments[0]);
        return internal::is_finite(condition) ? (*this)(node.arguments[condition != 0.0 ? 1 : 2])
                                              : condition;
      }
      default:
        const Complex a = (*this)(node.arguments[0]);
        return apply(node, a, node.arguments.size() > 1 ? (*this)(node.arguments[1]) : 0);
    }
  }

  /// Whether some result was so much smaller than its argument that digits were lost.
  bool has_lost_digits() const { return lost_digits; }

private:
  Complex apply(const Node &node, Complex a, Complex b)
  {
    switch (node.operation)
    {
      case Operation::negate:
        return -a;
      case Operation::add:
        return watch(a + b, a);
      case Operation::subtract:
        return watch(a - b, a);
      case Operation::multiply:
        return a * b;
      case Operation::divide:
        return b.imag() == 0 ? a / b.real() : a / b;
      case Operation::power:
        return internal::power(a, b);
      default:
        // Zeros at large arguments need not be told from slow growth, as of sqrt and log.
        return watch(node.function->evaluate(a, b), std::min(std::norm(a), 1.0));
    }
  }

  Complex watch(Complex result, Complex argument)
  {
    lost_digits = lost_digits || std::norm(result) < 1e-5 * std::norm(argument);
    return result;
  }

  const Position &position;
  Position normal;
  const SweepPoint &point;
  bool lost_digits = false;
};
} // namespace

Complex Formula::operator()(const Position &position, Complex mu) const
{
  return at(position, {mu});
}

Complex Formula::operator()(Complex mu) const
{
  return at({mu});
}

Complex Formula::at(const Position &position, const SweepPoint &point) const
{
  return Evaluator(position, point)(*this);
}

Complex internal::value_on_face(const Formula &formula, const Position &position,
                                const Position &normal, const SweepPoint &point)
{
  return Evaluator(position, point, normal)(formula);
}

Complex Formula::at(const SweepPoint &point) const
{
  const Position origin{};
  Evaluator evaluate(origin, point);
  const Complex value = evaluate(*this);
  if (internal::is_finite(point.mu) && (evaluate.has_lost_digits() || !internal::is_finite(value)))
    if (const auto series =
            internal::with_parameters(*this, point.parameters).taylor_coefficients(point.mu, 1, 0))
      return Complex(series->front());
  return value;
}
} // namespace infgmres
