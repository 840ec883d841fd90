#pragma once

#include "models/problem.h"

#include <nlohmann/json.hpp>

// The parts of a saved basis's description that are about measured tables and far fields.
namespace infgmres
{
nlohmann::ordered_json description_of(const MeasuredTable &table);
nlohmann::ordered_json description_of(const Radiator &radiator);

/// These throw an InputError or one of JSON's if the parts do not fit. The radiator gets no
/// entries.
MeasuredTable table_from(const nlohmann::json &description);
Radiator radiator_from(const nlohmann::json &description,
                       const std::vector<std::string> &parameters);
} // namespace infgmres
