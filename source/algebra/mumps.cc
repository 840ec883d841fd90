#include "algebra/mumps.h"

#include "algebra/blas.h"
#include "algebra/maps.h"
#include "algebra/ordering.h"
#include "base/machine.h"
#include "base/text.h"

#include <infgmres/base/errors.h>

#include <Epetra_Export.h>
#include <dmumps_c.h>
#include <zmumps_c.h>

#include <algorithm>
#include <optional>

namespace infgmres
{
namespace
{
enum Job
{
  initialize = -1,
  finalize = -2,
  analysis = 1,
  factorization = 2,
  solution = 3
};

/// @p Data is DMUMPS_STRUC_C or ZMUMPS_STRUC_C, and @p call the matching entry point.
template <typename Data, void (*call)(Data *)>
class Instance : public Mumps
{
public:
  Instance(const Epetra_Map &rows, const CoordinatePattern &pattern)
      : rows(rows), entries(pattern.rows.size() + 1), own_rows(rows.NumMyElements() + 1)
  {
    data.comm_fortran = MPI_Comm_c2f(communicator_of(rows).handle());
    data.par = 1;
    data.sym = pattern.is_symmetric ? 2 : 0;
    run(initialize);

    control(1) = control(2) = control(3) = -1; // No output.

    control(18) = 3;  // The matrix is distributed,
    control(20) = 10; // and so are the right-hand sides
    control(21) = 1;  // and the solutions.
    control(58) = 2;  // Find the fill from column counts.

    data.n = pattern.size;
    data.nnz_loc = static_cast<MUMPS_INT8>(pattern.rows.size());
    data.irn_loc = const_cast<int *>(pattern.rows.data());
    data.jcn_loc = const_cast<int *>(pattern.columns.data());
    data.a_loc = entries.data();
    for (int i = 0; i < rows.NumMyElements(); ++i)
      own_rows[i] = rows.GID(i) + 1;
  }

  Instance(const Instance &) = delete;
  Instance &operator=(const Instance &) = delete;

  ~Instance() override
  {
    // This is collective, so it must not be reached by one rank on its way to MPI_Abort.
    if (std::uncaught_exceptions() == 0 || communicator_of(rows).size() == 1)
      run(finalize);
  }

  /// Nested dissection by METIS is worth its time only where the factorization would take longer.
  void analyze(const CoordinatePattern &pattern)
  {
    const Communicator communicator = communicator_of(rows);
    const double n_entries = communicator.sum(static_cast<double>(pattern.rows.size()));

    // Short rows make tiny fronts, whose overhead is most of a triangular solve. KEEP(1) is the
    // size below which MUMPS merges them.
    if (n_entries < (pattern.is_symmetric ? 10.0 : 19.0) * pattern.size)
      data.keep[0] = 16;

    analyze_with(pattern.order);
    const double operations = counts().operations;
    if (!pattern.order && width * width * operations > 1e4 * n_entries + 1e5 * pattern.size)
    {
      analyze_with(order_by_dissection(pattern, communicator));
      if (counts().operations > operations)
        analyze_with({});
    }
    check_memory();

    // MUMPS allocates its workspace itself, and the allocator will hand it this memory again.
    const std::size_t bytes = std::size_t(1000000) * data.info[14];
    if (const std::unique_ptr<char[]> workspace{new (std::nothrow) char[bytes]})
      prefer_huge_pages(workspace.get(), bytes);
  }

  bool is_complex() const override { return width == 2; }
  WorkCounts counts() const override
  {
    const int entries = data.infog[19]; // In millions, if it is negative.
    return {is_complex(), data.rinfog[0],
            (entries < 0 ? -1e6 : 1.0) * entries * (data.sym == 0 ? 1 : 2)};
  }

  double *values() override { return reinterpret_cast<double *>(entries.data()); }

  bool factorize() override
  {
    // Threads pay only where the fronts are large.
    std::optional<blas::AllCores> threads;
    if (data.rinfog[0] > 1e5 * data.n)
      threads.emplace();
    run_with_enough_workspace(factorization);
    if (status() == -6 || status() == -10)
      return false;
    check("factorization");
    return true;
  }

  void solve(std::vector<Vector> &vectors) override
  {
    // Real factors take the parts of a complex vector as two right-hand sides.
    std::vector<double *> parts;
    for (Vector &vector : vectors)
    {
      if (is_complex())
        vector.make_complex();
      for (int p = 0; p < vector.n_parts(); ++p)
        parts.push_back(vector.part(p));
    }
    const int n_parts = static_cast<int>(parts.size());

    data.nrhs = n_parts / width;
    data.nloc_rhs = rows.NumMyElements();
    data.lrhs_loc = std::max(data.nloc_rhs, 1);
    data.irhs_loc = own_rows.data();
    std::vector<Number> right_hand_sides(std::size_t(data.lrhs_loc) * data.nrhs);
    data.rhs_loc = right_hand_sides.data();
    for (int p = 0; p < n_parts; ++p)
      for (int i = 0; i < data.nloc_rhs; ++i)
        element(data.rhs_loc, data.lrhs_loc, i, p) = parts[p][i];

    const int n_pivots = data.info[22];
    data.lsol_loc = std::max(n_pivots, 1);
    std::vector<Number> solutions(std::size_t(data.lsol_loc) * data.nrhs);
    std::vector<int> pivot_rows(data.lsol_loc);
    data.sol_loc = solutions.data();
    data.isol_loc = pivot_rows.data();

    run_with_enough_workspace(solution);
    check("triangular solve");
    pivot_rows.resize(n_pivots);
    send_home(pivot_rows, parts);
  }

private:
  using Number = std::remove_pointer_t<decltype(Data::a_loc)>;
  static constexpr int width = std::is_same_v<Number, double> ? 1 : 2;

