#include "solver/accuracy/projected_outputs.h"

#include "algebra/matrices/sparse.h"

namespace infgmres
{
void ProjectedOutputs::append(const Basis &Z, const Vector &z)
{
  linear.append(problem.linear_outputs_of(z));
  for (std::size_t j = 0; j < forms.size(); ++j)
  {
    const Vector right = multiply(*problem.checks.quadratic_forms[j], z);
    const Vector left = multiply_transposed(*problem.checks.quadratic_forms[j], z);
    const std::vector<SmallVector> columns = Z.products({&right, &left}, forms[j].size() + 1);
    forms[j].emplace_back(columns[0], columns[1]);
  }
}

Complex ProjectedOutputs::product(const Form &form, const SmallVector &a, const SmallVector &b)
{
  Complex sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k)
  {
    const auto &[column, conjugate_row] = form[k];
    Complex above = std::conj(a[k]) * column[k];
    Complex beside = 0;
    for (std::size_t i = 0; i < k; ++i)
    {
      above += std::conj(a[i]) * column[i];
      beside += std::conj(conjugate_row[i]) * b[i];
    }
    sum += above * b[k] + std::conj(a[k]) * beside;
  }
  return sum;
}

SmallVector ProjectedOutputs::of(const SweepPoint &point, const SmallVector &y) const
{
  SmallVector outputs = problem.through_kernel(point, linear * y);
  for (const Form &form : forms)
    outputs.push_back(product(form, y, y));
  return outputs;
}

SmallVector ProjectedOutputs::change_in(const SweepPoint &point, const SmallVector &y,
                                        const SmallVector &change) const
{
  SmallVector changes = problem.through_kernel(point, linear * change);
  for (const Form &form : forms)
    changes.push_back(product(form, y, change) + product(form, change, y));
  return changes;
}

std::vector<double> ProjectedOutputs::rounding_errors(const SweepPoint &point,
                                                      const SmallVector &y) const
{
  std::vector<double> errors(linear.n_rows() + forms.size());
  for (std::size_t k = 0; k < y.size(); ++k)
    for (std::size_t o = 0; o < errors.size(); ++o)
    {
      const Complex term = o < linear.n_rows()
                               ? linear(o, k) * y[k]
                               : forms[o - linear.n_rows()][k].first[k] * std::norm(y[k]);
      errors[o] = std::hypot(errors[o], std::numeric_limits<double>::epsilon() * std::abs(term));
    }

  const auto end_of_linear = errors.begin() + static_cast<std::ptrdiff_t>(linear.n_rows());
  std::vector<double> result;
  for (const Complex error : problem.through_kernel(point, {errors.begin(), end_of_linear}))
    result.push_back(std::abs(error));
  result.insert(result.end(), end_of_linear, errors.end());
  return result;
}
} // namespace infgmres
