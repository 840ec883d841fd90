#include "algebra/matrices/sparse.h"
#include "algebra/vectors/maps.h"
#include "base/text.h"
#include "solver/krylov/variant.h"

#include <algorithm>

namespace infgmres
{
namespace
{
/// The local indices of the unknowns that some boundary term acts on.
std::vector<int> boundary_unknowns(const System &system)
{
  Vector sums(system.rows());
  for (const SplitForm::Term &term : system.terms())
    if (term.is_low_rank && !term.right_factor)
      sums.add(1, column_sums(*term.matrix));
  std::vector<int> unknowns;
  for (int i = 0; i < sums.local_size(); ++i)
    if (sums[i] != 0.0)
      unknowns.push_back(i);
  return unknowns;
}

/**
 * Algorithm 2 of the paper, on the companion matrix (3.6).
 *
 * Beyond the degree s of the full-rank terms, every derivative of A has the form U Vᵀ with one V.
 * So only the first s blocks are stored whole, and the others as Vᵀ x_i.
 *
 * V consists of the unit vectors of the boundary terms' unknowns, and then each term's own V_j. It
 * is distributed as they are, so a large boundary costs no communication.
 */
class LowRankVariant : public Variant
{
public:
  explicit LowRankVariant(const System &system)
      : system(system), degree(full_rank_degree(system.terms())),
        boundary(boundary_unknowns(system)), offsets(factor_offsets()),
        short_map(consecutive_map(offsets.back(), system.communicator()))
  {
  }

  /// The two sums of equation (3.8).
  std::vector<Vector> apply_derivatives(const CompanionBasis &Q) const override
  {
    std::vector<Vector> sums;
    for (const Blocks &q : Q.newest())
    {
      Vector &sum = sums.emplace_back(system.rows());
      for (std::size_t j = 0; j < system.terms().size(); ++j)
      {
        if (const std::optional<Vector> w = Q.contract(q, j, 0, degree))
          sum.add(1, multiply(system.terms()[j], *w));
        if (const std::optional<Vector> w = Q.contract(q, j, degree))
          sum.add(1, multiply_by_left_factor(j, *w));
      }
    }
    return sums;
  }

  /// Equation (3.7).
  void compress(Blocks &blocks) const override
  {
    if (blocks.size() > degree)
      blocks[degree] = compressed(blocks[degree]);
  }

private:
  /// Where this rank's entries of each V_jᵀ x start in Vᵀ x, and at last where they all end.
  std::vector<int> factor_offsets() const
  {
    std::vector<int> result{static_cast<int>(boundary.size())};
    for (const SplitForm::Term &term : system.terms())
      result.push_back(result.back() +
                       (term.right_factor ? term.right_factor->DomainMap().NumMyElements() : 0));
    return result;
  }

  /// Vᵀ x
  Vector compressed(const Vector &x) const
  {
    Vector result(short_map, x.n_parts());
    for (int k = 0; k < offsets.front(); ++k)
      result.set(k, x[boundary[k]]);
    for (std::size_t j = 0; j < system.terms().size(); ++j)
      if (const SplitForm::Matrix &factor = system.terms()[j].right_factor)
      {
        const Vector product = multiply_transposed(*factor, x);
        for (int k = 0; k < product.local_size(); ++k)
          result.set(offsets[j] + k, product[k]);
      }
    return result;
  }

  /// What term @p j makes of any x with Vᵀ x = @p short_x.
  Vector multiply_by_left_factor(std::size_t j, const Vector &short_x) const
  {
    const SplitForm::Term &term = system.terms()[j];
    Vector argument(term.matrix->DomainMap(), short_x.n_parts());
    if (term.right_factor)
      for (int k = 0; k < argument.local_size(); ++k)
        argument.set(k, short_x[offsets[j] + k]);
    else
      for (int k = 0; k < offsets.front(); ++k)
        argument.set(boundary[k], short_x[k]);
    return multiply(*term.matrix, argument);
  }

  const System &system;
  std::size_t degree;
  std::vector<int> boundary;
  std::vector<int> offsets;
  Epetra_Map short_map;
};
} // namespace

unsigned int full_rank_degree(const std::vector<SplitForm::Term> &terms)
{
  unsigned int degree = 1;
  for (const SplitForm::Term &term : terms)
  {
    if (term.is_low_rank)
      continue;
    const std::optional<unsigned int> found = term.function.polynomial_degree();
    if (!found)
      throw OptionError(OptionError::Option::method,
                        "'low rank' needs every full-rank term to be a polynomial in mu, but " +
                            term.name + " has the function " + quote(term.function.to_string()) +
                            ". Use 'tensor' or 'automatic'.");
    degree = std::max(degree, *found);
  }
  return degree;
}

std::unique_ptr<Variant> make_low_rank_variant(const System &system)
{
  return std::make_unique<LowRankVariant>(system);
}
} // namespace infgmres
