#include "algebra/condensation/shared_front.h"

#include "algebra/vectors/blas.h"

#include <algorithm>

namespace infgmres
{
namespace
{
template <typename Number>
MPI_Datatype part_type()
{
  return std::is_same_v<RealOf<Number>, float> ? MPI_FLOAT : MPI_DOUBLE;
}

/// Give all ranks the columns from @p first up to @p end, and their unknowns, as @p owner has them.
template <typename Number>
void broadcast_panel(DenseFront<Number> &front, int first, int end, int owner, MPI_Comm ranks)
{
  MPI_Bcast(&front.unknowns()[first], end - first, MPI_INT, owner, ranks);
  for (int j = first; j < end; ++j)
    MPI_Bcast(front.column(j) + j, parts_of<Number> * (front.size() - j), part_type<Number>(),
              owner, ranks);
}
} // namespace

template <typename Number>
bool eliminate_together(DenseFront<Number> &front, FactorStream<Number> &factors,
                        const Communicator &communicator)
{
  const int size = front.size();
  const int width = front.update_width();
  const auto owner_of = [=, n_ranks = communicator.size()](int j) { return j / width % n_ranks; };
  const auto is_mine = [&, rank = communicator.rank()](int j) { return owner_of(j) == rank; };
  for (int j = 0; j < size; ++j)
    MPI_Reduce(is_mine(j) ? MPI_IN_PLACE : front.column(j) + j,
               is_mine(j) ? front.column(j) + j : nullptr, parts_of<Number> * (size - j),
               part_type<Number>(), MPI_SUM, owner_of(j), communicator.handle());

  // Columns that make no stable pivots join the next panel.
  const blas::AllCores threads;
  factors.clear(communicator.is_root() ? FactorStream<Number>::room_for(size, size) : 0);
  int done = 0;
  for (int start = 0; start < size; start += width)
  {
    const int first = done;
    const int end = std::min(start + width, size);
    if (is_mine(start))
      done = front.eliminate_between(first, end);
    MPI_Bcast(&done, 1, MPI_INT, owner_of(start), communicator.handle());
    broadcast_panel(front, first, end, owner_of(start), communicator.handle());

    for (int j = end; j < size; j += width)
      if (is_mine(j))
        front.update(j, std::min(j + width, size), first, done);
    if (communicator.is_root())
      factors.append(front, first, done - first);
  }
  return done == size;
}

template bool eliminate_together(DenseFront<float> &, FactorStream<float> &, const Communicator &);
template bool eliminate_together(DenseFront<double> &, FactorStream<double> &,
                                 const Communicator &);
template bool eliminate_together(DenseFront<std::complex<float>> &,
                                 FactorStream<std::complex<float>> &, const Communicator &);
template bool eliminate_together(DenseFront<std::complex<double>> &,
                                 FactorStream<std::complex<double>> &, const Communicator &);
} // namespace infgmres
