#pragma once

// Comparing, listing and naming the points of a sweep.

#include <infgmres/formula/sweep_point.h>

#include <string>
#include <vector>

namespace infgmres
{
/// A sweep has at most so many parameters beside mu, and so many points.
constexpr std::size_t most_parameters = 8;
constexpr unsigned int most_points = 10000000;

/// The combinations must have the same names in the same order.
bool operator==(const Combination &a, const Combination &b);
bool operator<(const Combination &a, const Combination &b);
bool operator==(const SweepPoint &a, const SweepPoint &b);
bool operator<(const SweepPoint &a, const SweepPoint &b);

std::vector<std::string> names_of(const Combination &combination);

/// Each of the @p values with each of the @p combinations, if there are any. mu varies fastest.
std::vector<SweepPoint> grid_of(const std::vector<Complex> &values,
                                const std::vector<Combination> &combinations = {});

std::vector<Complex> mu_of(const std::vector<SweepPoint> &points);

/// Each once, in the order in which they first come.
std::vector<Combination> combinations_of(const std::vector<SweepPoint> &points);

/// "q = 0.5, sigma = 5000", and the same after "mu = 2, ".
std::string text_of(const Combination &combination);
std::string text_of(const SweepPoint &point);
} // namespace infgmres
