#pragma once

namespace infgmres
{
/// What is to become of a cell.
enum class Mark
{
  coarsen = -1,
  keep,
  refine
};
} // namespace infgmres
