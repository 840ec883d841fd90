#pragma once

#include "algebra/inverses/factorization.h"
#include "algebra/scaling.h"
#include "base/stopwatch.h"
#include "solver/accuracy/accuracy.h"
#include "solver/accuracy/residual_norm.h"
#include "solver/spacing.h"

namespace infgmres
{
/// Turns the last of the linear outputs into a few others, by a linear map that varies over the
/// sweep.
struct OutputKernel
{
  std::size_t n_inputs = 0;
  std::size_t n_outputs = 0;
  std::function<SmallVector(const SweepPoint &point, const Complex *inputs)> apply;
};

/// What a model knows about its answers beyond the split form.
struct ModelChecks
{
  /// The numbers that an error tolerance is about, beside x. By default they are the outputs.
  std::function<SmallVector(const Answer &, std::size_t source)> quantities;

  /// The increasing indices of the values at which the split form does not stand for the model, and
  /// what to tell the user of them.
  std::vector<std::size_t> unmodelled_values;
  std::vector<std::string> advice;

  /// Matrices Q, if the outputs of each answer are to go on with xᴴ Q x.
  std::vector<SplitForm::Matrix> quadratic_forms{};
  OutputKernel kernel{};
};

/// Multiply the norm and the outputs of @p answer by @p factor.
void scale(Answer &answer, double factor);

/// A sweep to be solved: what all parts of the solver share.
class SweepProblem
{
public:
  SweepProblem(const SplitForm &form, std::vector<SweepPoint> points, SweepOptions options,
               ModelChecks checks = {});
  SweepProblem(const SweepProblem &) = delete;

  std::size_t n_sources() const { return system.sources().size(); }
  std::size_t n_linear_outputs() const;

  /// The one factorization of the sweep. It is made when it is first asked for.
  Factorization &factorization() const;
  void free_factorization() const { factors.reset(); }

  void say(const std::string &message) const;
  /// Say that A(mu) is being prepared for solves, and @p where.
  void announce_factorization(const std::string &where) const;
  void show_progress(const std::string &state) const;

  /// The equilibration, corrected by the @p samples.
  Scaling scaling_for(const Samples &samples) const;

  /// The plain norm, and then that of @p scaling if it differs.
  std::vector<std::shared_ptr<const ResidualNorm>> residual_norms(const Scaling &scaling) const;

  /// Cᵀ x
  SmallVector linear_outputs_of(const Vector &x) const;

  /// What the output kernel makes of these @p linear outputs.
  SmallVector through_kernel(const SweepPoint &point, SmallVector linear) const;

  /// Those, and then each xᴴ Q x.
  SmallVector outputs_of(const SweepPoint &point, const Vector &x) const;

  /// By how much they move, to first order, if @p x moves by @p change.
  SmallVector change_in_outputs(const SweepPoint &point, const Vector &x,
                                const Vector &change) const;

  /// The numbers of @p answer that an error tolerance is about, beside x.
  SmallVector quantities_of(const Answer &answer, std::size_t source) const;

  /// The evidence for x = 0.
  Evidence no_solution(const SweepPoint &point, std::size_t source) const;

  /// That for @p x, with its residuals computed in full, but nothing on its errors.
  Evidence examine(const SweepPoint &point, std::size_t source, const Vector &x,
                   const Scaling &scaling) const;

  /**
   * The deviations of the x in @p evidence, if rounding moves it by @p noise, and its other error
   * is at most one of the @p changes. These give the norms and outputs of the differences.
   */
  std::vector<Deviation> deviations(const Evidence &evidence, const Answer &noise,
                                    const std::vector<Answer> &changes) const;

  Stopwatch stopwatch;
  System system;
  /// What the solver calls its values are these. It also keeps their mu alone.
  std::vector<SweepPoint> points;
  std::vector<Complex> values;
  Spacing spacing;
  SweepOptions options;
  ModelChecks checks;
  /// The bytes that bases and kept solutions may take on all ranks.
  double memory_budget;
  /// The typical magnitude of each term's function in this sweep, and the scaling for those.
  std::vector<double> magnitudes;
  Scaling equilibration;
  mutable Accuracy accuracy;

private:
  std::size_t n_deviations = 0;
  std::shared_ptr<const ResidualNorm> plain_norm;
  mutable std::shared_ptr<const ResidualNorm> latest_scaled_norm;
  mutable std::unique_ptr<Factorization> factors;
};
} // namespace infgmres
