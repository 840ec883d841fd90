#pragma once

#include <functional>
#include <string>
#include <vector>

namespace infgmres
{
/**
 * Carries the results of slow work from a process to the ranks that it starts in its place, which
 * ask for them in the same order. They are files in its memory, so that nothing is left behind
 * however the run ends.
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

  /// "NAME=value", for the environment of the ranks.
  std::string variable() const;

private:
  /// The last comes first.
  std::vector<std::string> given_files;
  std::vector<int> kept_descriptors;
};
} // namespace infgmres
