#include "solver/estimator.h"

#include "algebra/hash.h"
#include "algebra/maps.h"
#include "algebra/sparse.h"

namespace infgmres
{
namespace
{
Vector with_random_signs(Vector v)
{
  for (int i = 0; i < v.local_size(); ++i)
    if (random_fraction(v.map().GID(i)) < 0.5)
      v.set(i, -v[i]);
  return v;
}

std::vector<Basis> empty_bases(std::size_t count, const Epetra_Map &map)
{
  std::vector<Basis> bases;
  bases.reserve(count);
  while (bases.size() < count)
    bases.emplace_back(map);
  return bases;
}

void append_each(std::vector<Basis> &bases, const std::vector<Vector> &columns)
{
  for (std::size_t j = 0; j < bases.size(); ++j)
    bases[j].append(columns[j]);
}
} // namespace

Estimator::Estimator(const Task &task, std::size_t source, const ReducedSolution &solution)
    : task(task), source(source), solution(solution), sketch(task.system.rows()),
      source_sketches(sketch.range()),
      source_coordinates(private_map(static_cast<int>(task.system.sources()[source].size()))),
      term_sketches(empty_bases(task.system.terms().size(), sketch.range())),
      outputs(private_map(static_cast<int>(task.n_outputs()))),
      scrambled_sketches(empty_bases(task.system.terms().size(), sketch.range()))
{
  Basis span(task.system.rows());
  for (const SplitForm::SourceTerm &term : task.system.sources()[source])
  {
    const Vector b(*term.vector);
    source_sketches.append(sketch(b));
    source_coordinates.append(Vector(source_coordinates.map(), span.absorb(b)));
  }
}

void Estimator::catch_up(bool with_rounding_level, const Observer &observer)
{
  const Basis &Z = solution.basis();
  for (; n_columns < Z.size(); ++n_columns)
  {
    const Vector z = Z.column(n_columns);
    const std::vector<Vector> products = task.system.products(z);
    append_each(term_sketches, sketch(products));
    if (observer)
      observer(z, products);
    if (const SplitForm::Matrix &C = task.options.output_matrix)
      outputs.append(Vector(outputs.map(), multiply_transposed(*C, z).gather()));
    if (!solution.basis_is_orthonormal())
      gram.push_back(Z.products_and_square(z));
  }
  for (; with_rounding_level && n_scrambled_columns < Z.size(); ++n_scrambled_columns)
    append_each(scrambled_sketches,
                sketch(task.system.products(with_random_signs(Z.column(n_scrambled_columns)))));
}

std::vector<Estimate> Estimator::operator()(const std::vector<std::size_t> &indices,
                                            bool with_rounding_level)
{
  catch_up(with_rounding_level);

  const Communicator communicator = task.system.communicator();
  const auto share_start = [&](int rank) { return indices.size() * rank / communicator.size(); };
  const std::size_t first = share_start(communicator.rank());
  const std::size_t last = share_start(communicator.rank() + 1);
  SmallVector packed;
  // A batch reads the sketches from memory once.
  constexpr std::size_t batch_size = 16;
  for (std::size_t start = first; start < last; start += batch_size)
  {
    std::vector<Complex> batch;
    for (std::size_t k = start; k < std::min(start + batch_size, last); ++k)
      batch.push_back(task.values[indices[k]]);
    for (const auto &[answer, rounding_level, is_exact] : estimate(batch, with_rounding_level))
    {
      packed.emplace_back(answer.residual, answer.norm);
      packed.emplace_back(rounding_level, is_exact ? 1 : 0);
      packed.insert(packed.end(), answer.outputs.begin(), answer.outputs.end());
    }
    if (indices.size() > 1000)
      task.show_progress("checking the residuals: " +
                         std::to_string(100 * (start - first) / (last - first)) + "%");
  }
  packed = communicator.concatenate(packed);

  std::vector<Estimate> estimates;
  estimates.reserve(indices.size());
  const Complex *record = packed.data();
  for (const std::size_t index : indices)
  {
    const Complex *end = record + 2 + task.n_outputs();
    const Answer answer{task.values[index],
                        record[0].real(),
                        Status::not_converged,
                        record[0].imag(),
                        {record + 2, end}};
    estimates.push_back({answer, record[1].real(), record[1].imag() != 0});
    record = end;
  }
  return estimates;
}

std::vector<Estimate> Estimator::estimate(const std::vector<Complex> &values,
                                          bool with_rounding_level) const
{
  std::vector<SmallVector> fs;
  std::vector<SmallVector> ys;
  std::vector<double> b_norms;
  std::vector<Vector> residuals;
  std::vector<Estimate> results;
  for (const Complex mu : values)
  {
    const SmallVector &f = fs.emplace_back(function_values(task.system.terms(), mu));
    const SmallVector h = function_values(task.system.sources()[source], mu);
    const bool is_defined = is_finite(f) && is_finite(h);
    b_norms.push_back(source_coordinates.combination(h).norm());
    Estimate &result =
        results.emplace_back(Estimate{task.no_answer(mu), 0, !is_defined || b_norms.back() == 0});
    if (is_defined && b_norms.back() == 0)
      result.answer.residual = 0;
    ys.push_back(result.is_exact ? SmallVector() : solution.coordinates(mu));
    residuals.emplace_back(source_sketches.combination(h)).scale(-1);
  }

  combine(term_sketches, fs, ys, residuals);
  std::vector<Vector> scales(with_rounding_level ? values.size() : 0, Vector(sketch.range()));
  if (with_rounding_level)
    combine(scrambled_sketches, fs, ys, scales);

  for (std::size_t k = 0; k < values.size(); ++k)
  {
    const double residual = residuals[k].norm() / b_norms[k];
    if (results[k].is_exact || !std::isfinite(residual))
      continue;
    Answer &answer = results[k].answer;
    answer.residual = residual;
    answer.norm = solution_norm(ys[k]);
    if (task.n_outputs() > 0)
      answer.outputs = outputs.combination(ys[k]).gather();
    if (with_rounding_level)
      results[k].rounding_level = rounding_factor * std::hypot(scales[k].norm() / b_norms[k], 1);
  }
  return results;
}

double Estimator::null_vector_residual(Complex mu, const SmallVector &y) const
{
  const SmallVector f = function_values(task.system.terms(), mu);
  Vector sum(sketch.range());
  double scale = 0;
  for (std::size_t j = 0; j < f.size(); ++j)
  {
    const Vector product = term_sketches[j].combination(y);
    sum.add(f[j], product);
    scale += std::abs(f[j]) * product.norm();
  }
  const double residual = sum.norm() / scale;
  return std::isfinite(residual) ? residual : 1;
}

void Estimator::combine(const std::vector<Basis> &sketches, const std::vector<SmallVector> &fs,
                        const std::vector<SmallVector> &ys, std::vector<Vector> &sums)
{
  std::vector<SmallVector> scaled = ys;
  for (std::size_t j = 0; j < sketches.size(); ++j)
  {
    for (std::size_t v = 0; v < ys.size(); ++v)
      for (std::size_t k = 0; k < ys[v].size(); ++k)
        scaled[v][k] = fs[v][j] * ys[v][k];
    sketches[j].add_combinations(scaled, sums);
  }
}

double Estimator::solution_norm(const SmallVector &y) const
{
  const double length = norm(y);
  if (solution.basis_is_orthonormal() || length == 0)
    return length;
  double square = 0;
  for (std::size_t k = 0; k < y.size(); ++k)
    for (std::size_t i = 0; i <= k; ++i)
      square += (i == k ? 1 : 2) * (std::conj(y[i] / length) * gram[k][i] * (y[k] / length)).real();
  return length * std::sqrt(std::max(square, 0.0));
}
} // namespace infgmres
