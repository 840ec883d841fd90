// Meshes, matrices and tables as other programs write them.

#include "app/program.h"

#include <sstream>

namespace infgmres::test
{
class Files : public Program
{
protected:
  static std::string the_case(const std::string &name)
  {
    return "'" PROJECT_DIRECTORY "/tests/data/files/" + name + "/a.prm'";
  }

  /// Those of a Matrix Market file that this program wrote, after its two first lines.
  std::vector<double> numbers_in(const std::string &file) const
  {
    std::istringstream in(folder.read(file));
    std::string line;
    std::getline(std::getline(in, line), line);
    return {std::istream_iterator<double>(in), {}};
  }

  /// The load of a source or flux of 1 sums to the size of its place.
  double size_in(const std::string &name) const
  {
    double sum = 0;
    for (const double entry : numbers_in("output/system/" + name + ".mtx"))
      sum += entry;
    return std::abs(sum);
  }

  const std::string matrices =
      "small.prm" + set("Model/Model name=matrices") + set("Output/Probe points=");
};

TEST_F(Files, MeshesHaveTheirRightSizes)
{
  for (const auto &[name, size] : {std::pair("abaqus_two_parts", 6.0),
                                   {"abaqus_two_instances", 4},
                                   {"abaqus_include", 3},
                                   {"abaqus_element_order", 1},
                                   {"abaqus_tets", 1.0 / 6},
                                   {"abaqus_triangles", 1},
                                   {"abaqus_with_step", 2},
                                   {"gmsh22_comments_first", 3},
                                   {"vtk_point_data", 1},
                                   {"vtk_version", 2},
                                   {"gmsh22_tag_zero", 2}})
  {
    solve(the_case(name) + set("Output/Export system=true"), name[0] == 'v' ? 2 : 1);
    EXPECT_NEAR(size_in("b1"), size, 1e-12) << name;
  }
  EXPECT_NEAR(size_in("b2"), 1, 1e-12);
  EXPECT_TRUE(
      contains(run(the_case("vtk_version") + set("Geometry model/Mesh file/Scale=1e-1")).out,
               "Regions, with their areas: '1' 0.01, '2' 0.01"));
  EXPECT_NEAR(size_in("b1"), 0.02, 1e-12);
}

TEST_F(Files, AMeshOfAnotherDimensionIsRefusedAndLooseOrHugeOnesAreWarnedOf)
{
  expect_refusal(the_case("abaqus_3d_as_2d"), "is a 3D mesh, but 'Dimension' is 2", 2);
  expect_refusal(the_case("abaqus_tet_as_2d"), "is a 3D mesh, but 'Dimension' is 2");
  expect_refusal(the_case("vtk_tilted"), "is not parallel to the xy plane");
  EXPECT_TRUE(contains(run("--validate " + the_case("gmsh_parts_not_joined")).out,
                       "Warning: parts of the mesh touch and share no nodes"));
  EXPECT_TRUE(contains(run(the_case("vtk_version") + set("Model/Helmholtz/Reaction=0.1*mu^2") +
                           set("Geometry model/Mesh file/Scale=1000"))
                           .out,
                       "set 'Scale = 1e-3'"));
}

TEST_F(Files, MatricesOfEachFormatGiveTheSolution)
{
  // (A + I) x = (1, 2, 3), for A = [4 -1 0; -1 5 -2; 0 -2 6].
  for (const char *name : {"mtx_one_percent", "mtx_fortran_three_digit_exponent",
                           "mtx_harwell_boeing", "mtx_abaqus_export"})
    EXPECT_NEAR(solve(the_case(name), 2).number(0, "norm"), std::hypot(58, 107, 109) / 183, 1e-12)
        << name;
  EXPECT_NEAR(
      solve(the_case("mtx_vector_banner") + set("Model/Matrices/Terms=identity")).number(0, "norm"),
      std::sqrt(14), 1e-12);
}

TEST_F(Files, AnsysAndAbaqusBringTheirLoadsAndLumpedMasses)
{
  // K = [2 -1; -1 3], b = (1, 7), x = (2, 3).
  folder.write("k.hb", "Stiffness\n 7 1 1 2 1\nRSA 2 2 3 0\n(3I1) (3I1) (1P,2D9.2) (2D9.2)\nF 1 "
                       "2\n134\n122\n2.000D+00-1.00D+00\n3.000D 00\n 0.10D+01 0.70D+01\n");
  EXPECT_NEAR(solve(matrices + set("Model/Matrices/Terms=k.hb") +
                    set("Model/Matrices/Right hand side=k.hb"))
                  .number(0, "norm"),
              std::sqrt(13), 1e-12);

  const std::string whole = folder.read("k.hb");
  folder.write("k.hb", whole.substr(0, whole.size() - 5));
  expect_refusal(matrices + set("Model/Matrices/Terms=k.hb") +
                     set("Model/Matrices/Right hand side=k.hb"),
                 "cut off");

  folder.write("k.mtx", "7,2, 7,2, 2.\n12,1, 7,2, -1.\n12,1, 12,1, 2.\n");
  folder.write("m.mtx", "12,1, 12,1, 1.\n");
  folder.write("b.mtx", "** Assembled loads\n*CLOAD, REAL\n12,1, 7.\n7,2, 1.\n");
  const std::string abaqus = matrices + set("Model/Matrices/Right hand side=b.mtx");
  EXPECT_NEAR(solve(abaqus + set("Model/Matrices/Terms=k.mtx; m.mtx: mu"), 2).number(0, "norm"),
              std::sqrt(13), 1e-7);
  expect_refusal(abaqus + set("Model/Matrices/Terms=m.mtx; k.mtx"),
                 "List the stiffness matrix first");
}

TEST_F(Files, WhatSciPySavesGivesTheAnswerOfItsMatrixMarketTwin)
{
  run("--version", 1, "/usr/bin/python3 '" PROJECT_DIRECTORY "/tests/app/save_matrices.py'");
  const auto with =
      [&](const std::string &K, const std::string &C, const std::string &M, const std::string &b)
  {
    return matrices + set("Model/Matrices/Terms=" + K + ": 1; " + C + ": mu; " + M + ": mu^2") +
           set("Model/Matrices/Right hand side=" + b) + set("Model/Matrices/Output matrix=b.mtx");
  };
  const Table twin = solve(with("K.mtx", "C.mtx", "M.mtx", "b.mtx"));
  expect_same_sweep(solve(with("model.mat(K)", "model.mat(C)", "model.mat(M)", "model.mat(b)"), 3),
                    twin, 1e-7, "output1");
  expect_same_sweep(solve("output/parameters.prm"), twin, 1e-7, "output1");
  expect_same_sweep(solve(with("K.mat", "C4.mat", "M.mtx", "b.mtx")), twin, 1e-7, "output1");
  expect_same_sweep(solve(with("model73.mat(K)", "model73.mat(C)", "M.mtx", "model73.mat(b)")),
                    twin, 1e-7, "output1");
  expect_same_sweep(solve(with("K.rua", "C.mtx", "M.mtx", "b.mtx"), 2), twin, 1e-7, "output1");
  for (const std::string kind : {"csr", "csc", "coo", "dia"})
    expect_same_sweep(solve(with("K_" + kind + ".npz", "C.npz", "M.mtx", "b.npy")), twin, 1e-7,
                      "output1");
  expect_same_sweep(solve(with("model.npz(K)", "model.npz(C)", "model.npz(M)", "model.npz(b)"), 2),
                    twin, 1e-7, "output1");

  expect_refusal(with("pickled.npz", "C.mtx", "M.mtx", "b.mtx"), "scipy.sparse.save_npz");
  expect_refusal(with("model.mat", "C.mtx", "M.mtx", "b.mtx"), "as in 'model.mat(K)'", 2);
  expect_refusal(with("model.mat(k)", "C.mtx", "M.mtx", "b.mtx"), "it has no matrix 'k'");
  for (const std::string name : {"K.mat", "C4.mat", "C.npz", "b.npy"})
  {
    const std::string whole = folder.read(name);
    folder.write(name, whole.substr(0, whole.size() * 3 / 4));
    expect_refusal(with(name, "C.mtx", "M.mtx", "b.mtx"), "cut off");
  }
}

TEST_F(Files, TablesGiveTheirValuesOrNameBothReadings)
{
  EXPECT_EQ(solve(the_case("values_measured_curve"), 2).complex(1, "mu"), 200.0);
  EXPECT_TRUE(contains(folder.read("output/log.txt"), "from column 'Frequency (Hz)'"));
  EXPECT_EQ(solve(the_case("values_measured_curve") + set("Sweep/Columns=spl")).complex(1, "mu"),
            68.4);
  EXPECT_EQ(solve(the_case("values_numpy_complex")).complex(0, "mu"), std::complex(1.5, 0.2));
  expect_refusal(the_case("values_thousands"),
                 "v.csv:2: '1,000' may be one number with its thousands set apart", 2);
}

TEST_F(Files, ARangeMayStandInAFormulaAndSignsMayBeTypographic)
{
  const Table sweep =
      solve("small.prm" + set("Sweep/Values=2*pi*linspace(1, 2, 5)/343; \u22121\u00A0+ 3"));
  EXPECT_DOUBLE_EQ(sweep.number(1, "mu_re"), 2 * M_PI * 1.25 / 343);
  EXPECT_EQ(sweep.number(5, "mu_re"), 2);
  expect_refusal("small.prm" + set("Sweep/Values=mu*linspace(1, 2, 5)"), "has mu in it");
  folder.write("pasted.prm",
               "include\u00A0small.prm\n\u00A0\u00A0subsection\u00A0Sweep\nset\u00A0Values\u00A0="
               "\u00A0\u22122\u00A0\nend\u00A0\n");
  EXPECT_EQ(solve("pasted.prm").number(0, "mu_re"), -2);
}
} // namespace infgmres::test
