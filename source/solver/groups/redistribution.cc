#include "solver/groups/redistribution.h"

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"

namespace infgmres
{
namespace
{
std::shared_ptr<MPI_Comm> split(const Communicator &ranks, int group)
{
  auto *const communicator = new MPI_Comm;
  MPI_Comm_split(ranks.handle(), group, ranks.rank(), communicator);
  return {communicator, [](MPI_Comm *handle)
          {
            MPI_Comm_free(handle);
            delete handle;
          }};
}

Epetra_Map on_all_ranks(const Epetra_Map &rows, const Communicator &ranks)
{
  return overlapping_map({rows.MyGlobalElements(), rows.MyGlobalElements() + rows.NumMyElements()},
                         ranks);
}
} // namespace

Redistribution::Redistribution(const Epetra_Map &rows, int n_groups)
    : all_rows(rows), n_groups(n_groups),
      own_group(rows.Comm().MyPID() * n_groups / rows.Comm().NumProc()),
      communicator(split(communicator_of(rows), own_group)),
      group_rows(even_map(rows.NumGlobalElements(), group_ranks())),
      wanted_rows(on_all_ranks(group_rows, communicator_of(rows))), import(wanted_rows, rows)
{
}

int Redistribution::root_of(int group) const
{
  return (group * all_rows.Comm().NumProc() + n_groups - 1) / n_groups;
}

SplitForm::Matrix Redistribution::copy_of(const SplitForm::Matrix &matrix, bool is_square) const
{
  if (!matrix)
    return nullptr;
  Epetra_CrsMatrix mine(Copy, wanted_rows, 0);
  mine.Import(*matrix, import, Insert);
  std::vector<Entry> entries;
  for (int i = 0; i < group_rows.NumMyElements(); ++i)
  {
    int size = 0;
    double *values = nullptr;
    int *columns = nullptr;
    mine.ExtractGlobalRowView(group_rows.GID(i), size, values, columns);
    for (int k = 0; k < size; ++k)
      if (values[k] != 0)
        entries.push_back({group_rows.GID(i), columns[k], values[k]});
  }
  return make_matrix(group_rows,
                     is_square ? group_rows : even_map(matrix->NumGlobalCols(), group_ranks()),
                     entries);
}

std::shared_ptr<const Epetra_Vector>
Redistribution::copy_of(const std::shared_ptr<const Epetra_Vector> &vector) const
{
  if (!vector)
    return nullptr;
  Epetra_Vector mine(wanted_rows);
  mine.Import(*vector, import, Insert);
  auto copy = std::make_shared<Epetra_Vector>(group_rows);
  std::copy_n(mine.Values(), mine.MyLength(), copy->Values());
  return copy;
}

SplitForm Redistribution::copy_of(const SplitForm &form) const
{
  std::vector<SplitForm::Term> terms = form.terms();
  for (SplitForm::Term &term : terms)
  {
    term.matrix = copy_of(term.matrix, !term.right_factor);
    term.right_factor = copy_of(term.right_factor, false);
  }
  std::vector<SplitForm::Source> sources = form.sources();
  for (SplitForm::Source &source : sources)
    for (SplitForm::SourceTerm &term : source)
      term.vector = copy_of(term.vector);
  return form_of(group_rows, terms, sources, copy_of(form.elimination_order()),
                 copy_of(form.fields()));
}

Vector Redistribution::collect(int group, const Vector *vector) const
{
  const bool is_mine = group == own_group;
  const int n_parts = communicator_of(all_rows).any(is_mine && vector->n_parts() == 2) ? 2 : 1;
  Vector mine(wanted_rows, n_parts);
  for (int p = 0; p < n_parts && is_mine; ++p)
    std::copy_n(vector->part(p), vector->local_size(), mine.part(p));
  Vector result(all_rows, n_parts);
  result.trilinos().Export(mine.trilinos(), import, Add);
  return result;
}
} // namespace infgmres
