// The scripts that install packages, with stand-ins for apt-get and dpkg-query.

#include "app/program.h"

#include <regex>

namespace infgmres::test
{
class Scripts : public Program
{
protected:
  /// What scripts/setup says, or has apt-get do, on a @p system that has only python3-paraview.
  std::string setup_on(const std::string &system, const std::string &arguments = "") const
  {
    folder.write("os-release", system + "\n");
    folder.write("dpkg-query",
                 "#!/bin/bash\n[[ $* == *python3-paraview* ]] && echo ' installed'\n");
    folder.write("apt-get", "#!/bin/bash\necho apt-get \"$@\"\n");
    folder.write("sudo", "#!/bin/bash\nexec \"$@\"\n");
    const std::string command = "cd '" + folder.path.string() +
                                "' && chmod +x dpkg-query apt-get sudo && PATH=$PWD:$PATH "
                                "OS_RELEASE=$PWD/os-release '" PROJECT_DIRECTORY
                                "/scripts/setup' " +
                                arguments + " >said 2>&1";
    EXPECT_NE(std::system(command.c_str()), -1);
    return folder.read("said");
  }
};

TEST_F(Scripts, SetupKnowsEachSystemsNamesAndRemovesNothing)
{
  const std::string older =
      setup_on("VERSION_CODENAME=bookworm", "'python3-vtk9|python3-paraview'");
  EXPECT_TRUE(contains(older, "libflint-arb-dev") && contains(older, "--no-remove"));
  EXPECT_FALSE(contains(older, "python3-vtk9"));
  for (const char *system :
       {"VERSION_CODENAME=trixie", "VERSION_CODENAME=wilma\nUBUNTU_CODENAME=noble"})
  {
    const std::string line = setup_on(system, "--print");
    EXPECT_TRUE(contains(line, "sudo apt-get install") && contains(line, "libflint-dev"));
    EXPECT_FALSE(contains(line, "libflint-arb-dev"));
  }
  EXPECT_TRUE(contains(setup_on("UBUNTU_CODENAME=jammy"), "older than 9.4"));
}

TEST_F(Scripts, TheManualNamesEachPackageThatAScriptInstalls)
{
  const std::string manual = content_of(PROJECT_DIRECTORY "/docs/building.md");
  const std::regex list(R"(packages\+?=\(([^)]*)|/setup"? ([^\n]*))");
  const std::regex package(R"((?:^|[\s|'])([a-z][a-z0-9.+-]+))");
  int count = 0;
  for (const char *place : {"/scripts", "/benchmarks"})
    for (const auto &script :
         std::filesystem::directory_iterator(PROJECT_DIRECTORY + std::string(place)))
    {
      const std::string text =
          script.path().has_extension() || script.is_directory() ? "" : content_of(script);
      const std::string code = std::regex_replace(text, std::regex("#.*"), "");
      for (std::sregex_iterator one(code.begin(), code.end(), list), end; one != end; ++one)
      {
        const std::string names = (*one)[1].str() + (*one)[2].str();
        for (std::sregex_iterator name(names.begin(), names.end(), package); name != end;
             ++name, ++count)
          EXPECT_TRUE(manual.find("`" + (*name)[1].str() + "`") != std::string::npos)
              << (*name)[1] << " of " << script;
      }
    }
  EXPECT_GT(count, 40);
}
} // namespace infgmres::test
