#pragma once

#include "algebra/scaling/scaling.h"
#include "solver/problem/checked_answer.h"
#include "solver/values/spacing.h"

namespace infgmres
{
/// Rounding errors of this relative size reach the fourth digit, and draw a warning.
constexpr double noticeable_error = 1e-4;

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

  /// If mu is a frequency: the radians a second that mu = 1 stands for.
  std::optional<double> angular_unit{};
};

/// Multiply the norm and the outputs of @p answer by @p factor.
void scale(Answer &answer, double factor);

/// A sweep to be solved: what all parts of the solver read, and none changes.
class SweepProblem
{
public:
  SweepProblem(const SplitForm &form, std::vector<SweepPoint> points, SweepOptions options,
               ModelChecks checks = {});
  SweepProblem(const SweepProblem &) = delete;

  std::size_t n_sources() const { return system.sources().size(); }
  std::size_t n_linear_outputs() const;

  void say(const std::string &message) const;
  /// Say that A(mu) is being prepared for solves, and @p where.
  void announce_factorization(const std::string &where) const;
  void show_progress(const std::string &state) const;

  /// The equilibration, corrected by the @p samples.
  Scaling scaling_for(const Samples &samples) const;

  /// The derivatives in mu of the terms' functions, by a difference.
  SmallVector slopes_at(const SweepPoint &point) const;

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

  /// x = 0, whose residual is 1.
  CheckedAnswer no_solution(const SweepPoint &point, std::size_t source) const;

  /**
   * The deviations of the x in @p checked, if rounding moves it by @p noise, and its other error
   * is at most one of the @p changes. These give the norms and outputs of the differences.
   */
  std::vector<Deviation> deviations(const CheckedAnswer &checked, const Answer &noise,
                                    const std::vector<Answer> &changes) const;

  /// As it was given, and with its terms merged.
  SplitForm form;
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

private:
  std::size_t n_deviations = 0;
  double band_length;
};
} // namespace infgmres
