#pragma once

#include "base/stopwatch.h"

#include <algorithm>
#include <iosfwd>
#include <string>
#include <vector>

namespace infgmres
{
/// What the user sees on screen, and a record of it for log.txt.
class Log
{
public:
  /// A log that only keeps the record, as all ranks but the first have.
  Log() = default;

  /// If @p is_terminal, progress rewrites one line; otherwise it comes as occasional plain lines.
  Log(std::ostream &screen, bool is_terminal) : screen(&screen), is_terminal(is_terminal) {}

  Log(const Log &) = delete;
  Log &operator=(const Log &) = delete;
  ~Log() { clear_progress(); }

  void print(const std::string &line);

  /// Each is given once.
  void warn(const std::string &line)
  {
    if (std::count(all_warnings.begin(), all_warnings.end(), line) == 0)
      print("Warning: " + all_warnings.emplace_back(line));
  }

  /// Say that some results must not be used.
  void alert(const std::string &line) { print(all_alerts.emplace_back(line)); }

  /// The state of a long phase. Call it as often as is convenient; it is not recorded.
  void progress(const std::string &line);

  const std::string &record() const { return lines; }
  const std::vector<std::string> &warnings() const { return all_warnings; }
  const std::vector<std::string> &alerts() const { return all_alerts; }

private:
  void clear_progress();

  std::ostream *screen = nullptr;
  bool is_terminal = false;
  bool progress_is_shown = false;
  Stopwatch since_output;
  std::string lines;
  std::vector<std::string> all_warnings;
  std::vector<std::string> all_alerts;
};
} // namespace infgmres
