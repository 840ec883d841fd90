#include "algebra/factorization.h"

#include "base/stopwatch.h"

namespace infgmres
{
Factorization::Factorization(const System &system) : system(system)
{
  const ScopedTimer timer(work_done.factorization_seconds);
  pattern.size = system.rows().NumGlobalElements();
  pattern.is_symmetric = system.is_symmetric();

  const MatrixSum &sum = system.sparse_part();
  for (int i = 0; i < system.rows().NumMyElements(); ++i)
  {
    const int row = system.rows().GID(i);
    for (std::size_t k = sum.row_starts()[i]; k < sum.row_starts()[i + 1]; ++k)
      if (is_listed(row, sum.columns()[k]))
      {
        pattern.rows.push_back(row + 1);
        pattern.columns.push_back(sum.columns()[k] + 1);
      }
  }
  for (std::size_t j = 0; j < system.terms().size(); ++j)
    if (!system.is_in_sparse_part(j))
      add_border(j);
}

void Factorization::add_border(std::size_t term)
{
  const auto add = [&](int row, int column, std::optional<double> value)
  {
    if (!is_listed(row, column))
      return;
    pattern.rows.push_back(row + 1);
    pattern.columns.push_back(column + 1);
    border.push_back({term, value});
  };
  const Epetra_CrsMatrix &left = *system.terms()[term].matrix;
  const Epetra_Map &columns = left.DomainMap();
  const int first = pattern.size;
  for (const Entry &u : local_entries(left))
    add(u.row, first + u.column, u.value);
  for (const Entry &v : local_entries(*system.terms()[term].right_factor))
    add(first + v.column, v.row, v.value);
  for (int k = 0; k < columns.NumMyElements(); ++k)
    add(first + columns.GID(k), first + columns.GID(k), std::nullopt);
  pattern.size += columns.NumGlobalElements();
}

bool Factorization::factorize(const SmallVector &f)
{
  const ScopedTimer timer(work_done.factorization_seconds);
  if (latest && latest->first == f)
    return latest->second;
  latest.emplace(f, false);
  if (!is_finite(f))
    return false;
  if (!mumps || (!mumps->is_complex() && !is_real(f)))
  {
    mumps.reset();
    mumps = Mumps::create(!is_real(f), system.rows(), pattern);
  }

  double *next = mumps->values();
  bool finite = true;
  const auto put = [&, is_complex = mumps->is_complex()](Complex value)
  {
    finite = finite && std::isfinite(value.real()) && std::isfinite(value.imag());
    *next++ = value.real();
    if (is_complex)
      *next++ = value.imag();
  };
  const MatrixSum &sum = system.sparse_part();
  SmallVector values;
  for (int i = 0; i < system.rows().NumMyElements(); ++i)
  {
    const int row = system.rows().GID(i);
    sum.row_values(i, f, values);
    for (std::size_t k = 0; k < values.size(); ++k)
      if (is_listed(row, sum.columns()[sum.row_starts()[i] + k]))
        put(values[k]);
  }
  for (const auto &[term, value] : border)
    if (value)
      put(std::sqrt(std::abs(f[term])) * *value);
    else
      put(f[term] == 0.0 ? -1 : -std::abs(f[term]) / f[term]);
  if (!system.communicator().all(finite))
    return false;

  ++work_done.factorizations;
  return latest->second = mumps->factorize();
}

Vector Factorization::solve(Vector b)
{
  std::vector<Vector> one;
  one.push_back(std::move(b));
  return std::move(solve(std::move(one)).front());
}

std::vector<Vector> Factorization::solve(std::vector<Vector> right_hand_sides)
{
  const ScopedTimer timer(work_done.solve_seconds);
  work_done.solves += right_hand_sides.size();
  if (!right_hand_sides.empty())
    mumps->solve(right_hand_sides);
  return right_hand_sides;
}
} // namespace infgmres
