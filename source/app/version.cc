#include "app/version.h"

namespace infgmres
{
std::string version()
{
  return INFGMRES_VERSION;
}
} // namespace infgmres
