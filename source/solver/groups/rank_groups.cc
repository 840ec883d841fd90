// As in the spectrum slicing of SLEPc (Campos and Roman, Numer. Algorithms 60, 2012), groups of
// ranks share a band, since one triangular solve stops gaining from more ranks long before a sweep
// does.

#include "solver/groups/rank_groups.h"

#include "base/text.h"
#include "solver/groups/collection.h"
#include "solver/groups/parcel.h"
#include "solver/resonances/ritz_values.h"
#include "solver/values/values.h"

#include <algorithm>
#include <map>

namespace infgmres
{
namespace
{
using Indices = std::vector<std::size_t>;

std::size_t chosen_groups(const SweepProblem &problem, std::size_t n_values)
{
  // By itself, the solver gives a group at least so many ranks and values. It forms groups only
  // where a rank would else have fewer than so many rows.
  constexpr std::size_t least_ranks = 4;
  constexpr std::size_t least_values = 200;
  constexpr std::size_t rows_per_rank = 20000;
  const std::size_t n_ranks = problem.system.communicator().size();
  if (const Method method = problem.options.method;
      method != Method::automatic && method != Method::direct)
  {
    if (problem.options.rank_groups > 1)
      problem.say("The ranks stay in one group, since the method has one expansion point");
    return 1;
  }
  if (problem.options.rank_groups > 0)
    return std::min<std::size_t>(problem.options.rank_groups, n_ranks);
  const std::size_t n_rows = problem.system.rows().NumGlobalElements();
  return std::min(n_ranks / std::max(least_ranks, n_rows / rows_per_rank), n_values / least_values);
}

/// One for each group, and then half as many small ones for those that are done early. There are no
/// more, since each part costs solves. The dearest come first.
std::vector<Indices> parts_of(const SweepProblem &problem, Indices indices, std::size_t n_groups)
{
  // Resonances get denser as |mu| grows.
  sort_along_band(indices, problem.values);
  if (std::abs(problem.values[indices.front()]) < std::abs(problem.values[indices.back()]))
    std::reverse(indices.begin(), indices.end());
  if (problem.values[indices.front()] == problem.values[indices.back()])
    std::stable_sort(indices.begin(), indices.end(),
                     [&](std::size_t a, std::size_t b)
                     { return problem.points[a].parameters < problem.points[b].parameters; });

  constexpr std::size_t large = 3;
  const std::size_t n_shares = large * n_groups + (n_groups + 1) / 2;
  std::map<std::size_t, Indices> by_number;
  for (std::size_t k = 0; k < indices.size(); ++k)
  {
    const std::size_t share = k * n_shares / indices.size();
    by_number[share < large * n_groups ? share / large : share].push_back(indices[k]);
  }
  std::vector<Indices> parts;
  parts.reserve(by_number.size());
  for (auto &[number, part] : by_number)
    parts.push_back(std::move(part));
  return parts;
}

/**
 * Hands out the numbers of the parts, from rank 0. That answers between the steps of its own work,
 * and keeps the rows that come with each request, so that an interrupted run does not lose them.
 */
class Dispatcher
{
public:
  Dispatcher(const SweepProblem &problem, SweepRecord &record, std::size_t n_groups,
             std::size_t n_parts)
      : problem(problem), record(record), n_parts(n_parts), next(n_groups), n_working(n_groups - 1)
  {
    MPI_Comm_dup(problem.system.communicator().handle(), &channel);
  }
  Dispatcher(const Dispatcher &) = delete;
  ~Dispatcher() { MPI_Comm_free(&channel); }

  /// For the first rank of a group, with the @p rows of its last part. If it @p has_failed, no
  /// group gets another.
  std::size_t next_part(Parcel rows, bool has_failed)
  {
    if (Communicator(channel).is_root())
      return hand_out(rows, has_failed);
    unsigned long long part = 0;
    MPI_Send(rows.bytes.data(), static_cast<int>(rows.bytes.size()), MPI_BYTE, 0,
             has_failed ? 1 : 0, channel);
    MPI_Recv(&part, 1, MPI_UNSIGNED_LONG_LONG, 0, 0, channel, MPI_STATUS_IGNORE);
    return part;
  }

