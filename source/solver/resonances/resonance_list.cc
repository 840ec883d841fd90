#include "solver/resonances/resonance_list.h"

#include "base/text.h"
#include "solver/resonances/mode_shapes.h"
#include "solver/resonances/pencil_modes.h"
#include "solver/resonances/ritz_values.h"
#include "solver/resonances/search.h"

#include <algorithm>
#include <numeric>

namespace infgmres
{
namespace
{
/// Warn if rounding can reach the fourth digit of one of the @p modes, or hide one among the rigid.
void check_rounding(const std::vector<Mode> &modes, const Neighborhood &place,
                    std::vector<std::string> &warnings)
{
  const auto is_blurred = [&](const Mode &mode)
  {
    const Resonance &one = mode.resonance;
    return one.error_estimate >
           noticeable_error * (one.mu == 0.0 ? place.band.length() : std::abs(one.mu));
  };
  if (const auto first = std::find_if(modes.begin(), modes.end(), is_blurred); first != modes.end())
    warnings.push_back("rounding errors blur " +
                       count_of(std::count_if(modes.begin(), modes.end(), is_blurred), "mode") +
                       ": that at mu = " + rounded_text(first->resonance.mu) + " may be off by " +
                       rounded_text(first->resonance.error_estimate, 1) +
                       ". Parts of the model are too stiff for such low modes. Use larger elements "
                       "or softer links.");
}

/// The modes of one combination by increasing |mu|, with a line in the log.
std::vector<Mode> search(Workspace &work, const Neighborhood &place,
                         std::vector<std::string> &warnings)
{
  const bool is_complete = work.problem.options.complete_resonances;
  const unsigned int n_before = work.factorization().work().factorizations;
  std::optional<std::vector<Mode>> counted =
      is_complete ? modes_of_pencil(work, place) : std::nullopt;
  auto [modes, doubts] =
      counted ? SearchResult{std::move(*counted), {}} : search_for_resonances(work, place);
  const auto is_left_out = [&](const Mode &one)
  { return is_complete && place.is_mirror_image(one.resonance.mu); };
  modes.erase(std::remove_if(modes.begin(), modes.end(), is_left_out), modes.end());
  std::stable_sort(modes.begin(), modes.end(),
                   [](const Mode &a, const Mode &b)
                   { return std::abs(a.resonance.mu) < std::abs(b.resonance.mu); });

  const std::string where =
      place.parameters.entries().empty() ? "" : " at " + text_of(place.parameters);
  const char *const verdict = !is_complete ? "Only those that the sources excite are listed, each "
                                             "once: 'Resonances = complete' lists all."
                              : counted    ? "The inertia of the factors confirms the count."
                              : doubts.empty()
                                  ? "Further random loads bring no more, which confirms the count."
                                  : "The count is not confirmed.";
  work.problem.say(
      "Found " + count_of(modes.size(), is_complete ? "mode" : "resonance") + " within " +
      rounded_text(place.margin) + " of the band" + where + ", with " +
      count_of(work.factorization().work().factorizations - n_before, "further factorization") +
      ". " + verdict);
  if (is_complete)
    check_rounding(modes, place, warnings);
  if (!doubts.empty())
    warnings.push_back(
        "the list of resonances may be incomplete, near mu = " + rounded_text(doubts.back(), 3) +
        where + (doubts.size() > 1 ? " among other places" : "") +
        ". A(mu) has a pole, a branch cut or a cluster of resonances there.");
  return std::move(modes);
}

void add_searched(Workspace &work, const Neighborhood &place, SweepResult &result)
{
  const SweepOptions &options = work.problem.options;
  std::vector<Mode> shaped;
  std::vector<std::size_t> rows;
  for (Mode &mode : search(work, place, result.warnings))
  {
    result.resonances.push_back(mode.resonance);
    if (shaped.size() < options.mode_shapes && !place.is_mirror_image(mode.resonance.mu))
    {
      rows.push_back(result.resonances.size() - 1);
      shaped.push_back(std::move(mode));
    }
  }
  if (options.complete_resonances)
    normalize_by_mass(work.problem, shaped);
  for (std::size_t k = 0; k < shaped.size(); ++k)
  {
    const Vector &v = *shaped[k].vector;
    result.mode_shapes.push_back(
        {rows[k], (options.complete_resonances ? v : with_unit_peak(v)).trilinos()});
  }
}

/// For the estimates that the sweep has left near the band and that are no artefacts, each once.
void add_quick_shapes(Workspace &work, const Neighborhood &place, SweepResult &result)
{
  constexpr double largest_residual = 1e-4;
  const std::vector<Resonance> &all = result.resonances;
  std::vector<std::size_t> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b)
                   { return std::abs(all[a].mu) < std::abs(all[b].mu); });
  std::vector<std::size_t> chosen;
  for (const std::size_t k : order)
    if (const Resonance &one = all[k];
        chosen.size() < work.problem.options.mode_shapes && one.parameters == place.parameters &&
        one.residual < largest_residual && place.contains(one.mu) &&
        !place.is_mirror_image(one.mu) &&
        std::none_of(chosen.begin(), chosen.end(),
                     [&](std::size_t other) { return are_one(one, all[other]); }))
    {
      work.problem.show_progress("mode shape " + std::to_string(result.mode_shapes.size() + 1));
      if (const std::optional<Vector> v =
              mode_at(work, {one.mu, one.parameters}, place.band.length()))
        result.mode_shapes.push_back({chosen.emplace_back(k), with_unit_peak(*v).trilinos()});
    }
}
} // namespace

void complete_resonances(Workspace &work, SweepResult &result)
try
{
  const ScopedTimer timer(result.statistics.resonance_seconds);
  const SweepOptions &options = work.problem.options;
  const bool searches = options.all_resonances || options.complete_resonances;
  if (!searches && options.mode_shapes == 0)
    return;
  if (searches)
    result.resonances.clear();
  Neighborhood place(work.problem, {});
  if (searches && place.band.length() == 0)
    result.warnings.emplace_back(
        "a single value is no band, so no resonances were searched for. Give both ends of one.");
  for (const Combination &parameters : combinations_of(work.problem.points))
  {
    place.parameters = parameters;
    if (place.band.length() > 0)
      (searches ? add_searched : add_quick_shapes)(work, place, result);
  }

  if (result.mode_shapes.size() < options.mode_shapes)
    result.warnings.push_back(
        "of the " + count_of(options.mode_shapes, "mode shape") + " that were asked for, " +
        std::to_string(result.mode_shapes.size()) + " were found near the band. " +
        (searches ? "Widen the band for more." : "'Resonances = all' may find more."));
}
catch (const InnerSolveFailure &failure)
{
  result.warnings.push_back(std::string("the resonances and mode shapes may be incomplete. ") +
                            failure.what());
}
} // namespace infgmres
