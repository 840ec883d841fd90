#pragma once

#include <functional>
#include <string>
#include <vector>

namespace infgmres
{
/**
 * Carries the results of slow work from a process to the ranks that it starts in its place, which
 * ask for them in the same order, and their exit code back. They are files in its memory, so that
 * nothing is left behind however the run ends.
 */
class Handover
{
public:
  Handover();
  Handover(const Handover &) = delete;
  Handover &operator=(const Handover &) = delete;
  ~Handover();

  /// The next result that was handed over, or else what @p make returns.
  std::string once(const std::function<std::string()> &make);

  /// Give the @p code to the process that started this rank. Returns whether there is one that has
  /// it.
  bool hand_back(int code) const;
  /// What the ranks have handed back, or else 0.
  int code_of_ranks() const;

  /// "NAME=value", for the environment of the ranks.
  std::string variable() const;

private:
  /// The last comes first.
  std::vector<std::string> given_files;
  std::string file_for_code;
  /// The first is for the code.
  std::vector<int> kept_descriptors;
};
} // namespace infgmres
