#include "app/program.h"

namespace infgmres::test
{
class Plugins : public Program
{
protected:
  static std::string with(const std::string &library)
  {
    return set("Additional shared libraries=" PLUGINS "/lib" + library + ".so");
  }
};

TEST_F(Plugins, TheTransportExampleMatchesItsClosedFormIn1D)
{
  // -u'' + 3 u' + c u = 0 with u(0) = 0 and u(1) = 1.
  const std::string key = "Model/Transport/";
  const std::string line = "'" PROJECT_DIRECTORY "/examples/plugin/transport.prm'" +
                           with("transport") + set("Dimension=1") + set(key + "Diffusivity=1") +
                           set(key + "Velocity=3") + set(key + "Source=0") +
                           set(key + "Fixed boundaries=left: 0; right: 1") +
                           set("Output/Probe points=0.6");
  for (const int ranks : {1, 2})
  {
    const Table sweep = solve(line, ranks);
    for (std::size_t row = 0; row < sweep.size(); row += 13)
    {
      const std::complex<double> mu = sweep.complex(row, "mu");
      const std::complex<double> k = std::sqrt(2.25 + mu + 1.5 * std::exp(-0.8 * mu));
      EXPECT_TRUE(is_close(sweep.complex(row, "probe1"),
                           std::exp(-0.6) * std::sinh(0.6 * k) / std::sinh(k), 1e-5));
    }
  }
}

TEST_F(Plugins, TheTutorialShowsTheExampleAsItIs)
{
  const std::string tutorial = content_of(PROJECT_DIRECTORY "/docs/tutorial.md");
  for (const std::string name : {"transport.cc", "CMakeLists.txt", "transport.prm"})
    EXPECT_TRUE(contains(tutorial, content_of(PROJECT_DIRECTORY "/examples/plugin/" + name)));
}

TEST_F(Plugins, AGeometryAndAPostprocessorComeFromALibrary)
{
  folder.write("ball.prm",
               "include small.prm\nsubsection Geometry model\nset Model name = ball\nsubsection "
               "Ball\nset Radius = 0.6\nend\nend\nset Additional shared libraries = " PLUGINS
               "/libextras.so\n");
  const std::string key = "Model/Helmholtz/";
  const Table sweep =
      solve("ball.prm" + set(key + "Reaction=mu^2") + set(key + "Source=0") +
                set(key + "Dirichlet boundaries=all: 1") + set(key + "Robin boundaries=") +
                set("Discretization/Polynomial degree=3"),
            2);
  EXPECT_TRUE(is_close(sweep.complex(4, "probe1"),
                       std::cyl_bessel_j(0, 1.5) / std::cyl_bessel_j(0, 1.8), 1e-4));
  EXPECT_EQ(folder.read("output/count.txt"), "5");
  EXPECT_TRUE(contains(run("--print-parameters ball.prm").out, "set Radius = 0.6"));
}

TEST_F(Plugins, ComponentsMayHaveDifferentDegrees)
{
  const Table sweep = solve("small.prm" + with("extras") + set("Model/Model name=projections") +
                            set("Model/Projections/Functions=x^2, mu*x*y^2, x - y"));
  EXPECT_TRUE(is_close(sweep.complex(4, "probe1_1"), 0.09, 1e-7));
  EXPECT_TRUE(is_close(sweep.complex(4, "probe1_2"), 3 * 0.3 * 0.16, 1e-7));
  EXPECT_TRUE(is_close(sweep.complex(4, "probe1_3"), -0.1, 1e-7));
  EXPECT_TRUE(contains(folder.read("output/solution/solution-00004.vtu"), "Name=\"u_3_re\""));
}

TEST_F(Plugins, ALibraryThatWillNotDoIsNamed)
{
  expect_refusal("small.prm" + with("missing"), "libmissing.so': No such file", 2);
  expect_refusal("small.prm" + with("other_mode"), "mode. Build the plugin again", 2);
  expect_refusal("small.prm" + set("Additional shared libraries=small.prm"),
                 "is not an infgmres plugin");

  folder.write("copy.so", content_of(PLUGINS "/libtransport.so"));
  expect_refusal("small.prm" +
                     set("Additional shared libraries=" PLUGINS "/libtransport.so; copy.so"),
                 "registers the name 'transport', which is taken");
}
} // namespace infgmres::test
