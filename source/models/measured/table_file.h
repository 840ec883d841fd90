#pragma once

#include <infgmres/formula/formula.h>

#include <filesystem>
#include <optional>

namespace infgmres
{
struct Reading;

/// The rows of a file of measured values.
struct TableFile
{
  /// Returns what is wrong with the row, if anything.
  std::optional<std::string> add(double mu, Complex value);

  /// They increase.
  std::vector<double> points;
  std::vector<Complex> values;

  /// How the columns were read, for the log.
  std::string meaning;
  bool is_polar = false;

  /// What the file says of itself, if that rules out a use and no Reading overrules it.
  struct Doubts
  {
    std::string no_impedance;
    std::string not_in_hertz;
  } doubts;
};

/// @p words are those of a Reading. Messages call the file @p path. Throws InputErrors.
TableFile parse_table_file(std::string_view text, const std::filesystem::path &path,
                           std::string_view words);

/// By its ending.
bool is_touchstone(const std::filesystem::path &path);
void read_touchstone(std::string_view text, const std::filesystem::path &path,
                     const Reading &reading, TableFile &file);
} // namespace infgmres
