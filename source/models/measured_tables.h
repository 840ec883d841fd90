#pragma once

#include "base/log.h"

#include <infgmres/formula/formula.h>

#include <filesystem>
#include <map>

namespace infgmres
{
/// Measured values of a function of mu, and the analytic function that stands for them.
struct MeasuredTable
{
  /// The file's name, without its folder.
  std::string name;
  /// They increase.
  std::vector<double> points;
  std::vector<Complex> values;
  Formula fit;
};

/// The rows of a file, with no fit yet. Messages call it @p path. Throws InputErrors.
MeasuredTable parse_measured_table(std::string_view text, const std::filesystem::path &path);

/// The tables that the formulas of a run name. Each rank reads and fits each of them once.
class MeasuredTables
{
public:
  /// Those of a @p saved basis take the place of the files with their names.
  MeasuredTables(Log &log, const std::vector<MeasuredTable> &saved) : log(log), saved(saved) {}

  /// The function of the table in @p file.
  Formula function_of(const std::filesystem::path &file);

  /// Throw an InputError if a table leaves out one of these @p values: one that is known, or later
  /// a new one.
  void require(const std::vector<Complex> &values);

  std::vector<MeasuredTable> all() const;

private:
  Log &log;
  /// The values with the lowest and the highest real part.
  std::vector<Complex> ends;
  std::vector<MeasuredTable> saved;
  std::map<std::filesystem::path, MeasuredTable> tables;
};
} // namespace infgmres
