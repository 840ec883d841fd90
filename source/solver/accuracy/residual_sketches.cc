#include "solver/accuracy/residual_sketches.h"

#include "algebra/vectors/basis.h"

namespace infgmres
{
ResidualSketches::ResidualSketches(const System &system, const std::vector<std::size_t> &sources,
                                   std::shared_ptr<const ResidualNorm> norm,
                                   const Weights &unit_sizes)
    : norm(std::move(norm)), sketch(std::make_shared<Sketch>(system.rows())),
      height(sketch->range().NumMyElements()), term_sketches(system.terms().size(), {height, 0}),
      rounding_sketches(term_sketches)
{
  for (const std::size_t source : sources)
  {
    const SplitForm::Source &terms = system.sources()[source];
    load_sketches.emplace_back(height, 0);
    load_coordinates.emplace_back(terms.size(), 0);
    Basis span(system.rows());
    for (const SplitForm::SourceTerm &term : terms)
    {
      const Vector b = weighted(Vector(*term.vector), this->norm->weights());
      load_sketches.back().append((*sketch)(b).gather());
      load_coordinates.back().append(span.absorb(b));
    }
  }
  for (std::size_t j = 0; j < system.terms().size(); ++j)
    weighted(this->norm->column_norms(j), unit_sizes)
        .trilinos()
        .MaxValue(&rounding_bounds.emplace_back());
}

void ResidualSketches::append_to(std::vector<SmallMatrix> &sketches,
                                 const std::vector<Vector> &vectors) const
{
  const std::vector<Vector> columns = (*sketch)(vectors);
  for (std::size_t j = 0; j < columns.size(); ++j)
    sketches[j].append(columns[j].gather());
}

void ResidualSketches::append(const std::vector<Vector> &products)
{
  std::vector<Vector> weighed;
  for (std::size_t j = 0; norm->weights() && j < products.size(); ++j)
    weighed.push_back(weighted(products[j], norm->weights()));
  append_to(term_sketches, norm->weights() ? weighed : products);
}

void ResidualSketches::append_for_rounding(const Vector &z)
{
  std::vector<Vector> products(rounding_sketches.size(), z);
  for (std::size_t j = 0; j < products.size(); ++j)
    products[j].multiply_entries(norm->column_norms(j));
  append_to(rounding_sketches, products);
}

ResidualSketches ResidualSketches::restricted_to(const SmallMatrix &W) const
{
  ResidualSketches result = *this;
  for (std::vector<SmallMatrix> *list : {&result.term_sketches, &result.rounding_sketches})
    for (SmallMatrix &term : *list)
      term = term.n_columns() >= W.n_rows() ? term * W : SmallMatrix(height, 0);
  return result;
}

double ResidualSketches::load_size(std::size_t place, const SmallVector &h) const
{
  return infgmres::norm(load_coordinates[place] * h);
}

SmallMatrix ResidualSketches::products(const std::vector<Coefficients> &batch,
                                       const SmallMatrix &Y) const
{
  SmallMatrix result(height, Y.n_columns());
  if (batch.size() == 1 && Y.n_columns() > 1)
  {
    // With many sources, it is cheaper to sum the terms first.
    SmallMatrix sum(height, Y.n_rows());
    for (std::size_t j = 0; j < term_sketches.size(); ++j)
      add_multiple(batch.front().f[j], term_sketches[j], sum);
    return sum * Y;
  }

  const std::size_t n_sources = load_sketches.size();
  SmallMatrix scaled = Y;
  for (std::size_t j = 0; j < term_sketches.size(); ++j)
  {
    for (std::size_t k = 0; k < Y.n_columns(); ++k)
      for (std::size_t i = 0; i < Y.n_rows(); ++i)
        scaled(i, k) = batch[k / n_sources].f[j] * Y(i, k);
    add_product(1, term_sketches[j], scaled, result);
  }
  return result;
}

SmallMatrix ResidualSketches::differences(const std::vector<Coefficients> &batch,
                                          const SmallMatrix &Y) const
{
  SmallMatrix result = products(batch, Y);
  for (std::size_t k = 0; k < Y.n_columns(); ++k)
  {
    const std::size_t place = k % load_sketches.size();
    const SmallVector b = load_sketches[place] * batch[k / load_sketches.size()].h[place];
    for (std::size_t i = 0; i < height; ++i)
      result(i, k) -= b[i];
  }
  return result;
}

std::vector<Residual> ResidualSketches::residuals(const std::vector<Coefficients> &batch,
                                                  const SmallMatrix &Y,
                                                  const std::vector<double> &lengths) const
{
  const SmallMatrix images = differences(batch, Y);
  std::vector<SmallMatrix> rounding_products;
  for (const SmallMatrix &term : rounding_sketches)
    if (term.n_columns() >= Y.n_rows())
      rounding_products.push_back(term * Y);

  std::vector<Residual> result;
  std::vector<double> term_sizes(term_sketches.size());
  for (std::size_t k = 0; k < Y.n_columns(); ++k)
  {
    const std::size_t place = k % load_sketches.size();
    const auto &[f, h] = batch[k / load_sketches.size()];

    for (std::size_t j = 0; j < term_sizes.size(); ++j)
      term_sizes[j] = rounding_products.empty() ? rounding_bounds[j] * lengths[k]
                                                : column_norm(rounding_products[j], k);
    const double size = load_size(place, h[place]);
    result.push_back(
        {column_norm(images, k) / size, ResidualNorm::rounding_level(f, term_sizes, size)});
  }
  return result;
}

double ResidualSketches::null_vector_residual(const SmallVector &f, const SmallVector &y) const
{
  SmallVector sum(height);
  double scale = 0;
  for (std::size_t j = 0; j < f.size(); ++j)
  {
    const SmallVector product = term_sketches[j] * y;
    for (std::size_t i = 0; i < height; ++i)
      sum[i] += f[j] * product[i];
    scale += std::abs(f[j]) * infgmres::norm(product);
  }
  const double residual = infgmres::norm(sum) / scale;
  return std::isfinite(residual) ? residual : 1;
}
} // namespace infgmres
