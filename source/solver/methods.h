#pragma once

#include "solver/ledger.h"

namespace infgmres
{
/// A factorization for each of the values with these @p indices.
void solve_one_by_one(const Task &task, Ledger &ledger, const std::vector<std::size_t> &indices);

/// One of the three variants of infinite GMRES, from one expansion point.
void solve_from_one_point(const Task &task, Ledger &ledger);

/// The tensor variant at as many points as it takes, on shared bases.
void solve_automatically(const Task &task, Ledger &ledger);
} // namespace infgmres
