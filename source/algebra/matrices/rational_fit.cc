#include "algebra/matrices/rational_fit.h"

#include "algebra/matrices/dense.h"
#include "base/spread.h"
#include "formula/node.h"

#include <cmath>
#include <numeric>
using std::isnan; // Boost 1.74 calls it without its namespace.
#include <boost/math/interpolators/pchip.hpp>

namespace infgmres
{
namespace
{
/// A point, moved into [-1, 1], with its value and the weight of its error.
struct Datum
{
  double t;
  Complex value;
  double weight;
};

struct Goal
{
  bool is_real;
  /// A smaller error is not worth another pole.
  double least_error;
};

/// The least squares solution for @p rows whose last entries are the right-hand side.
class LeastSquares
{
public:
  explicit LeastSquares(std::vector<SmallVector> rows) : x(rows.front().size() - 1)
  {
    // This keeps columns that are nearly alike from cancelling with huge factors.
    constexpr double damping = 1e-11;
    const std::size_t n_data = rows.size();
    for (std::size_t j = 0; j < x.size(); ++j)
    {
      double square = 0;
      for (std::size_t i = 0; i < n_data; ++i)
        square += std::norm(rows[i][j]);
      rows.emplace_back(x.size() + 1)[j] = damping * (square > 0 ? std::sqrt(square) : 1);
    }
    R = triangular_factor(rows);
    for (std::size_t i = x.size(); i-- > 0;)
    {
      x[i] = R[i].back();
      for (std::size_t j = i + 1; j < x.size(); ++j)
        x[i] -= R[i][j] * x[j];
      x[i] /= R[i][i];
    }
  }

  Complex residual(const SmallVector &row) const
  {
    return std::inner_product(x.begin(), x.end(), row.begin(), -row.back());
  }

  /// The share that one of the rows has in its own fitted value.
  double leverage(SmallVector row) const
  {
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
    {
      sum += std::norm(row[i] /= R[i][i]);
      for (std::size_t j = i + 1; j < x.size(); ++j)
        row[j] -= row[i] * R[i][j];
    }
    return sum;
  }

  SmallVector x;

private:
  std::vector<SmallVector> R;
};

/// Σ r_k/(t - p_k) + Σ c_k t^k. The factors are the r_k, and then the c_k.
struct Rational
{
  SmallVector poles;
  std::size_t degree;
  SmallVector factors{};
  double misfit = 0;
  double score = std::numeric_limits<double>::infinity();

  SmallVector row_for(const Datum &datum) const
  {
    SmallVector row;
    for (const Complex pole : poles)
      row.push_back(datum.weight / (datum.t - pole));
    for (std::size_t k = 0; k <= degree; ++k)
      row.emplace_back(datum.weight * std::pow(datum.t, k));
    return row;
  }

  /// One step of vector fitting.
  void move_poles(const std::vector<Datum> &data)
  {
    // Further out, a pole acts as a polynomial does, and its residue cancels the constant.
    constexpr double farthest = 30;
    std::vector<SmallVector> rows;
    for (const Datum &datum : data)
    {
      SmallVector &row = rows.emplace_back(row_for(datum));
      for (std::size_t k = 0; k < poles.size(); ++k)
        row.push_back(-datum.value * row[k]);
      row.push_back(datum.weight * datum.value);
    }
    const SmallVector x = LeastSquares(rows).x;
    SmallMatrix H(poles.size(), poles.size());
    for (std::size_t i = 0; i < poles.size(); ++i)
      for (std::size_t j = 0; j < poles.size(); ++j)
        H(i, j) = (i == j ? poles[i] : 0) - x[x.size() - poles.size() + j];
    if (const SmallVector zeros = is_finite(H.data()) ? eigensystem(H).values : SmallVector();
        !zeros.empty())
      poles = zeros;
    for (Complex &pole : poles)
      pole /= std::max(1.0, std::abs(pole) / farthest);
  }

