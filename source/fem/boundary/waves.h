#pragma once

#include "fem/assembly/form_contents.h"
#include "fem/boundary/layers.h"

namespace infgmres
{
/// What the pieces for waves need to know of each other.
struct Waves
{
  bool is_in_layer(const Position &point) const
  {
    return std::any_of(layers.begin(), layers.end(),
                       [&](const Layer &layer) { return layer.has_within(point); });
  }

  std::vector<Layer> layers;
  std::vector<Coefficient> squared_wave_numbers;
  Ids ports;
  Ids absorbing;
  std::optional<ScalarWaveMedium> medium;
  Scope medium_scope;
};

template <int dim>
Waves &waves_of(const FormContents<dim> &form)
{
  if (!form.waves)
    form.waves = std::make_shared<Waves>();
  return *form.waves;
}
} // namespace infgmres
