// report.html: the data for the page in report/.

#include "base/spread.h"
#include "postprocess/report/family.h"
#include "postprocess/sound/directivity.h"
#include "postprocess/summary.h"
#include "solver/values/values.h"

#include <boost/algorithm/string/replace.hpp>
#include <nlohmann/json.hpp>

namespace infgmres
{
namespace
{
using Json = nlohmann::json;

constexpr std::string_view page =
#include <report_page.h>
    ;

/// The sweep along one axis: Re mu, or Im mu if only that varies, or else the index.
class Axis
{
public:
  explicit Axis(const std::vector<Complex> &values)
      : values(values), order(last_indices(values.size(), values.size()))
  {
    const auto is_constant = [&](double (*part)(Complex))
    {
      return std::all_of(values.begin(), values.end(),
                         [&](Complex mu)
                         { return std::abs(part(mu - values[0])) <= 1e-12 * std::abs(mu); });
    };
    label = is_constant([](Complex z) { return z.imag(); })
                ? (values[0].imag() == 0 ? "mu" : "Re mu")
            : is_constant([](Complex z) { return z.real(); }) ? "Im mu"
                                                              : "index";
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return at(a) < at(b); });
    is_logarithmic = at(order.front()) > 0 && at(order.back()) > 100 * at(order.front()) &&
                     at(order[order.size() / 2]) < 0.15 * at(order.back());
  }

  Json description(bool is_in_hertz) const
  {
    return {
        {"label", is_in_hertz && label != "index" && label != "Im mu" ? "frequency (Hz)" : label},
        {"log", is_logarithmic}};
  }

  /// Of the value that is nearest to @p mu, if the axis is the index.
  double place_of(Complex mu) const
  {
    if (label != "index")
      return label == "Im mu" ? mu.imag() : mu.real();
    return static_cast<double>(std::min_element(values.begin(), values.end(),
                                                [&](Complex a, Complex b)
                                                { return std::norm(a - mu) < std::norm(b - mu); }) -
                               values.begin());
  }

  /// Those of the first @p count values.
  std::vector<double> places(std::size_t count) const
  {
    std::vector<double> list;
    while (list.size() < count)
      list.push_back(at(list.size()));
    return list;
  }

  /// The points at which @p y is finite. Of many, each pixel keeps its lowest and its highest.
  template <typename Function>
  Json points(const Function &y) const
  {
    using Point = std::pair<double, std::size_t>;
    std::map<std::size_t, std::pair<Point, Point>> extremes;
    for (std::size_t k = 0; k < order.size(); ++k)
      if (const Point point{y(order[k]), k}; std::isfinite(point.first))
      {
        auto &[low, high] =
            extremes.try_emplace(order.size() > 2 * n_pixels ? pixel_of(order[k]) : k, point, point)
                .first->second;
        low = std::min(low, point);
        high = std::max(high, point);
      }

    Json list = Json::array();
    for (const auto &[pixel, pair] : extremes)
      for (const auto &[k, value] : std::map<std::size_t, double>{
               {pair.first.second, pair.first.first}, {pair.second.second, pair.second.first}})
        list.push_back({rounded(at(order[k]), 9), rounded(value, 6), order[k],
                        rounded(values[order[k]].real(), 9), rounded(values[order[k]].imag(), 9)});
    return list;
  }

private:
  static constexpr std::size_t n_pixels = 1000;

  static double rounded(double value, int digits)
  {
    return parse_number(rounded_text(value, digits)).value_or(value);
  }

  double at(std::size_t index) const
  {
    return label == "index" ? static_cast<double>(index) : place_of(values[index]);
  }

  std::size_t pixel_of(std::size_t index) const
  {
    const auto warped = [&](std::size_t k) { return is_logarithmic ? std::log(at(k)) : at(k); };
    const double share =
        (warped(index) - warped(order.front())) / (warped(order.back()) - warped(order.front()));
    return share > 0 ? static_cast<std::size_t>(share * n_pixels) : 0;
  }

  const std::vector<Complex> &values;
  std::vector<std::size_t> order;
  std::string label;
  bool is_logarithmic = false;
};

/// That of the magnitude. A complex quantity is shown as a level.
std::string unit_of(const Quantity &quantity)
{
  if (!quantity.decibels.name.empty())
    return quantity.decibels.name;
  return quantity.is_real        ? quantity.unit
         : quantity.unit.empty() ? "dB"
                                 : "dB re 1 " + quantity.unit;
}

