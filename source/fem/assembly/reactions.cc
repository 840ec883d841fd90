// The forces of the supports on a solid. They are what its equations lack without the supports, so
// they balance its loads on any mesh.

#include "fem/assembly/assembly.h"
#include "fem/assembly/part_names.h"
#include "fem/coefficients/named_lists.h"

namespace infgmres
{
namespace
{
/// Sums wᵀ (A x - b) for some terms and loads.
class Residual
{
public:
  void add_term(const Formula &function, const Epetra_CrsMatrix &matrix, const Vector &w)
  {
    columns.add(function, 1, multiply_transposed(matrix, w));
  }

  void add_load(const Formula &function, const Vector &load, const Vector &w,
                std::optional<std::size_t> source)
  {
    if (const Complex share = inner_product(w, load); share != 0.0)
      constants.push_back({Formula(-share) * function, 0, true, source});
  }

  /// Over the @p weight of the equations.
  Functional finish(const std::string &name, const Formula &weight, Observables &observables) const
  {
    Functional result{name, false, constants, "N"};
    for (const auto &[text, term] : columns.terms)
      if (term.vector.norm() > 0)
        result.terms.push_back({term.function, observables.add_column(term.vector)});
    for (Functional::Term &term : result.terms)
      term.function = term.function / weight;
    return result;
  }

private:
  VectorSum columns;
  std::vector<Functional::Term> constants;
};

template <int dim>
class Reactions
{
public:
  Reactions(const FormContents<dim> &form, const FormBuilder &builder)
      : form(form), builder(builder), components(form.space.own_components()),
        holders(holders_of(form, builder.rows))
  {
  }

  Ids labels_in(const Setting &names) const
  {
    Ids all;
    for (const Setting &name : names.split(','))
    {
      const Ids labels = read_names(name, boundary_and_edge_names(form.space), "boundary");
      const bool is_held = std::any_of(holders.begin(), holders.end(),
                                       [&](const auto &node) {
                                         return form.solid->has(components[node.first]) &&
                                                share_of(node.second, labels) > 0;
                                       });
      if (!form.space.communicator().any(is_held) && supports_on(labels).empty())
        name.fail("nothing holds " + quote(name.text()) +
                  ", so it has no reaction. Name boundaries that are clamped, pinned or on elastic "
                  "supports.");
      all.insert(labels.begin(), labels.end());
    }
    return all;
  }

  void add(const std::string &name, const Ids &labels, Observables &observables) const
  {
    const std::vector<Integral<dim>> supports = supports_on(labels);
    std::vector<const Integral<dim> *> pointers;
    for (const Integral<dim> &one : supports)
      pointers.push_back(&one);
    const std::vector<Assembled> springs =
        supports.empty() ? std::vector<Assembled>()
                         : integrate(form, traces_on(form.space, OnBoundary{labels}, *form.solid),
                                     pointers, builder.rows, true);

    for (unsigned int d = 0; d < dim; ++d)
    {
      const unsigned int component = form.solid->first + d;
      Vector held(builder.rows);
      for (const auto &[row, own] : holders)
        held.set(row, components[row] == component ? share_of(own, labels) : 0);
      Residual residual;
      for (const FormBuilder::Term &term : builder.terms)
        residual.add_term(term.function, *term.matrix, held);
      for (std::size_t s = 0; s < builder.sources.size(); ++s)
        for (const auto &[text, load] : builder.sources[s].terms)
          residual.add_load(load.function, load.vector, held,
                            builder.sources.size() > 1 ? std::optional(s) : std::nullopt);

      // The force of elastic supports is what their own terms take from a rigid shift.
      Vector shift(builder.rows);
      for (std::size_t row = 0; row < components.size(); ++row)
        shift.set(static_cast<int>(row), components[row] == component ? -1 : 0);
      for (const Assembled &term : springs)
        if (term.matrix)
          residual.add_term(term.unit * term.function, *term.matrix, shift);
        else
          residual.add_load(term.unit * term.function, *term.vector, shift, term.source);
      observables.functionals.push_back(
          residual.finish(name + "_" + "xyz"[d],
                          form.test_scale(component) * form.weight_of(*form.solid), observables));
      observables.functionals.back().group = name;
    }
  }

private:
  /// Where several boundaries hold a node, they share its force.
  static double share_of(const Ids &holding, const Ids &labels)
  {
    const auto count = std::count_if(holding.begin(), holding.end(),
                                     [&](unsigned int one) { return labels.count(one) > 0; });
    return count > 0 ? static_cast<double>(count) / static_cast<double>(holding.size()) : 0;
  }

  std::vector<Integral<dim>> supports_on(const Ids &labels) const
  {
    std::vector<Integral<dim>> supports;
    for (const Integral<dim> &integral : form.integrals)
      if (integral.is_support && integral.boundary && share_of(*integral.boundary, labels) > 0)
        supports.push_back(integral);
    return supports;
  }

  const FormContents<dim> &form;
  const FormBuilder &builder;
  std::vector<unsigned int> components;
  std::map<int, Ids> holders;
};
} // namespace

template <int dim>
void add_reactions(const FormContents<dim> &form, const FormBuilder &builder,
                   Observables &observables)
{
  const std::vector<Setting> items = form.requirements.output_key("Reaction boundaries").items();
  if (items.empty())
    return;
  if (!form.solid)
    items.front().fail("the model has no solid. Remove this key.");
  const Reactions<dim> reactions(form, builder);
  for (std::size_t k = 0; k < items.size(); ++k)
    reactions.add("reaction" + std::to_string(k + 1), reactions.labels_in(items[k]), observables);
}

template void add_reactions(const FormContents<1> &, const FormBuilder &, Observables &);
template void add_reactions(const FormContents<2> &, const FormBuilder &, Observables &);
template void add_reactions(const FormContents<3> &, const FormBuilder &, Observables &);
} // namespace infgmres
