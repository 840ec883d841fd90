#include "base/control_group.h"

#include <algorithm>
#include <fstream>
#include <limits>

namespace infgmres
{
namespace
{
constexpr double no_limit = std::numeric_limits<double>::infinity();

/// The first number in @p file. Version 1 writes -1 for no limit, and version 2 "max".
double limit_in(const std::filesystem::path &file)
{
  double limit = 0;
  return std::ifstream(file) >> limit && limit > 0 ? limit : no_limit;
}

double cores_in(const std::filesystem::path &folder)
{
  if (double quota = 0, period = 0; std::ifstream(folder / "cpu.max") >> quota >> period)
    return quota / period;
  const double period = limit_in(folder / "cpu.cfs_period_us");
  return period < no_limit ? limit_in(folder / "cpu.cfs_quota_us") / period : no_limit;
}
} // namespace

ControlGroup::ControlGroup(const std::filesystem::path &root) : bytes(no_limit), cores(no_limit)
{
  // A line is "number:controllers:path". Version 2 has no controllers there, and one tree for all.
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);)
    // The groups above count too. A container sees its own at the top.
    for (std::filesystem::path group = std::filesystem::path(path).relative_path();;
         group = group.parent_path())
    {
      const std::filesystem::path folder = root / "sys/fs/cgroup" / controllers / group;
      bytes = std::min(
          {bytes, limit_in(folder / "memory.max"), limit_in(folder / "memory.limit_in_bytes")});
      cores = std::min(cores, cores_in(folder));
      if (group.empty())
        break;
    }
}
} // namespace infgmres
