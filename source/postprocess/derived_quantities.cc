#include "postprocess/derived_quantities.h"

namespace infgmres
{
namespace
{
SmallVector values_of(const std::vector<Quantity> &list, const Answer &answer, std::size_t source)
{
  SmallVector values;
  for (const Quantity &one : list)
    values.push_back(one.value(answer, source));
  return values;
}

/// The largest over the sides of a shell.
Quantity von_mises_of(const std::string &probe, const std::vector<std::vector<Quantity>> &sides)
{
  return {probe + "_von_mises",
          [sides](const Answer &answer, std::size_t source)
          {
            double peak = 0;
            for (const std::vector<Quantity> &stress : sides)
              peak = std::max(peak, peak_von_mises(values_of(stress, answer, source)));
            return peak;
          },
          true, sides.front().front().unit};
}

/// ½ Re(p conj v)
Quantity intensity_of(const std::string &name, const Quantity &pressure, const Quantity &velocity)
{
  return {name,
          [p = pressure.value, v = velocity.value](const Answer &answer, std::size_t source)
          { return 0.5 * (p(answer, source) * std::conj(v(answer, source))).real(); },
          true, "W/m²"};
}
} // namespace

void add_vector(const std::vector<Quantity> &components, const Quantities::Group &group,
                Quantities &quantities)
{
  for (const Quantity &one : components)
  {
    quantities.add(one, group);
    quantities.checked.back().value =
        [own = one.value, components](const Answer &answer, std::size_t source)
    { return own(answer, source) + 2 * norm(values_of(components, answer, source)); };
  }
}

void add_derived_quantities(const Problem &problem, const std::vector<Functional> &probes,
                            std::size_t n_points, bool with_intensity, Quantities &quantities)
{
  for (std::size_t p = 0, next = n_points > 0 ? n_points * problem.mesh->n_components() : 0;
       p < n_points; ++p)
  {
    const std::string probe = "probe" + std::to_string(p + 1);
    std::vector<std::vector<Quantity>> stresses;
    std::vector<Quantity> velocity;
    for (const DerivedField &field : problem.mesh->derived)
    {
      const std::string group = probes[next].group;
      std::vector<Quantity> components;
      while (components.size() < field.components.size())
        components.push_back(quantity_of(probes[next++], 0));
      Quantities::Group together{group, field.name, {}};
      // A probe that is there for its motion, as at a free corner, may have no stress at all.
      together.least_share = field.is_stress ? 0.1 : together.least_share;
      add_vector(components, together, quantities);
      if (field.is_stress)
        stresses.push_back(components);
      if (field.name == "velocity")
        velocity = components;
    }
    if (!stresses.empty())
      quantities.list.push_back(von_mises_of(probe, stresses));
    for (std::size_t d = 0; with_intensity && d < velocity.size(); ++d)
      quantities.list.push_back(intensity_of(
          probe + "_i" + "xyz"[d],
          quantity_of(probes[p * problem.mesh->n_components() + *problem.observables.pressure], 0),
          velocity[d]));
  }
}
} // namespace infgmres
