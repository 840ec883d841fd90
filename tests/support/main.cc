// Usage: [mpirun -np N] library_tests [folder] [GoogleTest's options]

#include "app/mpi_session.h"
#include "base/communicator.h"

#include <gtest/gtest.h>

#include <iostream>

namespace
{
/// A filter that selects the suites whose files are in tests/@p folder.
std::string suites_in(const std::string &folder)
{
  const testing::UnitTest &all = *testing::UnitTest::GetInstance();
  std::string filter;
  for (int s = 0; s < all.total_test_suite_count(); ++s)
  {
    const testing::TestSuite &suite = *all.GetTestSuite(s);
    if (std::string(suite.GetTestInfo(0)->file()).find("tests/" + folder + "/") !=
        std::string::npos)
      filter += std::string(suite.name()) + ".*:";
  }
  return filter;
}

/// Ranks other than the first report only what fails.
class FailurePrinter : public testing::EmptyTestEventListener
{
  void OnTestPartResult(const testing::TestPartResult &result) override
  {
    if (result.failed())
      std::cerr << "On rank " << infgmres::Communicator().rank() << ": " << result;
  }
};
} // namespace

int main(int argc, char **argv)
{
  const infgmres::MpiSession session(argv);
  const infgmres::Communicator world;
  testing::InitGoogleTest(&argc, argv);
  if (argc > 1)
    GTEST_FLAG_SET(filter, suites_in(argv[1]) + "none");
  if (!world.is_root())
  {
    testing::TestEventListeners &listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new FailurePrinter);
  }
  const bool failed =
      RUN_ALL_TESTS() != 0 || testing::UnitTest::GetInstance()->test_to_run_count() == 0;
  return world.any(failed) ? 1 : 0;
}
