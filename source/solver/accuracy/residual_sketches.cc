#include "solver/accuracy/residual_sketches.h"

#include "algebra/vectors/basis.h"
#include "algebra/vectors/hash.h"
#include "solver/problem/accuracy.h"

#include <deque>

namespace infgmres
{
namespace
{
/// Random signs onto 64 rows, which keep a norm with a standard deviation of 9%. Or I.
DenseMatrix<double> folding_of(std::size_t height)
{
  constexpr std::size_t rough_height = 64;
  DenseMatrix<double> G(std::min(height, rough_height), height);
  for (std::size_t k = 0; k < height; ++k)
    for (std::size_t i = 0; i < G.n_rows(); ++i)
      G(i, k) = height <= rough_height ? (i == k ? 1 : 0)
                                       : (random_bits(k * rough_height + i) % 2 == 0 ? 1 : -1) /
                                             std::sqrt(rough_height);
  return G;
}

/// Deal the @p columns out in turn.
void append_each(const SmallMatrix &columns, std::vector<SmallMatrix> &matrices)
{
  for (std::size_t k = 0; k < columns.n_columns(); ++k)
    matrices[k % matrices.size()].append(columns.column(k));
}
} // namespace

ResidualSketches::ResidualSketches(const System &system, const std::vector<std::size_t> &sources,
                                   std::shared_ptr<const ResidualNorm> norm,
                                   const Weights &unit_sizes)
    : norm(std::move(norm)), sketch(std::make_shared<Sketch>(system.rows())),
      folding(std::make_shared<DenseMatrix<double>>(folding_of(sketch->range().NumMyElements()))),
      fine{{system.terms().size(), {folding->n_columns(), 0}}, {}}, rough{{system.terms().size(),
                                                                           {folding->n_rows(), 0}},
                                                                          {}},
      rounding_sketches(rough.terms)
{
  for (const std::size_t source : sources)
  {
    const SplitForm::Source &terms = system.sources()[source];
    load_coordinates.emplace_back(terms.size(), 0);
    Basis span(system.rows());
    std::vector<Vector> loads;
    for (const SplitForm::SourceTerm &term : terms)
      loads.push_back(weighted(Vector(*term.vector), this->norm->weights()));
    constexpr std::size_t block_width = 24;
    for (std::size_t k = 0; k < loads.size(); k += block_width)
      for (const SmallVector &y : span.absorb(
               std::vector(&loads[k], loads.data() + std::min(k + block_width, loads.size()))))
        load_coordinates.back().append(y);
    rough.loads.push_back(*folding * fine.loads.emplace_back(sketches_of(pointers_to(loads))));
  }
  for (std::size_t j = 0; j < system.terms().size(); ++j)
    weighted(this->norm->column_norms(j), unit_sizes)
        .trilinos()
        .MaxValue(&rounding_bounds.emplace_back());
}

SmallMatrix ResidualSketches::sketches_of(const std::vector<const Vector *> &vectors) const
{
  SmallMatrix columns(folding->n_columns(), 0);
  for (const Vector &column : (*sketch)(vectors))
    columns.append(column.gather());
  return columns;
}

void ResidualSketches::append(const std::vector<std::vector<Vector>> &products)
{
  std::deque<Vector> weighed;
  std::vector<const Vector *> all;
  for (const std::vector<Vector> &of_column : products)
    for (const Vector &v : of_column)
      all.push_back(norm->weights() ? &weighed.emplace_back(weighted(v, norm->weights())) : &v);
  const SmallMatrix columns = sketches_of(all);
  append_each(columns, fine.terms);
  append_each(*folding * columns, rough.terms);
}

void ResidualSketches::append_for_rounding(const std::vector<Vector> &columns)
{
  std::vector<Vector> products;
  for (const Vector &z : columns)
    for (std::size_t j = 0; j < rounding_sketches.size(); ++j)
      products.emplace_back(z).multiply_entries(norm->column_norms(j));
  append_each(*folding * sketches_of(pointers_to(products)), rounding_sketches);
}

ResidualSketches ResidualSketches::restricted_to(const SmallMatrix &W) const
{
  ResidualSketches result = *this;
  for (std::vector<SmallMatrix> *list :
       {&result.fine.terms, &result.rough.terms, &result.rounding_sketches})
    for (SmallMatrix &term : *list)
      term = term.n_columns() >= W.n_rows() ? term * W : SmallMatrix(term.n_rows(), 0);
  return result;
}

double ResidualSketches::load_size(std::size_t place, const SmallVector &h) const
{
  return infgmres::norm(load_coordinates[place] * h);
}

SmallMatrix ResidualSketches::Images::products(const std::vector<Coefficients> &batch,
                                               const SmallMatrix &Y) const
{
  const std::size_t height = terms.front().n_rows();
  SmallMatrix result(height, Y.n_columns());
  if (batch.size() == 1 && Y.n_columns() > 1)
  {
    // With many sources, it is cheaper to sum the terms first.
    SmallMatrix sum(height, Y.n_rows());
    for (std::size_t j = 0; j < terms.size(); ++j)
      add_multiple(batch.front().f[j], terms[j], sum);
    return sum * Y;
  }

  const std::size_t n_sources = loads.size();
  SmallMatrix scaled = Y;
  for (std::size_t j = 0; j < terms.size(); ++j)
  {
    for (std::size_t k = 0; k < Y.n_columns(); ++k)
      for (std::size_t i = 0; i < Y.n_rows(); ++i)
        scaled(i, k) = batch[k / n_sources].f[j] * Y(i, k);
    add_product(1, terms[j], scaled, result);
  }
  return result;
}

SmallMatrix ResidualSketches::Images::differences(const std::vector<Coefficients> &batch,
                                                  const SmallMatrix &Y) const
{
  SmallMatrix result = products(batch, Y);
  for (std::size_t k = 0; k < Y.n_columns(); ++k)
  {
    const std::size_t place = k % loads.size();
    const SmallVector b = loads[place] * batch[k / loads.size()].h[place];
    for (std::size_t i = 0; i < result.n_rows(); ++i)
      result(i, k) -= b[i];
  }
  return result;
}

std::vector<Residual> ResidualSketches::residuals(const std::vector<Coefficients> &batch,
                                                  const SmallMatrix &Y,
                                                  const std::vector<double> &lengths,
                                                  double tolerance) const
{
  // The rough sketch is off by this factor less often than once in 10¹⁰ times.
  constexpr double doubt = 2 / sketch_margin;
  SmallMatrix images = rough.differences(batch, Y);
  std::vector<SmallMatrix> rounding_products;
  for (const SmallMatrix &term : rounding_sketches)
    if (term.n_columns() >= Y.n_rows())
      rounding_products.push_back(term * Y);

  std::vector<Residual> result;
  std::vector<double> sizes;
  std::vector<double> term_sizes(fine.terms.size());
  bool is_in_doubt = false;
  for (std::size_t k = 0; k < Y.n_columns(); ++k)
  {
    const std::size_t place = k % fine.loads.size();
    const auto &[f, h] = batch[k / fine.loads.size()];
    for (std::size_t j = 0; j < term_sizes.size(); ++j)
      term_sizes[j] = rounding_products.empty() ? rounding_bounds[j] * lengths[k]
                                                : column_norm(rounding_products[j], k);
    const double size = sizes.emplace_back(load_size(place, h[place]));
    const Residual &one = result.emplace_back(
        Residual{column_norm(images, k) / size, ResidualNorm::rounding_level(f, term_sizes, size)});
    for (const double limit : {tolerance, std::max(tolerance, rounding_allowance * one.rounding)})
      is_in_doubt = is_in_doubt || (doubt * one.size > limit && one.size < doubt * limit);
  }
  if (is_in_doubt && images.n_rows() < n_rows())
  {
    images = fine.differences(batch, Y);
    for (std::size_t k = 0; k < Y.n_columns(); ++k)
      result[k].size = column_norm(images, k) / sizes[k];
  }
  return result;
}

double ResidualSketches::null_vector_residual(const SmallVector &f, const SmallVector &y) const
{
  const std::size_t height = folding->n_rows();
  SmallVector sum(height);
  double scale = 0;
  for (std::size_t j = 0; j < f.size(); ++j)
  {
    const SmallVector product = rough.terms[j] * y;
    for (std::size_t i = 0; i < height; ++i)
      sum[i] += f[j] * product[i];
    scale += std::abs(f[j]) * infgmres::norm(product);
  }
  const double residual = infgmres::norm(sum) / scale;
  return std::isfinite(residual) ? residual : 1;
}
} // namespace infgmres
