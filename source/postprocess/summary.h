#pragma once

#include "postprocess/run_details.h"

namespace infgmres
{
/// What the summary says of the run, beyond its results.
struct RunFacts
{
  std::string version;
  int ranks = 1;
  double peak_memory = 0;
  double adaptation_seconds = 0;
  double output_seconds = 0;
  double total_seconds = 0;
};

/// "degree 3", or "degrees 3 to 5".
std::string degrees_text(const std::array<unsigned int, 2> &range);

std::size_t count_with_status(const SweepResult &sweep, Status status);

/// Write summary.json.
void write_summary(const Results &results, const RunFacts &facts, const OutputDirectory &output);

/// Write report.html, with the warnings that the log has so far.
void write_report(const Results &results, const RunFacts &facts, const OutputDirectory &output);

/// The sentence that says how many values were solved, and at what price.
std::string verdict(const Results &results);

/// Tell the user how it went, and what to do about any value that is not solved.
void print_summary(const Results &results, const RunFacts &facts, Log &log);
} // namespace infgmres
