// Files that are easily taken for something else.

#include "app/program.h"

namespace infgmres::test
{
class DoubtfulFiles : public Program
{
protected:
  static std::string file_of(const std::string &name)
  {
    return "'" PROJECT_DIRECTORY "/tests/data/files/" + name + "/a.prm'";
  }

  static std::string table(const std::string &name, const std::string &file)
  {
    return set("Model/Matrices/Right hand side=" PROJECT_DIRECTORY "/tests/data/files/" + name +
               "/one.mtx: table(\"" PROJECT_DIRECTORY "/tests/data/files/" + name + "/" + file +
               "\")");
  }

  bool has_logged(const std::string &text) const
  {
    return folder.read("output/log.txt").find(text) != std::string::npos;
  }

  /// That of a chain of 30 masses and springs, from a dense solve.
  static constexpr std::complex<double> chain_output{-0.0061195, -0.00011449};
};

TEST_F(DoubtfulFiles, MeasuredTablesAreReadByTheirMeaning)
{
  const Table wall = solve(file_of("table_zma_polar"), 2);
  for (const auto &[row, absorption] : {std::pair(0, 0.1357), {1, 0.4839}, {2, 0.8828}})
    EXPECT_NEAR(wall.number(row, "absorption"), absorption, 1e-4);
  EXPECT_TRUE(has_logged("column 3 is the phase in degrees"));
  EXPECT_FALSE(has_logged("Warning"));

  expect_refusal(file_of("table_absorption_as_impedance"), "is no impedance", 2);
  expect_refusal(file_of("table_polar_headings"), "(mu, magnitude, deg)");
  const std::string told = table("table_polar_headings", "z.csv(mu, magnitude, deg)");
  const Table polar = solve(file_of("table_polar_headings") + told + set("Output/Save basis=true"));
  EXPECT_LT(std::abs(polar.complex(0, "output1") - std::polar(1500.0, 50 * M_PI / 180)),
            0.05 * 1500);
  expect_same_sweep(solve("output/parameters.prm"), polar, 1e-12, "output1");

  solve(file_of("table_peak"));
  EXPECT_TRUE(has_logged("rows from mu = 1227.19 to 1239.64"));
  EXPECT_EQ(solve(file_of("values_dropped")).size(), 4);
}

TEST_F(DoubtfulFiles, MeshesHaveNoFalseWalls)
{
  EXPECT_NEAR(solve(file_of("abaqus_collapsed_quad")).number(0, "probe1_re"), -0.0737, 1e-4);
  solve(file_of("abaqus_node_set_rim"), 2);
  EXPECT_TRUE(has_logged("'Walls' 4\n"));
  EXPECT_FALSE(has_logged("Inner faces"));
  solve(file_of("abaqus_infinite_elements"));
  EXPECT_TRUE(has_logged("Warning: the mesh file's infinite elements are left out"));
  solve(file_of("comsol_mesh_version_8"));
  EXPECT_TRUE(has_logged("areas: '1' 6\n") && has_logged("lengths: '0' 10\n"));
  EXPECT_NEAR(solve(file_of("nastran_include")).number(0, "probe1_re"), 1.0373, 1e-4);
}

TEST_F(DoubtfulFiles, RoundedCoordinatesAndFacetsDoNoHarm)
{
  EXPECT_NEAR(std::abs(solve(file_of("axis_off_by_a_micron")).complex(0, "probe1")), 0.1191, 1e-4);
  for (const char *name : {"nastran_tilted_port", "nastran_loose_shell"})
    EXPECT_LT(std::abs(solve(file_of(name), 2).number(0, "transmission_loss")), 1e-3) << name;
  for (const int ranks : {1, 3})
  {
    EXPECT_NEAR(std::abs(solve(file_of("probe_on_faceted_wall"), ranks).complex(0, "probe1")),
                2.282, 5e-3);
    EXPECT_TRUE(has_logged("% of a cell outside the mesh"));
  }
}

TEST_F(DoubtfulFiles, APlaneWaveHasNoAnswerAtZeroHertz)
{
  for (const int ranks : {1, 2})
  {
    const Outcome outcome = run(file_of("zero_hertz_row"), ranks);
    EXPECT_EQ(outcome.exit_code, 3);
    EXPECT_TRUE(contains(outcome.out, "exactly at its cut-off"));
    const Table duct(folder.read("output/sweep.csv"));
    EXPECT_EQ(duct.text(0, "status"), "not converged");
    EXPECT_EQ(duct.text(1, "status"), "converged");
    EXPECT_NEAR(duct.number(1, "transmission_loss"), 0, 1e-6);
  }
}

TEST_F(DoubtfulFiles, EachWayToExportASystemGivesItsOutput)
{
  for (const char *name : {"matrix_calculix", "matrix_state_space_c", "matrix_empty_rows"})
    for (const int ranks : {1, 3})
    {
      EXPECT_LT(std::abs(solve(file_of(name), ranks).complex(0, "output1") - chain_output), 1e-7)
          << name;
      EXPECT_FALSE(has_logged("Warning"));
    }
  EXPECT_TRUE(has_logged("3 unknowns, so x is 0 there: 1, 2, 3"));

  solve(file_of("matrix_upper_triangle"), 2);
  EXPECT_TRUE(has_logged("'K.mtx(symmetric)'"));
  std::filesystem::copy(PROJECT_DIRECTORY "/tests/data/files/matrix_upper_triangle",
                        folder.path / "run 10:30, (a; b)");
  folder.write("run 10:30, (a; b)/b.prm",
               folder.read("run 10:30, (a; b)/a.prm") + R"(subsection Model
  subsection Matrices
    set Terms = K.mtx(symmetric): 1 - 0.02*i; M.mtx(symmetric): -mu^2/1
  end
end
)");
  for (const char *file : {"'run 10:30, (a; b)/b.prm'", "output/parameters.prm"})
    EXPECT_LT(std::abs(solve(file).complex(0, "output1") - chain_output), 1e-7) << file;
  solve(file_of("matrix_upper_triangle") +
        set("Model/Matrices/Terms=\"run 10:30, (a; b)/K.mtx(symmetric)\": 1; \"run 10:30, (a; "
            "b)/K.mtx\": i*mu"));
  EXPECT_TRUE(has_logged("no term without '(symmetric)' has an entry below"));

  folder.write("cut.sti", "1 1  5.0000000000000");
  expect_refusal(file_of("matrix_calculix") + set("Model/Matrices/Terms=cut.sti: 1"), "cut off");
}

TEST_F(DoubtfulFiles, AnAbaqusMatrixIsSymmetricIfNoEntryHasItsMirrorImage)
{
  // [2 -1 0; -1 2 -1; 0 -1 2] (1, 1, 1) = (1, 0, 1)
  folder.write("K.mtx", "1,1,1,1,2\n5,1,1,1,-1\n5,1,5,1,2\n5,1,9,1,-1\n9,1,9,1,2\n");
  folder.write("b.mtx", "%%MatrixMarket matrix array real general\n3 1\n1\n0\n1\n");
  EXPECT_NEAR(solve("small.prm" + set("Model/Model name=matrices") + set("Output/Probe points=") +
                    set("Model/Matrices/Terms=K.mtx") + set("Model/Matrices/Right hand side=b.mtx"))
                  .number(0, "norm"),
              std::sqrt(3), 1e-12);
}
} // namespace infgmres::test
