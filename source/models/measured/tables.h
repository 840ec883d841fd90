#pragma once

#include "base/log.h"
#include "models/measured/table_file.h"

#include <infgmres/formula/formula.h>

#include <filesystem>
#include <map>

namespace infgmres
{
/// Measured values of a function of mu, and the analytic function that stands for them.
struct MeasuredTable
{
  /// The file's name without its folder, and any reading in brackets.
  std::string name;
  /// They increase.
  std::vector<double> points;
  std::vector<Complex> values;
  Formula fit;
};

/// Warnings about a fit: of rows whose relative @p errors stand out, and of a real or imaginary
/// part that takes a sign which it has in no row.
std::optional<std::string> missed_rows(const MeasuredTable &table,
                                       const std::vector<double> &errors);
std::optional<std::string> changed_sign(const MeasuredTable &table);

/// The tables that the formulas of a run name. Each rank reads and fits each of them once.
class MeasuredTables
{
public:
  /// Those of a @p saved basis take the place of the files with their names.
  MeasuredTables(Log &log, const std::vector<MeasuredTable> &saved) : log(log), saved(saved) {}

  /// The function of the table in a file, whose @p name may end in a Reading in brackets.
  Formula function_of(const std::filesystem::path &name);

  /// Throw an InputError if a table leaves out one of these @p values: one that is known, or later
  /// a new one.
  void require(const std::vector<Complex> &values);

  /// For a model whose mu is in hertz: warn, once, of each table that says it has another unit.
  void expect_hertz();

  std::vector<MeasuredTable> all() const;

private:
  MeasuredTable fitted(const std::string &name, const TableFile &file) const;

  Log &log;
  /// The values with the lowest and the highest real part.
  std::vector<Complex> ends;
  std::vector<MeasuredTable> saved;
  /// By their whole names.
  std::map<std::string, std::pair<MeasuredTable, TableFile::Doubts>> tables;
};
} // namespace infgmres
