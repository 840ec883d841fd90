#pragma once

#include "solver/arnoldi.h"
#include "solver/costs.h"
#include "solver/spectrum.h"
#include "solver/track.h"

#include <list>

namespace infgmres
{
/// A part of the sweep that shares one basis for each source, fed from several expansion points.
class Band
{
public:
  /**
   * @p indices are in their order along the band. @p savings is what the sweep has so far saved
   * over direct solves; it is kept up to date. The bases may take @p memory bytes in all.
   */
  Band(const Task &task, Ledger &ledger, std::vector<std::size_t> indices, double &savings,
       double memory);

  /// Settle values until none is left or the bases are too large. Returns the smaller bands that
  /// remain.
  std::vector<std::vector<std::size_t>> solve();

  /// Add the resonances that the bases show to the ledger.
  void report_resonances();

  /// The bases, and the bytes that they take.
  std::vector<std::shared_ptr<Projection>> projections() const;
  double memory_used() const;

private:
  /// An expansion point, and its index if it is a value of the sweep.
  struct Center
  {
    Complex mu;
    std::optional<std::size_t> index;
  };

  /// The Arnoldi process of one source at the current point.
  struct Process
  {
    Track &track;
    std::unique_ptr<Arnoldi> arnoldi;
    std::vector<double> residuals;
    Track::Glance glance;
  };

  std::vector<std::size_t> open_values();
  Center choose_center(const std::vector<std::size_t> &open);
  Expansion expand_about(const std::vector<std::size_t> &open, ExpansionPoint &point) const;
  void visit(const Center &center, const std::vector<std::size_t> &open);
  void iterate(const Center &center, const ExpansionPoint &point, const Expansion &expansion,
               const Costs &costs);
  bool step(std::list<Process> &processes, unsigned int number);
  void close(Process &process, const Center &center);

  /// What steps may still cost before direct solves of the open values would have been cheaper.
  double allowance(const Costs &costs);
  double step_cost(const Costs &costs);
  bool is_full() const;
  bool is_too_large();
  std::vector<std::vector<std::size_t>> split(const std::vector<std::size_t> &open);

  const Task &task;
  Ledger &ledger;
  std::vector<std::size_t> indices;
  double &savings;
  double memory;
  std::list<Track> tracks;
  std::vector<Complex> centers;
  std::vector<RitzPair> ritz_pairs;
  double invested = 0;
  bool is_cheaper_directly = false;
};
} // namespace infgmres
