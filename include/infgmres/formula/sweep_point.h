#pragma once

#include <complex>
#include <initializer_list>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace infgmres
{
using Complex = std::complex<double>;

/// A value for each of the named parameters that a sweep has beside mu. Combinations are immutable
/// and cheap to copy.
class Combination
{
public:
  using Entry = std::pair<std::string, Complex>;

  /// That of a sweep over mu alone.
  Combination() = default;
  explicit Combination(std::vector<Entry> entries);
  Combination(std::initializer_list<Entry> entries) : Combination(std::vector<Entry>(entries)) {}

  const std::vector<Entry> &entries() const;

  /// Throws an InputError if no parameter has this name.
  Complex operator[](const std::string &name) const;

private:
  std::shared_ptr<const std::vector<Entry>> list;
};

/// All that a formula depends on, apart from the position.
struct SweepPoint
{
  Complex mu;
  Combination parameters{};
};
} // namespace infgmres