Json response_of(const Results &results, const Axis &axis, const std::optional<Family> &family,
                 const Quantity &quantity, std::size_t source)
{
  SmallVector values(results.values.size());
  for (std::size_t index = 0; index < values.size(); ++index)
    values[index] = quantity.value(results.answer(index, source), source);
  const auto split = [&](const auto &y)
  {
    if (family)
      return family->curves(
          [&](std::size_t index) {
            return results.answer(index, source).status == Status::not_converged ? NAN
                                                                                 : y(values[index]);
          });
    const auto those = [&](bool failed)
    {
      return axis.points(
          [&](std::size_t index)
          {
            return (results.answer(index, source).status == Status::not_converged) == failed
                       ? y(values[index])
                       : NAN;
          });
    };
    return Json{{"solved", those(false)}, {"failed", those(true)}};
  };

  const bool in_decibels = !quantity.is_real || !quantity.decibels.name.empty();
  return {
      {"name",
       quantity.name + (results.n_sources() > 1 ? ", source " + std::to_string(source + 1) : "")},
      {"unit", unit_of(quantity)},
      {"is_real", quantity.is_real},
      {"magnitude", split(
                        [&](Complex z) {
                          return in_decibels
                                     ? 20 * std::log10(std::abs(z) / quantity.decibels.reference)
                                     : z.real();
                        })},
      {"phase", split(
                    [&](Complex z) {
                      return quantity.is_real || z == 0.0 ? NAN
                                                          : std::arg(z + Complex()) * 180 / M_PI;
                    })}};
}

/// Fills in the responses of @p data, and what they share if they are a family.
void add_responses(const Results &results, const Axis &axis, Json &data, Json &notes)
{
  constexpr std::size_t most_responses = 32;
  std::vector<Quantity> quantities;
  std::copy_if(results.quantities.begin(), results.quantities.end(), std::back_inserter(quantities),
               [](const Quantity &one) { return one.kind != Quantity::Kind::level; });
  std::stable_partition(quantities.begin(), quantities.end(),
                        [](const Quantity &one) { return one.kind == Quantity::Kind::result; });
  if (!results.options.outputs_only)
    quantities.push_back({"norm",
                          [](const Answer &answer, std::size_t) { return answer.norm; },
                          true,
                          "",
                          Quantity::Kind::detail,
                          {1, "dB"}});

  const std::size_t count = quantities.size() * results.n_sources();
  std::optional<Family> family;
  if (const SweepGrid &grid = results.details.grid; grid.combinations.size() > 1)
  {
    data["family"] =
        family.emplace(grid, axis.places(grid.values.size()), std::min(count, most_responses))
            .description();
    if (family->is_thinned())
      notes.push_back("This page has an even selection of the values, and may miss a sharp peak. "
                      "sweep.csv has all.");
  }

  Json &list = data["responses"];
  for (std::size_t k = 0; k < std::min(count, most_responses); ++k)
    list.push_back(response_of(results, axis, family, quantities[k / results.n_sources()],
                               k % results.n_sources()));
  if (count > most_responses)
    notes.push_back("This page has the first " + std::to_string(most_responses) + " of " +
                    count_of(count, "response") + ". sweep.csv has all.");
}

/// Of each value's worst source, with a list for each status.
Json residuals_of(const Results &results, const Axis &axis)
{
  Json lists = Json::array();
  for (const Status status : {Status::converged, Status::rounding_limit, Status::not_converged})
    lists.push_back(axis.points(
        [&](std::size_t index)
        {
          std::pair worst(Status::converged, 1e-17);
          for (std::size_t source = 0; source < results.n_sources(); ++source)
            if (const Answer &answer = results.answer(index, source);
                answer.status == Status::mesh_limit)
              worst = std::max(worst, {Status::converged, answer.residual});
            else
              worst = std::max(worst, {answer.status, answer.residual});
          return worst.first == status ? std::min(worst.second, 1e10) : NAN;
        }));
  return lists;
}

Json iterations_of(const Results &results)
{
  std::vector<Json> lists(std::min<std::size_t>(results.n_sources(), 5), Json::array());
  for (const Iteration &step : results.sweep.statistics.iterations)
    if (step.values_checked > 0)
      if (step.source < lists.size())
        lists[step.source].push_back({lists[step.source].size() + 1,
                                      std::clamp(step.residual, 1e-17, 1e10),
                                      step.expansion_point + 1});
  return lists;
}

Json resonances_of(const Results &results)
{
  const Complex middle = middle_of(results.values);
  const double reach = std::abs(reach_from(middle, results.values));
  Json list = Json::array();
  for (const Resonance &one : results.sweep.resonances)
    if (one.residual < 1e-3 && std::abs(one.mu - middle) < 2 * reach)
      list.push_back({one.mu.real(), one.mu.imag(), one.error_estimate});
  return list;
}

