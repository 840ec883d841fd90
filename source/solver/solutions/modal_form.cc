#include "solver/solutions/modal_form.h"

#include <algorithm>

namespace infgmres
{
namespace
{
bool is_real_and_symmetric(const SmallMatrix &A)
{
  constexpr double tolerance = 1e-8;
  SmallMatrix difference = adjoint(A);
  add_multiple(-1, A, difference);
  return is_real(A.data()) && norm(difference.data()) <= tolerance * norm(A.data());
}

/**
 * The modes of K - |f| M against K + |f| M, and likewise for more terms. That sum is definite even
 * if no term is, and keeps the low modes accurate.
 */
Eigensystem<double> symmetric_modes(const std::vector<SmallMatrix> &terms, const SmallVector &f)
{
  SmallVector definite;
  std::size_t largest = 0;
  double largest_trace = 0;
  for (std::size_t j = 0; j < terms.size(); ++j)
  {
    double trace = 0;
    for (std::size_t i = 0; i < terms[j].n_rows(); ++i)
      trace += std::abs(f[j]) * terms[j](i, i).real();
    definite.emplace_back(std::copysign(std::abs(f[j]), trace));
    largest = std::abs(trace) > largest_trace ? j : largest;
    largest_trace = std::max(largest_trace, std::abs(trace));
  }
  // The small uneven shares keep the two apart where the system is definite itself.
  SmallVector other(terms.size());
  for (std::size_t j = 0; j < terms.size(); ++j)
    if (j != largest)
      other[j] = (f[j] / f[largest] * definite[largest]).real() -
                 (1 + 0.01 * static_cast<double>(j + 1)) * definite[j];
  return eigensystem(real_part(sum_of(terms, other)), real_part(sum_of(terms, definite)));
}
} // namespace

std::optional<ModalForm> ModalForm::of(const std::vector<SmallMatrix> &terms, const SmallVector &f,
                                       const SmallVector &slopes, bool may_be_general)
{
  if (terms.front().n_rows() == 0 || !is_finite(f))
    return std::nullopt;
  if (std::all_of(terms.begin(), terms.end(), is_real_and_symmetric))
    if (const auto [values, vectors] = symmetric_modes(terms, f); !values.empty())
    {
      SmallMatrix V(vectors.n_rows(), vectors.n_columns());
      std::copy(vectors.data().begin(), vectors.data().end(), V.data().begin());
      return ModalForm(V, adjoint(V), terms);
    }
  return may_be_general ? linearized(terms, f, slopes) : std::nullopt;
}

std::optional<ModalForm> ModalForm::linearized(const std::vector<SmallMatrix> &terms,
                                               const SmallVector &f, const SmallVector &slopes)
{
  const SmallMatrix A = sum_of(terms, f);
  const SmallMatrix quotient = infgmres::solve(A, sum_of(terms, slopes));
  if (!is_finite(quotient.data()))
    return std::nullopt;
  const auto [values, V] = eigensystem(quotient);
  SmallMatrix identity(A.n_rows(), A.n_rows());
  for (std::size_t i = 0; i < A.n_rows(); ++i)
    identity(i, i) = 1;
  return values.empty() ? std::nullopt
                        : std::optional(ModalForm(V, infgmres::solve(A * V, identity), terms));
}

ModalForm::ModalForm(SmallMatrix V, SmallMatrix W, const std::vector<SmallMatrix> &terms)
    : V(std::move(V)), W(std::move(W)), diagonals(size(), terms.size())
{
  if (is_real(this->V.data()) && is_real(this->W.data()))
    real.emplace(real_part(this->V), real_part(this->W));
  for (std::size_t j = 0; j < terms.size(); ++j)
  {
    const SmallMatrix left = norm(terms[j].data()) > 0 ? modal(terms[j]) : terms[j];
    for (std::size_t i = 0; i < size(); ++i)
      for (std::size_t k = 0; k < size(); ++k)
        diagonals(k, j) += left(k, i) * this->V(i, k);
  }
}

SmallVector ModalForm::diagonal(std::size_t k) const
{
  SmallVector entries;
  for (std::size_t j = 0; j < diagonals.n_columns(); ++j)
    entries.push_back(diagonals(k, j));
  return entries;
}

SmallMatrix ModalForm::modal(const SmallMatrix &B) const
{
  return real ? real->second * B : W * B;
}

SmallMatrix ModalForm::solve(const SmallVector &f, SmallMatrix C) const
{
  SmallVector factors = diagonals * f;
  for (Complex &factor : factors)
    factor = 1.0 / factor;
  for (std::size_t s = 0; s < C.n_columns(); ++s)
    for (std::size_t k = 0; k < size(); ++k)
      C(k, s) *= factors[k];
  return real ? real->first * C : V * C;
}

bool have_rank_two(std::vector<SmallVector> images, double tolerance)
{
  SmallMatrix columns(images.front().size(), 0);
  for (SmallVector &image : images)
    if (const double length = norm(image); length > 0)
    {
      for (Complex &entry : image)
        entry /= length;
      columns.append(image);
    }
  const auto pivots = pivoted_columns(columns);
  return pivots.size() <= 2 || pivots[2].second <= tolerance;
}
} // namespace infgmres
