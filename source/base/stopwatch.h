#pragma once

#include <chrono>

namespace infgmres
{
/// Wall time since construction.
class Stopwatch
{
public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start = Clock::now();
};

/// Adds the wall time of its scope to a total.
class ScopedTimer
{
public:
  explicit ScopedTimer(double &total) : total(total) {}
  ScopedTimer(const ScopedTimer &) = delete;
  ScopedTimer &operator=(const ScopedTimer &) = delete;
  ~ScopedTimer() { total += stopwatch.seconds(); }

private:
  double &total;
  Stopwatch stopwatch;
};
} // namespace infgmres