  /// Those that are nearer to the data than these are to each other can only stand for noise.
  void drop_poles_among(const std::vector<Datum> &data)
  {
    const auto is_false = [&](Complex pole)
    {
      for (std::size_t i = 1; i < data.size(); ++i)
        if (std::norm(pole - std::clamp(pole.real(), data[i - 1].t, data[i].t)) <
            std::pow((data[i].t - data[i - 1].t) / 2, 2))
          return true;
      return false;
    };
    poles.erase(std::remove_if(poles.begin(), poles.end(), is_false), poles.end());
  }

  /// Noise biases vector fitting, and steps of Gauss and Newton on the poles take that out.
  void polish(const std::vector<Datum> &data, const std::vector<Datum> &spaced, const Goal &goal)
  {
    constexpr int most_steps = 6;
    constexpr double least_gain = 0.01;
    fit_factors(data, goal);
    for (int step = 0; step < most_steps && !poles.empty(); ++step)
    {
      std::vector<SmallVector> rows;
      for (const Datum &datum : data)
      {
        SmallVector &row = rows.emplace_back(row_for(datum));
        for (std::size_t k = 0; k < poles.size(); ++k)
          row.push_back(factors[k] * row[k] / (datum.t - poles[k]));
        row.push_back(datum.weight * datum.value);
      }
      const SmallVector x = LeastSquares(rows).x;
      const Rational before = *this;
      for (const double length : {1.0, 0.3, 0.1})
      {
        Rational moved = before;
        for (std::size_t k = 0; k < moved.poles.size(); ++k)
          moved.poles[k] += length * x[before.factors.size() + k];
        moved.drop_poles_among(spaced);
        moved.fit_factors(data, goal);
        if (moved.score < score)
        {
          *this = moved;
          break;
        }
      }
      if (misfit > (1 - least_gain) * before.misfit)
        return;
    }
  }

  void fit_factors(const std::vector<Datum> &data, const Goal &goal)
  {
    std::vector<SmallVector> rows;
    for (const Datum &datum : data)
      rows.emplace_back(row_for(datum)).push_back(datum.weight * datum.value);
    const LeastSquares solution(rows);
    factors = solution.x;

    const auto n = static_cast<double>(data.size());
    double square = 0;
    double square_if_left_out = 0;
    for (const SmallVector &row : rows)
    {
      square += std::norm(solution.residual(row)) / n;
      square_if_left_out += std::norm(solution.residual(row) / (1 - solution.leverage(row))) / n;
    }
    misfit = std::sqrt(square);
    score = n * std::log(square_if_left_out + goal.least_error * goal.least_error) +
            static_cast<double>(factors.size() + poles.size()) * std::log(goal.is_real ? n : 2 * n);
  }

