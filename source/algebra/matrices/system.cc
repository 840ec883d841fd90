#include "algebra/matrices/system.h"

#include "algebra/matrices/fused_products.h"
#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"
#include "formula/node.h"

#include <algorithm>

namespace infgmres
{
namespace
{
std::vector<SplitForm::Matrix> multiplied_out(const std::vector<SplitForm::Term> &terms)
{
  std::vector<SplitForm::Matrix> matrices;
  matrices.reserve(terms.size());
  for (const SplitForm::Term &term : terms)
    matrices.push_back(term.right_factor ? sparse_product(*term.matrix, *term.right_factor)
                                         : term.matrix);
  return matrices;
}
} // namespace

Vector multiply(const SplitForm::Term &term, const Vector &x)
{
  if (term.right_factor)
    return multiply(*term.matrix, multiply_transposed(*term.right_factor, x));
  return multiply(*term.matrix, x);
}

bool is_symmetric(const SplitForm::Term &term)
{
  return term.right_factor ? are_equal(*term.matrix, *term.right_factor)
                           : is_symmetric(*term.matrix);
}

SplitForm form_of(const Epetra_Map &rows, const std::vector<SplitForm::Term> &terms,
                  const std::vector<SplitForm::Source> &sources,
                  const std::shared_ptr<const Epetra_Vector> &elimination_order,
                  const std::shared_ptr<const Epetra_Vector> &fields)
{
  SplitForm form(rows);
  for (const auto &[name, function, matrix, right_factor, is_low_rank] : terms)
    if (right_factor)
      form.add_low_rank_term(name, function, matrix, right_factor);
    else if (is_low_rank)
      form.add_boundary_term(name, function, matrix);
    else
      form.add_term(name, function, matrix);
  for (const SplitForm::Source &source : sources)
    form.add_source(source);
  form.set_elimination_order(elimination_order);
  form.set_fields(fields);
  return form;
}

std::set<std::string> parameters_in(const SplitForm &form)
{
  std::set<std::string> names;
  for (const SplitForm::Term &term : form.terms())
    names.merge(internal::parameters_in(term.function));
  for (const SplitForm::Source &source : form.sources())
    for (const SplitForm::SourceTerm &term : source)
      names.merge(internal::parameters_in(term.function));
  return names;
}

std::vector<double> magnitudes_of(const SmallVector &f)
{
  std::vector<double> magnitudes(f.size());
  std::transform(f.begin(), f.end(), magnitudes.begin(), [](Complex z) { return std::abs(z); });
  return magnitudes;
}

System::System(const SplitForm &form) : form(form), sparse_matrices(multiplied_out(form.terms()))
{
  for (std::size_t j = 0; j < terms().size(); ++j)
    symmetric_terms.push_back(is_in_sparse_part(j) ? infgmres::is_symmetric(*sparse_matrices[j])
                                                   : infgmres::is_symmetric(terms()[j]));
}

const MatrixSum &System::sparse_part() const
{
  return sum ? *sum : sum.emplace(rows(), sparse_matrices);
}

Communicator System::communicator() const
{
  return communicator_of(rows());
}

Vector System::right_hand_side(std::size_t source, const SmallVector &h) const
{
  Vector b(rows());
  for (std::size_t j = 0; j < h.size(); ++j)
    b.add(h[j], *sources()[source][j].vector);
  return b;
}

std::vector<Vector> System::products(const Vector &x) const
{
  return std::move(products(std::vector{&x}).front());
}

std::vector<std::vector<Vector>> System::products(const std::vector<const Vector *> &vectors) const
{
  std::vector<const Epetra_CrsMatrix *> matrices;
  for (const SplitForm::Term &term : terms())
    if (!term.right_factor)
      matrices.push_back(term.matrix.get());
  std::vector<std::vector<Vector>> results = all_products(matrices, vectors);
  for (std::size_t k = 0; k < vectors.size(); ++k)
    for (std::size_t j = 0; j < terms().size(); ++j)
      if (terms()[j].right_factor)
        results[k].insert(results[k].begin() + static_cast<std::ptrdiff_t>(j),
                          infgmres::multiply(terms()[j], *vectors[k]));
  return results;
}

std::vector<Vector> System::multiply(const SmallVector &f, const std::vector<Vector> &vectors) const
{
  std::vector<Vector> sums(vectors.size(), Vector(rows()));
  std::vector<const Epetra_CrsMatrix *> matrices;
  SmallVector factors;
  for (std::size_t j = 0; j < f.size(); ++j)
    if (f[j] != 0.0 && terms()[j].right_factor)
      for (std::size_t k = 0; k < vectors.size(); ++k)
        sums[k].add(f[j], infgmres::multiply(terms()[j], vectors[k]));
    else if (f[j] != 0.0)
    {
      matrices.push_back(terms()[j].matrix.get());
      factors.push_back(f[j]);
    }
  const std::vector<std::vector<Vector>> parts = all_products(matrices, pointers_to(vectors));
  for (std::size_t k = 0; k < vectors.size(); ++k)
    for (std::size_t j = 0; j < factors.size(); ++j)
      sums[k].add(factors[j], parts[k][j]);
  return sums;
}

Vector System::residual(const SmallVector &f, const std::vector<Vector> &products, Vector b)
{
  for (std::size_t j = 0; j < f.size(); ++j)
    b.add(-f[j], products[j]);
  return b;
}

Vector System::residual(const SmallVector &f, const Vector &x, Vector b) const
{
  return residual(f, products(x), std::move(b));
}

Vector System::residual(const SweepPoint &point, std::size_t source, const Vector &x) const
{
  return residual(function_values(terms(), point), x,
                  right_hand_side(source, function_values(sources()[source], point)));
}

Vector System::multiply_magnitudes(const std::vector<double> &magnitudes, const Vector &x) const
{
  Vector result(rows());
  for (std::size_t j = 0; j < terms().size(); ++j)
  {
    const SplitForm::Term &term = terms()[j];
    result.add(magnitudes[j],
               infgmres::multiply_magnitudes(
                   *term.matrix, term.right_factor ? infgmres::multiply_magnitudes_transposed(
                                                         *term.right_factor, x)
                                                   : x));
  }
  return result;
}

Vector System::multiply_magnitudes_transposed(const std::vector<double> &magnitudes,
                                              const Vector &x) const
{
  Vector result(rows());
  for (std::size_t j = 0; j < terms().size(); ++j)
  {
    const SplitForm::Term &term = terms()[j];
    const Vector product = infgmres::multiply_magnitudes_transposed(*term.matrix, x);
    result.add(magnitudes[j], term.right_factor
                                  ? infgmres::multiply_magnitudes(*term.right_factor, product)
                                  : product);
  }
  return result;
}

double System::n_entries() const
{
  double count = 0;
  for (const SplitForm::Term &term : terms())
    count += term.matrix->NumGlobalNonzeros64() +
             (term.right_factor ? term.right_factor->NumGlobalNonzeros64() : 0.0);
  return count;
}

bool System::is_symmetric() const
{
  return std::find(symmetric_terms.begin(), symmetric_terms.end(), false) == symmetric_terms.end();
}
} // namespace infgmres
