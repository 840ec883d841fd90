#include "fem/coefficient.h"

#include "base/text.h"
#include "formula/functions.h"

namespace infgmres
{
Coefficient::Coefficient(const Formula &formula, Setting origin)
    : whole(formula), origin(std::move(origin)),
      separated(this->origin.blame([&] { return separate(formula); }))
{
}

Complex Coefficient::evaluate(std::size_t j, const Position &position) const
{
  const Complex value = separated[j].of_position(position);
  if (internal::is_finite(value))
    return value;

  std::vector<std::string> coordinates;
  for (unsigned int d = 0; d < separated[j].of_position.space_dimension(); ++d)
    coordinates.push_back("xyz"[d] + (" = " + rounded_text(position[d], 6)));
  origin.fail(quote(origin.text()) + " is not finite" +
              (coordinates.empty() ? "" : " at " + join(coordinates)) +
              ". Look for a division by zero, an overflow or a comparison of complex numbers.");
}
} // namespace infgmres