  /// With no @p order, MUMPS takes one of approximate minimum fill.
  void analyze_with(const std::optional<std::vector<int>> &order)
  {
    control(7) = order ? 1 : 2;
    data.perm_in = order ? const_cast<int *>(order->data()) : nullptr;
    run(analysis);
    data.perm_in = nullptr;
    check("analysis");
  }

  void check_memory() const
  {
    const Communicator communicator = communicator_of(rows);
    const double needed = 1e6 * data.infog[16];
    const double available = total_memory(communicator) - used_memory(communicator);
    if (needed > available)
      throw InputError(
          "factorizing A(mu) would take " + rounded_text(needed / 1e9, 2) + " GB, and " +
          rounded_text(available / 1e9, 2) +
          " GB are free. Use a coarser mesh, more nodes, or 'Solver/Inner solver = iterative'.");
  }

  /// Row @p i of the real column @p part, in an array of real or complex columns.
  static double &element(Number *columns, std::size_t stride, int i, int part)
  {
    return reinterpret_cast<double *>(columns + (part / width) * stride + i)[part % width];
  }

  /// MUMPS leaves each unknown on the rank that eliminated it. Move it to the rank that owns it.
  void send_home(const std::vector<int> &pivot_rows, const std::vector<double *> &parts)
  {
    if (communicator_of(rows).any(!route || pivot_rows != routed_rows))
    {
      std::vector<int> indices;
      for (const int row : pivot_rows)
        if (row <= rows.NumGlobalElements())
          indices.push_back(row - 1);
      route.emplace(
          Epetra_Map(-1, static_cast<int>(indices.size()), indices.data(), 0, rows.Comm()), rows);
      routed_rows = pivot_rows;
    }

    const int n_parts = static_cast<int>(parts.size());
    Epetra_MultiVector scattered(route->SourceMap(), n_parts, false);
    for (int p = 0; p < n_parts; ++p)
    {
      double *next = scattered[p];
      for (int i = 0; i < static_cast<int>(pivot_rows.size()); ++i)
        if (pivot_rows[i] <= rows.NumGlobalElements())
          *next++ = element(data.sol_loc, data.lsol_loc, i, p);
    }
    Epetra_MultiVector home(View, rows, const_cast<double **>(parts.data()), n_parts);
    home.Export(scattered, *route, Insert);
  }

  /// ICNTL(i), numbered as in the manual.
  int &control(int i) { return data.icntl[i - 1]; }
  int status() const { return data.infog[0]; }

  void run(Job job)
  {
    data.job = job;
    call(&data);
  }

  /// Pivoting can need more room than the analysis foresaw.
  void run_with_enough_workspace(Job job)
  {
    constexpr std::array<int, 7> too_small{-8, -9, -11, -14, -15, -17, -20};
    run(job);
    while (std::count(too_small.begin(), too_small.end(), status()) > 0 && control(14) < 100000)
    {
      control(14) = 2 * control(14) + 20;
      run(factorization);
      if (job == solution && status() >= 0)
        run(solution);
    }
  }

  void check(const std::string &phase) const
  {
    if (status() == -5 || status() == -7 || status() == -13)
      throw RunError("there is not enough memory for the " + phase +
                     ". Use a smaller problem, or more nodes.");
    if (status() < 0)
      throw RunError("MUMPS failed in the " + phase +
                     " with INFOG(1) = " + std::to_string(status()) +
                     " and INFOG(2) = " + std::to_string(data.infog[1]) + ".");
  }

  Data data{};
  Epetra_Map rows;
  // One entry longer than needed, since MUMPS takes a null pointer for a missing array.
  std::vector<Number> entries;
  std::vector<int> own_rows;
  std::vector<int> routed_rows;
  std::optional<Epetra_Export> route;
};

template <typename Kind>
std::unique_ptr<Mumps> analyzed(const Epetra_Map &rows, const CoordinatePattern &pattern)
{
  auto instance = std::make_unique<Kind>(rows, pattern);
  instance->analyze(pattern);
  return instance;
}
} // namespace

std::unique_ptr<Mumps> Mumps::create(bool is_complex, const Epetra_Map &rows,
                                     const CoordinatePattern &pattern)
{
  return is_complex ? analyzed<Instance<ZMUMPS_STRUC_C, zmumps_c>>(rows, pattern)
                    : analyzed<Instance<DMUMPS_STRUC_C, dmumps_c>>(rows, pattern);
}
} // namespace infgmres
