#include "fem/assembly/law_tables.h"

#include "fem/assembly/accumulator.h"
#include "formula/node.h"

#include <Epetra_BLAS.h>

namespace infgmres
{
namespace
{
/// Add Σ_r ε_rᵀ σ_r to the @p matrix, which has a block for each pair of components.
void add_work(const Strains &strains, const Strains &stresses, double factor, PointTable &matrix)
{
  const unsigned int width = strains.n_components();
  for (unsigned int row = 0; row < stresses.size(); ++row)
    for (unsigned int a = 0; a < width; ++a)
      for (unsigned int b = 0; b < width; ++b)
        if (const PointTable *test = strains.find(row, a), *trial = stresses.find(row, b);
            test != nullptr && trial != nullptr)
        {
          const auto n = static_cast<int>(test->n());
          Epetra_BLAS().GEMM('N', 'T', n, n, static_cast<int>(test->m()), factor, &(*trial)(0, 0),
                             n, &(*test)(0, 0), n, 1, &matrix(a * test->n(), b * test->n()),
                             static_cast<int>(matrix.n()));
        }
}
} // namespace

template <int dim>
LawTables::LawTables(const FormContents<dim> &form, const Law &law, const LocalCells<dim> &cells,
                     const Sites<dim> &sites)
    : law(law)
{
  std::map<std::string, std::size_t> places;
  for (const Law::Term &term : law.terms)
    for (const Coefficient::Piece &piece : term.c.pieces())
    {
      if (std::none_of(law.regions.begin(), law.regions.end(),
                       [&](unsigned int region) { return piece.covers(region); }))
        continue;
      const Setting &origin = term.c.setting();
      if (internal::Node::of(piece.formula).has_normal)
        origin.fail(
            "nx, ny and nz are the normal of a boundary, and there is none here. Remove them.");
      const auto points = [&]
      {
        std::vector<Position> all;
        for (const auto &site : sites.list)
          if (piece.covers(site.region()) && law.regions.count(site.region()) > 0)
            for (const Position &point : cells(site).points)
              all.push_back(point);
        return all;
      };
      Piece &own = pieces.emplace_back(
          Piece{&term, &piece, form.separator(piece.formula, origin, points), {}});
      for (const Formula &function : own.coefficient.functions)
      {
        const auto [place, is_new] = places.try_emplace(function.to_string(), parts.size());
        if (is_new)
          parts.insert(parts.end(), {{function, 1, {}}, {function, {0, 1}, {}}});
        own.targets.push_back(place->second);
        for (std::size_t k = 0; k < 2 && !origin.key().empty(); ++k)
          parts[place->second + k].keys.insert(origin.key());
      }
    }
}

void LawTables::evaluate(const LocalCell &cell, unsigned int n_components, bool with_measures)
{
  strains.reset(n_components, cell.points.size(), cell.unit.nodes.size());
  law.strains(cell, strains);
  for (Part &part : parts)
  {
    part.stresses.reset(n_components, cell.points.size(), cell.unit.nodes.size());
    part.is_used = false;
  }
  for (const Piece &piece : pieces)
    if (piece.piece->covers(cell.region))
      add(piece, cell, with_measures);
}

void LawTables::add(const Piece &piece, const LocalCell &cell, bool with_measures)
{
  const std::size_t n_points = cell.points.size();
  std::vector<std::vector<double>> weights(2 * piece.targets.size(), std::vector<double>(n_points));
  SmallVector values;
  for (std::size_t q = 0; q < n_points; ++q)
  {
    if (q == 0 || piece.piece->formula.space_dimension() > 0)
      piece.coefficient.evaluate(cell.points[q], {}, values);
    for (std::size_t k = 0; k < weights.size(); ++k)
      weights[k][q] = (k % 2 == 0 ? values[k / 2].real() : values[k / 2].imag()) *
                      (with_measures ? cell.measures[q] : 1);
  }

  std::vector<double> factors(n_points);
  for (std::size_t k = 0; k < weights.size(); ++k)
  {
    if (std::all_of(weights[k].begin(), weights[k].end(),
                    [](double weight) { return weight == 0; }))
      continue;
    Part &part = parts[piece.targets[k / 2] + k % 2];
    part.is_used = true;
    for (const Law::Entry &entry : piece.term->entries)
    {
      std::transform(weights[k].begin(), weights[k].end(), factors.begin(),
                     [&](double weight) { return entry.factor * weight; });
      for (unsigned int c = 0; c < strains.n_components(); ++c)
        if (const PointTable *strain = strains.find(entry.strain, c))
          part.stresses.add(entry.row, c, factors, *strain);
    }
  }
}

template <int dim>
std::vector<Assembled> integrate_laws(const FormContents<dim> &form, const Sites<dim> &sites,
                                      const std::vector<const FieldLaw *> &laws,
                                      const Epetra_Map &rows)
{
  const LocalCells<dim> cells(form.space, sites.scope);
  Accumulator::Elements elements;
  for (const auto &site : sites.list)
  {
    for (const int unknown : cells.unknowns(site).numbers)
      elements.unknowns.push_back(unknown);
    elements.starts.push_back(elements.unknowns.size());
  }
  Accumulator accumulator(rows, std::move(elements), HangingNodes(form.space.hanging_nodes()));

  // The sums go by the text of the function, and by whether they are imaginary.
  std::map<std::pair<std::string, bool>, std::pair<Assembled, std::vector<double>>> sums;
  std::deque<LawTables> tables;
  std::map<const LawTables::Part *, std::vector<double> *> targets;
  for (const FieldLaw *one : laws)
    for (const LawTables::Part &part : tables.emplace_back(form, one->law, cells, sites).parts)
    {
      auto &[result, sum] = sums[{part.function.to_string(), part.unit != 1.0}];
      result.keys.insert(part.keys.begin(), part.keys.end());
      result = {part.function, part.unit, {}, result.keys, {}, {}, false};
      targets[&part] = &sum;
    }

  const double factor = form.space.unit_of(sites.scope.first) * form.test_scale(sites.scope.first);
  const auto add_site = [&](std::size_t e)
  {
    const auto &site = sites.list[e];
    const LocalCell cell = cells(site);
    const unsigned int n = cells.n_components(site) * cell.unit.nodes.size();
    std::map<std::vector<double> *, PointTable> matrices;
    for (std::size_t k = 0; k < laws.size(); ++k)
      if (laws[k]->law.regions.count(site.region()) > 0)
      {
        tables[k].evaluate(cell, cells.n_components(site), true);
        for (const LawTables::Part &part : tables[k].parts)
          if (part.is_used)
            add_work(tables[k].strains, part.stresses, factor,
                     matrices.try_emplace(targets[&part], n, n).first->second);
      }
    const PointTable combination =
        form.space.has_several_degrees() ? cells.unknowns(site).combination : PointTable();
    accumulator.select(e);
    for (auto &[sum, matrix] : matrices)
    {
      if (!combination.empty())
        matrix = product(combination, product(matrix, combination), true);
      accumulator.add_matrix(&matrix(0, 0), *sum);
    }
    if (e % 256 == 0)
      form.log.progress("assembling: " + std::to_string(100 * e / sites.list.size()) + "%");
  };
  form.space.communicator().together(
      [&]
      {
        for (std::size_t e = 0; e < sites.list.size(); ++e)
          add_site(e);
      });

  std::vector<Assembled> results;
  for (auto &[key, one] : sums)
    if ((one.first.matrix = accumulator.to_matrix(std::move(one.second))))
      results.push_back(std::move(one.first));
  return results;
}

#define INSTANTIATE(dim)                                                                           \
  template LawTables::LawTables(const FormContents<dim> &, const Law &, const LocalCells<dim> &,   \
                                const Sites<dim> &);                                               \
  template std::vector<Assembled> integrate_laws(const FormContents<dim> &, const Sites<dim> &,    \
                                                 const std::vector<const FieldLaw *> &,            \
                                                 const Epetra_Map &);

INSTANTIATE(1)
INSTANTIATE(2)
INSTANTIATE(3)
#undef INSTANTIATE
} // namespace infgmres