  Formula formula(const Formula &t, bool is_conjugate) const
  {
    const auto number = [&](Complex z) { return Formula(is_conjugate ? std::conj(z) : z); };
    Formula sum = number(factors.back());
    for (std::size_t k = degree; k-- > 0;)
      sum = number(factors[poles.size() + k]) + t * sum;
    for (std::size_t k = 0; k < poles.size(); ++k)
      sum = sum + number(factors[k]) / (t - number(poles[k]));
    return sum;
  }
};

std::vector<Datum> weighted_data(const std::vector<double> &points, const SmallVector &values)
{
  // An error counts against the values nearby, so that a zero does not take all the weight.
  constexpr double least_share = 1e-4;
  const double typical = norm(values) / std::sqrt(values.size());
  std::vector<Datum> data;
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    const double size =
        norm({values[i > 0 ? i - 1 : i], values[i], values[i + 1 < values.size() ? i + 1 : i]}) /
        std::sqrt(3);
    data.push_back({2 * (points[i] - points.front()) / (points.back() - points.front()) - 1,
                    values[i], typical > 0 ? 1 / std::max(size, least_share * typical) : 1});
  }
  return data;
}

/// In conjugate pairs, so that the conjugate of a table gets the conjugate fit.
SmallVector first_poles(std::size_t count, const std::vector<Datum> &data)
{
  SmallVector poles(count % 2, -2);
  for (std::size_t k = 0, n_pairs = count / 2; k < n_pairs; ++k)
  {
    const double low = data[k * (data.size() - 1) / n_pairs].t;
    const double high = data[(k + 1) * (data.size() - 1) / n_pairs].t;
    for (const double sign : {1, -1})
      poles.emplace_back((low + high) / 2, sign * (high - low) / 4);
  }
  return poles;
}

/// A fit with a misfit up to this is close.
constexpr double close_misfit = 0.03;

/// Its poles keep their distance from the @p rows.
Rational best_fit(const std::vector<Datum> &data, const std::vector<Datum> &rows, const Goal &goal)
{
  constexpr std::size_t highest_degree = 8;
  constexpr std::size_t most_poles = 40;
  constexpr std::size_t most_rows_for_poles = 1000;
  constexpr int n_moves = 10;
  // Once the fit is close, the search ends if so many more poles have not helped.
  constexpr std::size_t patience = 6;

  const std::vector<Datum> some = spread_of(data, most_rows_for_poles);
  const std::vector<Datum> spaced = spread_of(rows, most_rows_for_poles);
  Rational best{{}, 0};
  best.fit_factors(data, goal);
  const auto consider = [&](Rational candidate)
  {
    for (int move = 0; move < n_moves && !candidate.poles.empty(); ++move)
      candidate.move_poles(some);
    candidate.drop_poles_among(spaced);
    candidate.polish(some, spaced, goal);
    candidate.fit_factors(data, goal);
    best = candidate.score < best.score ? candidate : best;
  };
  for (std::size_t degree = 1; degree <= highest_degree && degree + 2 <= data.size(); ++degree)
    consider({{}, degree});
  for (std::size_t count = 1; count <= most_poles && 2 * count + 3 <= data.size() &&
                              (count <= best.poles.size() + patience || best.misfit > close_misfit);
       ++count)
    for (const std::size_t degree : {0, 1})
      consider({first_poles(count, data), degree});
  return best;
}

/// The rows, and more between them on a curve that is monotone where they are, against log mu if it
/// can be.
std::vector<Datum> filled_in(const std::vector<double> &points, const SmallVector &values)
{
  constexpr int steps_between_rows = 8;
  const bool is_logarithmic = points.front() > 0;
  std::vector<double> places;
  std::array<std::vector<double>, 2> parts;
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    places.push_back(is_logarithmic ? std::log(points[i]) : points[i]);
    parts[0].push_back(values[i].real());
    parts[1].push_back(values[i].imag());
  }
  using Curve = boost::math::interpolators::pchip<std::vector<double>>;
  const Curve real{std::vector(places), std::move(parts[0])};
  const Curve imaginary{std::vector(places), std::move(parts[1])};
  std::vector<double> more_points{points.front()};
  SmallVector more_values{values.front()};
  for (std::size_t i = 1; i < points.size(); ++i)
    for (int k = steps_between_rows - 1; k >= 0; --k)
    {
      const double place = places[i] - (places[i] - places[i - 1]) * k / steps_between_rows;
      more_points.push_back(is_logarithmic ? std::exp(place) : place);
      more_values.emplace_back(real(place), imaginary(place));
    }
  return weighted_data(more_points, more_values);
}
} // namespace

RationalFit::RationalFit(const std::vector<double> &points, const SmallVector &values)
{
  // No table is worth more digits than the first, and no curve between a few rows more than the
  // second.
  constexpr double least_error = 1e-9;
  constexpr double least_error_between_rows = 0.01;
  // So few rows cannot tell noise from shape. They come from a data sheet, and are taken at their
  // word.
  constexpr std::size_t few_rows = 12;

  const std::vector<Datum> data = weighted_data(points, values);
  Rational best = best_fit(data, data, {is_real(values), least_error});
  if (best.misfit > close_misfit && data.size() >= 4 && data.size() <= few_rows)
    best = best_fit(filled_in(points, values), data, {is_real(values), least_error_between_rows});

  const Formula t =
      (internal::make(internal::Operation::mu) - (points.front() + points.back()) / 2) /
      ((points.back() - points.front()) / 2);
  function = best.formula(t, false);
  if (is_real(values))
    function = (function + best.formula(t, true)) / 2;
  n_poles = best.poles.size();
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    errors.push_back(data[i].weight * std::abs(function(Position{}, points[i]) - values[i]));
    misfit = std::hypot(misfit, errors[i] / std::sqrt(points.size()));
  }
}
} // namespace infgmres
