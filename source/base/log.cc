#include "base/log.h"

#include <ostream>

namespace infgmres
{
void Log::print(const std::string &line)
{
  lines += line + '\n';
  clear_progress();
  if (screen != nullptr)
    *screen << line << '\n' << std::flush;
  since_output = {};
}

void Log::progress(const std::string &line)
{
  if (screen == nullptr || since_output.seconds() < (is_terminal ? 0.1 : 2.0))
    return;
  clear_progress();
  *screen << "  " << line << (is_terminal ? "" : "\n") << std::flush;
  progress_is_shown = is_terminal;
  since_output = {};
}

void Log::clear_progress()
{
  if (progress_is_shown)
    *screen << "\r\033[K" << std::flush;
  progress_is_shown = false;
}
} // namespace infgmres
