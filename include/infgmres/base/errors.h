#pragma once

#include <stdexcept>

namespace infgmres
{
/**
 * A fault in what the user gave us. The message names the place, the cause and the remedy.
 *
 * A collective function throws it on all ranks or on none.
 */
class InputError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/**
 * A failure that is not the input's fault, such as a full disk or a lack of memory.
 *
 * A collective function throws it on all ranks or on none.
 */
class RunError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};
} // namespace infgmres