/// For each, its rows and its fit, as points [mu, real part, imaginary part].
Json tables_of(const Results &results)
{
  constexpr std::size_t n_points = 600;
  Json list = Json::array();
  for (const auto &[name, points, values, fit] : results.details.problem.tables)
  {
    Json table{{"name", name}};
    for (const std::size_t k : evenly_spread(points.size(), n_points))
      table["rows"].push_back({points[k], values[k].real(), values[k].imag()});
    // The fit is shown between the rows too.
    for (std::size_t k = 0; k <= n_points; ++k)
    {
      const double place = static_cast<double>(k * (points.size() - 1)) / n_points;
      const std::size_t row = std::min(static_cast<std::size_t>(place), points.size() - 2);
      const double mu =
          points[row] + (place - static_cast<double>(row)) * (points[row + 1] - points[row]);
      table["fit"].push_back({mu, fit(Position{}, mu).real(), fit(Position{}, mu).imag()});
    }
    list.push_back(table);
  }
  return list;
}

Json patterns_of(const Results &results, const std::vector<Directivity> &patterns)
{
  const Observables &observables = results.details.problem.observables;
  Json list = Json::array();
  for (const auto &[index, source, plane, levels] : patterns)
    list.push_back(
        {{"name", (observables.is_in_hertz() ? "" : "mu = ") +
                      rounded_text(results.values[index], 5) +
                      (observables.is_in_hertz() ? " Hz" : "") +
                      (results.details.grid.parameters.empty()
                           ? ""
                           : ", " + text_of(results.point(index).parameters)) +
                      ", plane " + plane +
                      (results.n_sources() > 1 ? ", source " + std::to_string(source + 1) : "")},
         {"plane", plane},
         {"unit", far_field_decibels(observables).name},
         {"levels", levels}});
  return list;
}

Json seconds_of(const Results &results, const RunFacts &facts)
{
  const SweepStatistics &solver = results.sweep.statistics;
  return std::vector<std::pair<std::string, double>>{
      {"mesh", results.details.problem.mesh_seconds},
      {"assembly", results.details.problem.assembly_seconds},
      {"adaptation", facts.adaptation_seconds},
      {"factorization", solver.factorization_seconds},
      {"triangular solves", solver.triangular_solve_seconds},
      {"rest of the solver",
       solver.seconds - solver.factorization_seconds - solver.triangular_solve_seconds},
      {"spot checks", solver.spot_check_seconds},
      {"resonances", solver.resonance_seconds},
      {"output", facts.output_seconds}};
}

Json data_of(const Results &results, const RunFacts &facts,
             const std::vector<Directivity> &patterns)
{
  const Log &log = results.details.log;
  Json notes = results.sweep.advice;
  for (const std::string &warning : log.warnings())
    notes.push_back("Warning: " + warning);
  for (const std::string &alert : log.alerts())
    notes.push_back(alert);

  const Axis axis(results.values);
  Json data{{"title",
             log.record().empty() ? "infgmres" : log.record().substr(0, log.record().find('\n'))},
            {"verdict", verdict(results)},
            {"has_failed", count_with_status(results.sweep, Status::not_converged) > 0 ||
                               count_with_status(results.sweep, Status::mesh_limit) > 0},
            {"tolerance", results.options.tolerance},
            {"axis", axis.description(results.details.problem.observables.is_in_hertz())},
            {"tables", tables_of(results)},
            {"patterns", patterns_of(results, patterns)},

            {"residuals", residuals_of(results, axis)},
            {"iterations", iterations_of(results)},
            {"resonances", resonances_of(results)},
            {"seconds", seconds_of(results, facts)},
            {"expansion_points", Json::array()}};
  add_responses(results, axis, data, notes);
  data["notes"] = notes;
  for (const Complex mu : spread_of(results.details.grid.values, 500))
    data["values"].push_back({mu.real(), mu.imag()});
  for (const Complex mu : spread_of(results.sweep.statistics.expansion_points, 500))
    data["expansion_points"].push_back({mu.real(), mu.imag(), axis.place_of(mu)});
  return data;
}
} // namespace

void write_report(const Results &results, const RunFacts &facts, const OutputDirectory &output)
{
  const std::vector<Directivity> patterns = directivities_of(results);
  output.write(
      "report.html",
      [&](std::ostream &out)
      {
        // With no '<' in it, users' text cannot end the script element that holds it.
        const std::string data =
            data_of(results, facts, patterns).dump(-1, ' ', false, Json::error_handler_t::replace);
        const std::string_view slot = "%DATA%";
        out << page.substr(0, page.find(slot)) << boost::replace_all_copy(data, "<", "\\u003c")
            << page.substr(page.find(slot) + slot.size());
      });
}
} // namespace infgmres
