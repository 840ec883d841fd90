#include <infgmres/algebra/split_form.h>

#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"
#include "base/text.h"

#include <infgmres/base/errors.h>

#include <algorithm>

namespace infgmres
{
namespace
{
void require(bool condition, const std::string &name, const std::string &fault)
{
  if (!condition)
    throw InputError(name + " " + fault + ".");
}

bool all_finite(const double *values, int count)
{
  return std::all_of(values, values + count, [](double value) { return std::isfinite(value); });
}

bool is_numbered_from_zero(const Epetra_Map &map)
{
  return map.GlobalIndicesInt() && map.NumGlobalElements() > 0 && map.MinAllGID() == 0 &&
         map.MaxAllGID() == map.NumGlobalElements() - 1;
}

void check_map(const Epetra_BlockMap &map, const Epetra_BlockMap &expected, const std::string &name,
               const std::string &noun)
{
  require(map.NumGlobalElements() == expected.NumGlobalElements(), name,
          "has " + count_of(map.NumGlobalElements(), noun) + " where " +
              std::to_string(expected.NumGlobalElements()) + " are needed");
  require(map.SameAs(expected), name, "has its " + noun + "s on other ranks than the system");
}

void check_matrix(const SplitForm::Matrix &matrix, const Epetra_Map &rows, const std::string &name)
{
  require(matrix && matrix->Filled(), name, "has no finished matrix. Call FillComplete() first");
  check_map(matrix->RowMap(), rows, name, "row");
  check_map(matrix->RangeMap(), rows, name, "row");
  bool finite = true;
  for (int i = 0; i < matrix->NumMyRows(); ++i)
  {
    const Row row(*matrix, i);
    finite = finite && all_finite(row.values, row.size);
  }
  require(communicator_of(rows).all(finite), name, "has an entry that is not finite");
}

void check_function(const Formula &function, const std::string &name)
{
  require(function.space_dimension() == 0, name, "has a function that depends on the position");
}
} // namespace

SplitForm::SplitForm(const Epetra_Map &rows) : row_map(rows)
{
  require(is_numbered_from_zero(rows), "The row map",
          "must hold each of the 32-bit indices 0, ..., n - 1 once");
}

void SplitForm::add_term(const std::string &name, const Formula &function, const Matrix &matrix)
{
  add({name, function, matrix, nullptr, false});
}

void SplitForm::add_boundary_term(const std::string &name, const Formula &function,
                                  const Matrix &matrix)
{
  add({name, function, matrix, nullptr, true});
}

void SplitForm::add_low_rank_term(const std::string &name, const Formula &function,
                                  const Matrix &left, const Matrix &right)
{
  check_matrix(right, row_map, "The right factor of " + name);
  require(is_numbered_from_zero(right->DomainMap()), "The factors of " + name,
          "must have the columns 0, ..., p - 1");
  add({name, function, left, right, true});
}

void SplitForm::add(const Term &term)
{
  const std::string name = (term.right_factor ? "The left factor of " : "The term ") + term.name;
  check_function(term.function, name);
  check_matrix(term.matrix, row_map, name);
  check_map(term.matrix->DomainMap(), term.right_factor ? term.right_factor->DomainMap() : row_map,
            name, "column");
  matrix_terms.push_back(term);
}

void SplitForm::set_fields(const std::shared_ptr<const Epetra_Vector> &numbers)
{
  constexpr double most_fields = 16;
  if (numbers)
  {
    check_map(numbers->Map(), row_map, "The list of fields", "row");
    require(communicator_of(row_map).all(std::all_of(
                numbers->Values(), numbers->Values() + numbers->MyLength(),
                [&](double number)
                { return number >= 0 && number < most_fields && number == std::floor(number); })),
            "The list of fields", "has an entry that is no whole number from 0 to 15");
  }
  field_numbers = numbers;
}

void SplitForm::set_elimination_order(const std::shared_ptr<const Epetra_Vector> &keys)
{
  if (keys)
  {
    check_map(keys->Map(), row_map, "The elimination order", "row");
    require(communicator_of(row_map).all(all_finite(keys->Values(), keys->MyLength())),
            "The elimination order", "has an entry that is not finite");
  }
  order = keys;
}

void SplitForm::add_source(const Source &source)
{
  const std::string name = "Source " + std::to_string(right_hand_sides.size() + 1);
  for (const auto &[function, vector] : source)
  {
    check_function(function, name);
    require(vector != nullptr, name, "has a term without a vector");
    check_map(vector->Map(), row_map, name, "row");
    require(communicator_of(row_map).all(all_finite(vector->Values(), vector->MyLength())), name,
            "has an entry that is not finite");
  }
  right_hand_sides.push_back(source);
}
} // namespace infgmres
