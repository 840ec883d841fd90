#include "algebra/matrices/merged_terms.h"

#include "algebra/matrices/sparse.h"
#include "algebra/matrices/system.h"
#include "algebra/vectors/hash.h"
#include "algebra/vectors/maps.h"

#include <algorithm>
#include <limits>
#include <map>
#include <optional>

namespace infgmres
{
namespace
{
/// Two ways to write one function differ by up to this share.
constexpr double rounding_of_functions = 16 * std::numeric_limits<double>::epsilon();

/// The c with @p a = c @p b, if there is one. Where both are undefined, they agree.
std::optional<Complex> ratio_of(const SmallVector &a, const SmallVector &b)
{
  const auto first =
      std::find_if(b.begin(), b.end(), [](Complex z) { return std::isnormal(std::abs(z)); });
  if (first == b.end())
    return std::nullopt;
  const Complex ratio = a[first - b.begin()] / *first;
  for (std::size_t k = 0; k < a.size(); ++k)
    if (!(std::abs(a[k] - ratio * b[k]) <= rounding_of_functions * std::abs(a[k])) &&
        (is_finite({a[k]}) || is_finite({b[k]})))
      return std::nullopt;
  const auto rounded = [&](double part)
  { return std::abs(part) > rounding_of_functions * std::abs(ratio) ? part : 0; };
  return std::isnormal(std::abs(ratio))
             ? std::optional(Complex(rounded(ratio.real()), rounded(ratio.imag())))
             : std::nullopt;
}

using Parts = std::vector<std::pair<double, SplitForm::Matrix>>;

/// An imaginary part that is a multiple of the real part, in all rows that it has.
struct Loss
{
  double factor;
  /// The other rows of the real part, as those of fixed unknowns.
  std::vector<Entry> rest;
};

/// It is judged in each row by the products with a random vector.
std::optional<Loss> loss_in(const Parts &real, const Parts &imaginary)
{
  const Epetra_Map &rows = real.front().second->RowMap();
  const Vector x = random_vector(rows);
  std::array<Vector, 2> images{Vector(rows), Vector(rows)};
  Vector sizes(rows);
  for (const auto &[factor, matrix] : real)
    images[0].add(factor, multiply(*matrix, x));
  for (const auto &[factor, matrix] : imaginary)
  {
    images[1].add(factor, multiply(*matrix, x));
    sizes.add(std::abs(factor), multiply_magnitudes(*matrix, x));
  }
  for (int i = 0; i < x.local_size(); ++i)
    images[0].set(i, sizes[i] != 0.0 ? images[0][i] : 0);

  const Communicator ranks = communicator_of(rows);
  const double sign = inner_product(images[0], images[1]).real();
  Loss loss{std::copysign(images[1].norm() / images[0].norm(), sign), {}};
  bool is_multiple = std::isnormal(loss.factor);
  for (int i = 0; i < x.local_size(); ++i)
  {
    is_multiple = is_multiple && std::abs(images[1][i] - loss.factor * images[0][i]) <=
                                     rounding_of_functions * sizes[i].real();
    for (const auto &[factor, matrix] : sizes[i] == 0.0 ? real : Parts())
      for (auto [row, k] = std::pair(Row(*matrix, i), 0); k < row.size; ++k)
        if (row.values[k] != 0)
          loss.rest.push_back({rows.GID(i), matrix->GCID(row.columns[k]), factor * row.values[k]});
  }
  return ranks.all(is_multiple) ? std::optional(std::move(loss)) : std::nullopt;
}

/// Add to @p terms the sum of the two @p parts, times the function of the @p first of them.
void add_sum(const std::array<Parts, 2> &parts, const SplitForm::Term &first,
             std::vector<SplitForm::Term> &terms)
{
  // A matrix by itself is not copied.
  const auto add = [&](Complex factor, const Parts &sum)
  {
    factor *= sum.size() == 1 ? sum.front().first : 1;
    terms.push_back({first.name, factor == 1.0 ? first.function : Formula(factor) * first.function,
                     sum.size() == 1 ? sum.front().second : combination_of(sum), nullptr,
                     first.is_low_rank});
  };
  if (parts[1].empty())
    return add(1, parts[0]);
  const std::optional<Loss> loss = loss_in(parts[0], parts[1]);
  const Epetra_Map &rows = first.matrix->RowMap();
  if (loss && communicator_of(rows).all(loss->rest.empty()))
    return add({1, loss->factor}, parts[0]);
  add(1, loss ? Parts{{1, make_matrix(rows, rows, loss->rest)}} : parts[0]);
  add({loss ? 1 / loss->factor : 0, 1}, parts[1]);
}

SmallVector values_at(const Formula &function, const std::vector<SweepPoint> &points)
{
  SmallVector values;
  for (const SweepPoint &point : points)
    values.push_back(function.at(point));
  return values;
}

/// A few of the @p points, each also with mu and all parameters moved into the complex plane.
std::vector<SweepPoint> telling_points(const std::vector<SweepPoint> &points)
{
  constexpr std::size_t count = 4;
  std::vector<SweepPoint> list;
  std::uint64_t n_drawn = 0;
  const auto moved = [&](Complex z) { return (z == 0.0 ? 1 : z) * random_complex(n_drawn++); };
  for (std::size_t k = 0; k < count; ++k)
  {
    const SweepPoint point = list.emplace_back(points[k * (points.size() - 1) / (count - 1)]);
    std::vector<Combination::Entry> entries = point.parameters.entries();
    for (Combination::Entry &entry : entries)
      entry.second = moved(entry.second);
    list.push_back({moved(point.mu), Combination(entries)});
  }
  return list;
}

/// The first term of each family, and all its members with their factors.
using Family = std::vector<std::pair<std::size_t, Complex>>;

std::vector<Family> families_of(const std::vector<SplitForm::Term> &terms,
                                const std::vector<SweepPoint> &points)
{
  const std::vector<SweepPoint> sample = telling_points(points);
  std::vector<SmallVector> values;
  std::map<std::size_t, SmallVector> all_values;
  const auto everywhere = [&](std::size_t j) -> const SmallVector &
  {
    return all_values[j].empty() ? all_values[j] = values_at(terms[j].function, points)
                                 : all_values[j];
  };
  std::vector<Family> families;
  for (std::size_t j = 0; j < terms.size(); ++j)
  {
    values.push_back(values_at(terms[j].function, sample));
    const auto joins = [&](Family &family)
    {
      const std::size_t first = family.front().first;
      const std::optional<Complex> ratio = ratio_of(values[j], values[first]);
      const bool is_member = ratio && !terms[j].right_factor && !terms[first].right_factor &&
                             terms[j].is_low_rank == terms[first].is_low_rank &&
                             (!terms[j].function.depends_on_mu() ||
                              ratio_of(values_at(terms[j].function, points), everywhere(first)));
      if (is_member)
        family.emplace_back(j, *ratio);
      return is_member;
    };
    if (std::none_of(families.begin(), families.end(), joins))
      families.push_back({{j, 1}});
  }
  return families;
}

/// So is a term that shares its pattern with others, but lives on a part of the domain.
bool is_mostly_zeros(const Epetra_CrsMatrix &matrix)
{
  constexpr double largest_share = 0.25;
  double count = 0;
  for (int i = 0; i < matrix.NumMyRows(); ++i)
  {
    const Row row(matrix, i);
    count += static_cast<double>(row.size - std::count(row.values, row.values + row.size, 0.0));
  }
  return communicator_of(matrix.RowMap()).sum(count) <
         largest_share * static_cast<double>(matrix.NumGlobalNonzeros64());
}
} // namespace

SplitForm with_merged_terms(const SplitForm &form, const std::vector<SweepPoint> &points)
{
  std::vector<SplitForm::Term> terms;
  for (const Family &family : families_of(form.terms(), points))
  {
    std::array<Parts, 2> parts;
    for (const auto &[j, factor] : family)
      for (const int p : {0, 1})
        if (const double share = p == 0 ? factor.real() : factor.imag(); share != 0)
          parts[p].emplace_back(share, form.terms()[j].matrix);

    if (family.size() == 1)
      terms.push_back(form.terms()[family.front().first]);
    else
      add_sum(parts, form.terms()[family.front().first], terms);
  }
  for (SplitForm::Term &term : terms)
    if (!term.right_factor && is_mostly_zeros(*term.matrix))
      term.matrix = combination_of({{1, term.matrix}});
  return form_of(form.rows(), terms, form.sources(), form.elimination_order(), form.fields());
}
} // namespace infgmres
