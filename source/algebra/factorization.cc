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
  const auto add = [&](int row, int column, BorderEntry entry)
  {
    pattern.rows.push_back(row + 1);
    pattern.columns.push_back(column + 1);
    border.push_back(entry);
  };
  const Epetra_CrsMatrix &left = *system.terms()[term].matrix;
  const Epetra_Map &columns = left.DomainMap();
  const int first = pattern.size - columns.MinAllGID();
  for (const Entry &u : local_entries(left))
    add(u.row, first + u.column, {u.value, term});
  for (const Entry &v : local_entries(*system.terms()[term].right_factor))
    add(first + v.column, v.row, {v.value, {}});
  for (int k = 0; k < columns.NumMyElements(); ++k)
    add(first + columns.GID(k), first + columns.GID(k), {-1, {}});
  pattern.size += columns.NumGlobalElements();
}

bool Factorization::factorize(const SmallVector &f)
{
  const ScopedTimer timer(work_done.factorization_seconds);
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
  for (const auto &[value, term] : border)
    put(term ? f[*term] * value : value);
  if (!system.communicator().all(finite))
    return false;

  ++work_done.factorizations;
  return mumps->factorize();
}

Vector Factorization::solve(Vector b)
{
  solve(std::vector<Vector *>{&b});
  return b;
}

void Factorization::solve(const std::vector<Vector *> &vectors)
{
  const ScopedTimer timer(work_done.solve_seconds);
  work_done.solves += vectors.size();
  mumps->solve(vectors);
}
} // namespace infgmres
