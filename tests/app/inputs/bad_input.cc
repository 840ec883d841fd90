#include "app/program.h"

namespace infgmres::test
{
using BadInput = Program;

TEST_F(BadInput, IsReportedOnceWithFileLineAndKeyOnAnyNumberOfRanks)
{
  folder.write(
      "cavity.prm",
      "include small.prm\nset Definitions = k = 2\nsubsection Model\nsubsection Helmholtz\n"
      "set Reaction = mu*(1 + kk)\nend\nend\n");
  for (const int ranks : {1, 3})
    expect_refusal(
        "cavity.prm",
        "cavity.prm:5: Model/Helmholtz/Reaction: unknown name 'kk' at column 9. Did you mean 'k'?",
        ranks);
  EXPECT_FALSE(folder.has("output"));
}

TEST_F(BadInput, ThatOnlyOneRankMeetsEndsThemAll)
{
  expect_refusal("small.prm" + set("Model/Helmholtz/Source=if(x > 0.9 && y > 0.9, 1/0, 1)"),
                 "is not finite at x = 0.97", 3);
  expect_refusal("small.prm" + set("Model/Helmholtz/Dirichlet boundaries=left: 1/(1 - y)"),
                 "is not finite at x = 0, y = 1", 3);
  expect_refusal("missing.prm", "cannot read 'missing.prm': No such file", 2);
}

TEST_F(BadInput, OnTheCommandLine)
{
  expect_refusal("", "no parameter file was given");
  expect_refusal("small.prm --valdiate", "Did you mean '--validate'?");
  expect_refusal("small.prm --set", "--set needs an assignment");
  expect_refusal("small.prm --set Solver/Methd=direct",
                 "--set: unknown key 'Methd' in Solver. Did you mean 'Method'?");
  expect_refusal(".", "it is a folder");
}

TEST_F(BadInput, InAValueNamesItsKey)
{
  const std::vector<std::pair<std::string, std::string>> cases{
      {"Dimension=4", "Give a whole number from 1 to 3"},
      {"Output directory=small.prm/out", "cannot write to"},
      {"Model/Model name=helmholz", "Did you mean 'helmholtz'?"},
      {"Model/Helmholtz/Reaction=abs(mu)", "'abs' at column 1 is applied to mu"},
      {"Model/Helmholtz/Reaction=z", "'z' depends on z, but the problem is 2D"},
      {"Model/Helmholtz/Robin boundaries=east: 1",
       "unknown boundary 'east'. The boundaries are: all, 0, 1"},
      {"Model/Helmholtz/Robin boundaries=left: 1",
       "'left' overlaps 'left' in Model/Helmholtz/Dirichlet boundaries"},
      {"Model/Helmholtz/Flux boundaries=top", "'top' has no ':'"},
      {"Geometry model/Box/Upper corner=1, 0", "the box has no extent in y"},
      {"Geometry model/Box/Repetitions=0, 1", "give positive whole numbers"},
      {"Mesh refinement/Initial global refinement=25", "about 4.5e+15 unknowns would need"},
      {"Discretization/Polynomial degree=0", "from 1 to 16"},
      {"Sweep/Values=", "the sweep is empty"},
      {"Sweep/Values=1, 2", "Separate values by ';'"},
      {"Sweep/Values=linspace(1, 2)", "is not of the form linspace(first, last, count)"},
      {"Sweep/Values=linspace(1, 2, 1e12)", "from 1 to 10000000"},
      {"Sweep/Values=logspace(-3, 2, 5)", "reaches or crosses 0"},
      {"Sweep/Values=1/0", "is not a finite number"},
      {"Sweep/File name=small.prm", "is not one finite number"},
      {"Solver/Method=fast", "The choices are: automatic, standard, tensor, low rank, direct."},
      {"Solver/Tolerance=0", "is not positive"},
      {"Solver/Scaling=i", "is complex"},
      {"Output/Fields=some", "Give 'all', 'none' or a whole number"},
      {"Output/Probe points=0.5", "has 1 coordinate. Give 2"},
      {"Output/Probe points=0.5, 0.5; 1.1, 0", "the point '1.1, 0' is outside the domain"}};
  for (const auto &[assignment, message] : cases)
  {
    expect_refusal("small.prm" + set(assignment), message);
    EXPECT_TRUE(contains(folder.read("stderr.txt"),
                         "--set: " + assignment.substr(0, assignment.find('=')) + ": "));
  }
}

TEST_F(BadInput, InAValueFileNamesItsLine)
{
  const std::string arguments = "small.prm" + set("Sweep/File name=values.txt");
  for (const auto &[content, message] :
       {std::pair("1\n2x\n", "values.txt:2: '2x' is not one finite number"),
        std::pair("nan\n1\n", "values.txt:1: 'nan' is not one finite number"),
        std::pair("1 2 3\n", "values.txt:1: "),
        std::pair("1\n1,5\n", "values.txt:2: '1,5' may have a decimal comma")})
  {
    folder.write("values.txt", content);
    expect_refusal(arguments, message);
  }
}

TEST_F(BadInput, ThatTheSolverFindsNamesItsKey)
{
  expect_refusal(
      example("helmholtz_2d.prm") + " --validate" + set("Solver/Method=low rank"),
      "Solver/Method: 'low rank' needs every full-rank term to be a polynomial in mu, but "
      "Model/Helmholtz/Reaction has the function 'sin(mu)'");
  expect_refusal("small.prm" + set("Model/Helmholtz/Dirichlet boundaries=") +
                     set("Solver/Expansion point=0"),
                 "Solver/Expansion point: at mu = 0, A(mu) is singular", 2);
  // On a fine mesh, a source with a mean of 0 hides that from the first steps.
  for (const std::string method : {"automatic", "tensor"})
    expect_refusal(
        "small.prm" + set("Model/Helmholtz/Dirichlet boundaries=") +
            set("Model/Helmholtz/Robin boundaries=") + set("Model/Helmholtz/Reaction=mu^2") +
            set("Model/Helmholtz/Source=cos(pi*x)*cos(2*pi*y)") +
            set("Geometry model/Box/Repetitions=2, 1") +
            set("Mesh refinement/Initial global refinement=5") + set("Sweep/Values=0; 1") +
            set("Solver/Method=" + method) + set("Solver/Expansion point=0"),
        "Solver/Expansion point: at mu = 0, A(mu) is singular");
}

TEST_F(BadInput, InAMeshFileNamesTheCause)
{
  const std::string plate = content_of(PROJECT_DIRECTORY "/meshes/plate.msh");
  const auto mesh_of = [](const std::string &corners, const std::string &element)
  {
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n" + corners +
           "$EndNodes\n$Elements\n1\n" + element + "\n$EndElements\n";
  };
  const std::string square = "1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n";
  const std::string arguments = "small.prm" + set("Geometry model/Model name=mesh file") +
                                set("Geometry model/Mesh file/File name=a.msh");
  for (const auto &[content, message] :
       {std::pair(plate.substr(0, plate.size() / 2), "is cut off"),
        std::pair(std::string("Point(1) = {0, 0, 0};"), "is not a Gmsh mesh"),
        std::pair(mesh_of(square, "1 3 2 1 1 1 2 3 9"), "is damaged"),
        std::pair(mesh_of(square, "1 3 2 1 1 1 2 4 3"), "has a tangled or flat cell"),
        std::pair(mesh_of(square, "1 1 2 1 1 1 2"), "is a 1D mesh, but 'Dimension' is 2")})
  {
    folder.write("a.msh", content);
    expect_refusal(arguments, message, 2);
  }
}
} // namespace infgmres::test
