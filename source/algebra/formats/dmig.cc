// Nastran's DMIG entries, as in a punch file: rows and columns by grid point and component.

#include "algebra/formats/matrix_readers.h"
#include "base/decks/bulk_data.h"
#include "base/text.h"

#include <algorithm>
#include <cmath>

namespace infgmres
{
namespace
{
using Freedom = std::pair<std::int64_t, std::int64_t>;

struct DmigMatrix
{
  struct Term
  {
    Freedom row;
    Freedom column;
    /// The real and imaginary parts, or the amplitude and the degrees.
    std::array<double, 2> parts;
  };

  void add(const BulkEntry &entry)
  {
    if (entry.integer(1) == 0)
    {
      if (header || !mentions(entry[2], "1 2 6 9") || !mentions(entry[3], "1 2 3 4"))
        throw InputError("the matrix " + quote(entry[0]) +
                         " needs one header, with the form 1, 2, 6 or 9 and a type from 1 to 4.");
      header = {entry.integer(2), entry.integer(3) > 2, entry.integer(5) > 0, entry.integer(7)};
      return;
    }
    for (std::size_t k = 4; k < entry.fields.size(); k += 4)
      if (!entry[k].empty() && !entry[k + 2].empty())
        terms.push_back({{entry.integer(k), entry.integer(k + 1)},
                         {entry.integer(1), entry.integer(2)},
                         {entry.number(k + 2), entry.number(k + 3)}});
      else if (!(entry[k].empty() && entry[k + 1].empty() && entry[k + 2].empty() &&
                 entry[k + 3].empty()))
        throw InputError("a term of " + quote(entry[0]) +
                         " lacks its grid point or its value. Check the columns of its fields.");
  }

  Complex value_of(const Term &term) const
  {
    const auto [first, second] = term.parts;
    if (!header->is_complex && second != 0)
      throw InputError("a real matrix has an imaginary part. Give it the type 3 or 4.");
    return header->is_polar ? first * std::polar(1.0, second * M_PI / 180) : Complex(first, second);
  }

  bool is_square() const { return header->form == 1 || header->form == 6; }

  struct Header
  {
    std::int64_t form;
    bool is_complex;
    bool is_polar;
    std::int64_t n_columns;
  };
  std::optional<Header> header;
  std::vector<Term> terms;
};

std::string text_of(const Freedom &freedom)
{
  return "the component " + std::to_string(freedom.second) + " of the point " +
         std::to_string(freedom.first);
}

void number_in_order(std::map<Freedom, int> &freedoms)
{
  int count = 0;
  for (auto &[freedom, number] : freedoms)
    number = ++count;
}

/// The columns of a rectangular matrix are numbers up to its stated width, or else in order.
std::pair<std::map<Freedom, int>, std::int64_t> columns_of(const DmigMatrix &matrix)
{
  std::map<Freedom, int> columns;
  for (const DmigMatrix::Term &term : matrix.terms)
    columns[term.column];
  const std::int64_t width = std::min<std::int64_t>(matrix.header->n_columns, 1 << 30);
  std::int64_t previous = 0;
  for (auto &[freedom, number] : columns)
  {
    if (matrix.header->form != 9 || freedom.first <= previous || freedom.first > width)
    {
      number_in_order(columns);
      return {columns, columns.size()};
    }
    previous = number = static_cast<int>(freedom.first);
  }
  return {columns, width};
}
} // namespace

void read_dmig(std::string_view text, MatrixCollector &collector)
{
  std::map<std::string, DmigMatrix> matrices;
  read_bulk_data(
      collector.file, text,
      [&](const BulkEntry &entry)
      {
        if (entry.name == "dmig")
          matrices[std::string(entry[0])].add(entry);
        else if (entry.name.rfind('=', 0) == 0)
          throw InputError("entries that repeat others with '=' are not read. Write them out.");
      },
      [](std::string_view /*comment*/) {});

  // All matrices of the first file number the equations, since a mass may lack some of them.
  auto &equations = collector.matrix.equations = collector.use.equations;
  const bool is_first = equations.empty();
  std::vector<std::string> names;
  for (const auto &[name, matrix] : matrices)
  {
    if (!matrix.header)
      throw InputError("the matrix " + quote(name) +
                       " has no header. Add one, with 0 after the name.");
    names.push_back(name);
    if (is_first && matrix.is_square())
      for (const DmigMatrix::Term &term : matrix.terms)
        equations.insert({{term.row, 0}, {term.column, 0}});
  }
  number_in_order(equations);
  if (equations.empty())
    throw InputError("it has no square matrix that would number the rows. List a DMIG file with "
                     "the stiffness first.");
  const auto number_of = [&](const Freedom &freedom)
  {
    if (equations.count(freedom) == 0)
      throw InputError(text_of(freedom) + " is in no square matrix of the first file. Put all "
                                          "matrices into one file, or list the stiffness first.");
    return equations.at(freedom);
  };

  DmigMatrix &matrix = matrices.at(names[collector.choose(names)]);
  const bool is_symmetric = matrix.header->form == 6 || collector.is_called_symmetric;
  for (DmigMatrix::Term &term : matrix.terms)
    if (is_symmetric && term.row < term.column)
      std::swap(term.row, term.column);
  const auto place = [](const DmigMatrix::Term &term) { return std::tie(term.row, term.column); };
  std::sort(matrix.terms.begin(), matrix.terms.end(),
            [&](const auto &a, const auto &b) { return place(a) < place(b); });
  if (const auto twice =
          std::adjacent_find(matrix.terms.begin(), matrix.terms.end(),
                             [&](const auto &a, const auto &b) { return place(a) == place(b); });
      twice != matrix.terms.end())
    throw InputError("the term that joins " + text_of(twice->row) + " and " +
                     text_of(twice->column) +
                     " is given twice. A symmetric matrix has one of each pair.");

  const auto n_rows = static_cast<std::int64_t>(equations.size());
  const auto [columns, width] = columns_of(matrix);
  collector.start(n_rows, matrix.is_square() ? n_rows : width,
                  is_symmetric ? Symmetry::symmetric : Symmetry::general);
  for (const DmigMatrix::Term &term : matrix.terms)
    collector.add(number_of(term.row),
                  matrix.is_square() ? number_of(term.column) : columns.at(term.column),
                  matrix.value_of(term));
}
} // namespace infgmres
