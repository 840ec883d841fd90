#pragma once

#include <infgmres/base/setting.h>
#include <infgmres/formula/formula.h>

#include <string_view>

namespace infgmres
{
struct ValueList
{
  std::vector<Complex> values;
  /// For the log: which columns they are from. It is empty if the table has just one.
  std::string origin;
  /// Whether two columns were taken for the parts of complex numbers, though nothing says that they
  /// are.
  bool is_a_guess = false;
};

/**
 * The values of mu in a TextTable, which messages call @p name. @p columns gives the column of the
 * real part and perhaps that of the imaginary part, by heading or number. If it is `automatic`, the
 * headings decide.
 */
ValueList parse_value_file(std::string_view text, const std::string &name, const Setting &columns);
} // namespace infgmres
