#pragma once

#include "base/text.h"

namespace infgmres
{
/// A number in a table: 17 significant digits, which read back exactly.
inline std::string table_text(double value)
{
  return rounded_text(value + 0.0, 17);
}

/// The two columns of a complex number.
inline std::string table_text(std::complex<double> value)
{
  return table_text(value.real()) + ',' + table_text(value.imag());
}
} // namespace infgmres
