#pragma once

#include <cstddef>

/// Every number that steers the automatic method. They decide its speed, and never a status.
namespace infgmres::tuning
{
// What a patch may lose.

/// The share of what all open values would cost without it. After a loss, they are solved that way
/// until the loss is this share of the work.
constexpr double loss_share = 0.1;
/// Any sweep may lose so many seconds, which no user will notice.
constexpr double unnoticed_seconds = 0.02;
/// The digits of an open value count for this share of their worth, since the rest may never come.
constexpr double unfinished_share = 0.5;

// How a basis grows.

/// Three or more matrices get real factors if their damping is below this share of their mass.
constexpr double light_damping = 0.01;
/// Terms on so few unknowns in all leave a pencil its real factors, since a block of solves for
/// their forces costs little more than one solve.
constexpr std::size_t most_attachments = 7;
/// A value beside the point that stays open with less than this share of its digits to go has
/// stalled.
constexpr double stalled_share = 0.7;

// When to leave an expansion point.

/// The latest gains are those of so many steps, and no look waits for more.
constexpr unsigned int window = 5;
/// The steps at a new point that go into finding the nearest resonances.
constexpr unsigned int starting_steps = 10;
/// One point needs two steps for each resonance, and several points need little more than one. So a
/// stay ends, whatever it gains, after so many steps if they have cost so many factorizations.
constexpr unsigned int longest_stay = 15;
constexpr double longest_stay_in_factorizations = 5.5;
/// The next point gains more slowly than this one has, since it meets what this one has left.
constexpr double next_rate_share = 0.7;
/// Convergence speeds up, so a value may pass in this share of the steps that it seems to need.
constexpr double hurry = 0.5;
/// The next point lies among the values that miss this share of the most that any misses.
constexpr double worst_share = 0.85;

// How large a basis gets.

/// Eight digits take so many columns for any band, and so many for each source.
constexpr double columns_for_any = 18;
constexpr double columns_for_source = 6;
/// Further parameters take at least so many times as many.
constexpr double combination_factor = 3;
/// The columns for the resonances of a typical band, and the steps at one of its points.
constexpr double band_columns = 50;
constexpr double steps_per_point = 20;
/// The cost of a basis has a flat minimum. So a tenth more columns must save this share, and twice
/// as many groups of sources ten times that.
constexpr double least_saving = 0.03;
/// Narrowing leaves two flanks, and so pays only if the basis would be so many times the best size.
constexpr double size_slack = 3;
/// A patch far beyond the reach of its basis shows no more than that it is this much too large.
constexpr double widest_forecast = 30;
/// One patch says little about those that are over so many times larger or smaller.
constexpr double widest_change = 2;
/// So few values are not worth a patch of their own, nor a factorization that solves none of them.
constexpr std::size_t few_values = 16;

// Memory.

/// The share of the budget that a basis is planned for.
constexpr double planned_share = 0.75;
/// A block of more sources saves no more solves.
constexpr std::size_t most_sources = 128;
/// The steps at one point add at most so many vectors, unless that leaves too few steps.
constexpr std::size_t most_vectors = 1500;
/// With fewer rows, a basis stays in the cache, and reading it costs less than sketching it.
constexpr int least_sketched_rows = 20000;

// Samples of the values.

/// So many are watched from step to step, and a check begins with three times as many.
constexpr std::size_t n_watched = 16;
/// When so many in a row pass, few of the rest will fail.
constexpr std::size_t telling_run = 150;
/// So many residuals of each source share one reading of the factors and of the basis.
constexpr std::size_t block_width = 4;
/// A residual below this share of the worst may well vanish with it.
constexpr double least_residual_share = 0.01;

// Seconds on the nominal machine of work_counts.h, whatever the sizes.

constexpr double per_krylov_vector = 2e-4;
constexpr double per_projected_value = 1e-5;
/// For each entry of a small LU factorization, beside its operations.
constexpr double per_dense_entry = 4e-9;
} // namespace infgmres::tuning
