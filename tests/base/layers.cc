#include "support/checks.h"
#include "support/scratch.h"

#include <regex>

namespace infgmres::test
{
TEST(Architecture, EachFolderIncludesOnlyFromThoseAboveItInTheManual)
{
  const std::string manual = content_of(PROJECT_DIRECTORY "/docs/architecture.md");
  const auto place_of = [&](const std::string &folder)
  { return manual.find("\n| `" + folder + "` |"); };
  const std::regex include(R"(#include (?:"|<infgmres/)(\w+)/)");
  int count = 0;
  for (const std::filesystem::path root :
       {PROJECT_DIRECTORY "/source", PROJECT_DIRECTORY "/include/infgmres"})
    for (const auto &file : std::filesystem::recursive_directory_iterator(root))
      if (file.is_regular_file() && file.path().parent_path() != root)
      {
        const std::size_t own = place_of(*file.path().lexically_relative(root).begin());
        ASSERT_NE(own, std::string::npos) << file;
        const std::string text = content_of(file);
        for (std::sregex_iterator next(text.begin(), text.end(), include), end; next != end;
             ++next, ++count)
          EXPECT_LE(place_of((*next)[1]), own) << file << " includes from " << (*next)[1];
      }
  EXPECT_GT(count, 500);
}
} // namespace infgmres::test
