#pragma once

#include <gtest/gtest.h>

#include <complex>
#include <string>

namespace infgmres::test
{
inline testing::AssertionResult contains(const std::string &text, const std::string &part)
{
  if (text.find(part) != std::string::npos)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "\"" << part << "\" is not in \"" << text << "\"";
}

/// Whether @p value is within a relative @p tolerance of @p expected.
inline testing::AssertionResult is_close(std::complex<double> value, std::complex<double> expected,
                                         double tolerance = 1e-14)
{
  if (std::abs(value - expected) <= tolerance * std::abs(expected))
    return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << value << " differs from " << expected << " by " << std::abs(value - expected);
}

/// The message of the @p Error that @p work throws.
template <typename Error, typename Work>
std::string message_of(const Work &work)
{
  try
  {
    work();
  }
  catch (const Error &error)
  {
    return error.what();
  }
  return "(nothing was thrown)";
}
} // namespace infgmres::test