  /// Answer the requests that have come, or all @p until_done. Only rank 0 gets any.
  void serve(bool until_done)
  {
    while (n_working > 0 && Communicator(channel).is_root())
    {
      MPI_Status status;
      int has_come = 1;
      if (until_done)
        MPI_Probe(MPI_ANY_SOURCE, MPI_ANY_TAG, channel, &status);
      else
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, channel, &has_come, &status);
      if (has_come == 0)
        return;
      int size = 0;
      MPI_Get_count(&status, MPI_BYTE, &size);
      Parcel rows;
      rows.bytes.resize(size);
      MPI_Recv(rows.bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, channel,
               MPI_STATUS_IGNORE);
      const unsigned long long part = hand_out(rows, status.MPI_TAG == 1);
      n_working -= part >= n_parts ? 1 : 0;
      MPI_Send(&part, 1, MPI_UNSIGNED_LONG_LONG, status.MPI_SOURCE, 0, channel);
    }
  }

private:
  std::size_t hand_out(Parcel &rows, bool has_failed)
  {
    while (rows.has_more())
    {
      auto [index, checked] = rows.take_row(problem);
      record.offer(index, std::move(checked), {});
    }
    next = has_failed ? n_parts : next;
    return next++;
  }

  const SweepProblem &problem;
  SweepRecord &record;
  std::size_t n_parts;
  std::size_t next;
  /// The other groups that will ask again.
  std::size_t n_working;
  MPI_Comm channel = MPI_COMM_NULL;
};

std::shared_ptr<Workspace> workspace_of_group(const SweepProblem &problem,
                                              const Redistribution &groups, std::size_t n_groups,
                                              Dispatcher &dispatcher)
{
  SweepOptions options = problem.options;
  options.basis_memory = problem.memory_budget / static_cast<double>(n_groups);
  options.output_matrix = groups.copy_of(options.output_matrix, false);
  if (groups.group() > 0)
    options.expansion_point.reset();
  // The first group speaks for all.
  const bool speaks = groups.group() == 0;
  options.on_message = speaks ? options.on_message : nullptr;
  options.on_progress = [&problem, &dispatcher, speaks](const std::string &state)
  {
    dispatcher.serve(false);
    if (speaks)
      problem.show_progress(state);
  };
  ModelChecks checks = problem.checks;
  for (SplitForm::Matrix &form : checks.quadratic_forms)
    form = groups.copy_of(form, true);
  return std::make_shared<Workspace>(groups.copy_of(problem.system.split_form()), problem.points,
                                     options, checks);
}
} // namespace

bool solve_in_rank_groups(Workspace &work, SweepRecord &record, const Indices &indices,
                          PartSolver &solve)
{
  const SweepProblem &problem = work.problem;
  std::size_t n_groups = std::min(chosen_groups(problem, indices.size()), indices.size());
  const std::vector<Indices> parts =
      n_groups > 1 ? parts_of(problem, indices, n_groups) : std::vector<Indices>();
  n_groups = std::min(n_groups, parts.size());
  if (n_groups < 2)
    return false;
  problem.say("Sharing " + count_of(parts.size(), "part") + " of the sweep among " +
              std::to_string(n_groups) +
              " groups of ranks. The lines below are those of the first");

  const Redistribution groups(problem.system.rows(), static_cast<int>(n_groups));
  Dispatcher dispatcher(problem, record, n_groups, parts.size());
  const std::shared_ptr<Workspace> own_work =
      workspace_of_group(problem, groups, n_groups, dispatcher);
  SweepRecord own_record(own_work);
  GroupResult own{*own_work, own_record, {}};
  std::exception_ptr failure;
  for (Indices part{static_cast<std::size_t>(groups.group())}; part[0] < parts.size();)
  {
    Parcel rows;
    try
    {
      solve(*own_work, own_record, parts[part[0]]);
      for (const std::size_t index : parts[part[0]])
        for (std::size_t source = 0; source < problem.n_sources(); ++source)
          rows.put(index, own_record.entry(index, source).checked);
      own.indices.insert(own.indices.end(), parts[part[0]].begin(), parts[part[0]].end());
    }
    catch (const InputError &)
    {
      failure = std::current_exception();
    }
    catch (const RunError &)
    {
      failure = std::current_exception();
    }
    if (groups.group_ranks().is_root())
      part[0] = dispatcher.next_part(std::move(rows), failure != nullptr);
    groups.group_ranks().broadcast(part);
  }
  dispatcher.serve(true);
  problem.system.communicator().together(
      [&]
      {
        if (failure)
          std::rethrow_exception(failure);
      });

  for (std::size_t group = 0; group < n_groups; ++group)
    collect(static_cast<int>(group), groups, own, work, record);
  drop_repeats(record.result.resonances);
  return true;
}
} // namespace infgmres
