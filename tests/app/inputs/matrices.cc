// The model 'matrices', and the exports that it reads.

#include "app/program.h"

namespace infgmres::test
{
namespace
{
using Complex = std::complex<double>;
constexpr Complex i(0, 1);

class Matrices : public Program
{
protected:
  Matrices()
  {
    write_array("in/K.mtx", "2 2\n4 0\n1 1\n0 0\n3 0");
    write_array("in/L.mtx", "2 1\n1 2\n0 1");
    write_array("in/R.mtx", "2 1\n0 -1\n2 1");
    write_array("in/b.mtx", "2 2\n1 0\n0 0\n0 0\n0 1");
    write_array("in/wide.mtx", "3 1\n1 0\n2 0\n3 0");
    folder.write("in/case.prm", R"(subsection Model
  set Model name = matrices
  subsection Matrices
    set Terms           = identity: -mu; K.mtx
    set Low rank terms  = L.mtx, R.mtx: exp(-mu)
    set Right hand side = b.mtx: 1; L.mtx: mu
    set Output matrix   = R.mtx
  end
end
subsection Sweep
  set Values = 0.5; 1; 1 + i/2
end
subsection Solver
  set Tolerance = 1e-12
end
)");
  }

  void write_array(const std::string &name, const std::string &body) const
  {
    folder.write(name, "%%MatrixMarket matrix array complex general\n" + body);
  }

  /// By Cramer's rule.
  static std::array<Complex, 2> solution(Complex mu, bool second_source)
  {
    const std::array<Complex, 2> L{1.0 + 2.0 * i, i};
    const std::array<Complex, 2> R{-i, 2.0 + i};
    const auto A = [&](Complex k, int row, int column)
    { return k - (row == column ? mu : 0) + std::exp(-mu) * L[row] * R[column]; };
    const Complex b0 = (second_source ? 0.0 : 1.0) + mu * L[0];
    const Complex b1 = (second_source ? i : 0) + mu * L[1];
    const Complex determinant = A(4, 0, 0) * A(3, 1, 1) - A(0, 0, 1) * A(1.0 + i, 1, 0);
    return {(A(3, 1, 1) * b0 - A(0, 0, 1) * b1) / determinant,
            (A(4, 0, 0) * b1 - A(1.0 + i, 1, 0) * b0) / determinant};
  }

  /// The entries of a complex array file, by columns.
  std::vector<Complex> read_array(const std::string &name) const
  {
    std::istringstream text(folder.read(name));
    std::string line;
    std::getline(text, line);
    std::getline(text, line);
    std::vector<Complex> entries;
    for (double real = 0, imaginary = 0; text >> real >> imaginary;)
      entries.emplace_back(real, imaginary);
    return entries;
  }
};
} // namespace

TEST_F(Matrices, ComplexFilesGiveTheSolutionByEveryMethod)
{
  for (const auto &[method, ranks] :
       {std::pair("automatic", 1), std::pair("standard", 2), std::pair("tensor", 3),
        std::pair("low rank", 3), std::pair("direct", 2)})
  {
    const Table sweep = solve("in/case.prm" + set("Output/Solution vectors=true") +
                                  set(std::string("Solver/Method=") + method),
                              ranks);
    const std::vector<Complex> vectors = read_array("output/solutions.mtx");
    ASSERT_EQ(vectors.size(), 12U);
    for (std::size_t row = 0; row < 6; ++row)
    {
      const auto [x0, x1] = solution(sweep.complex(row, "mu"), row % 2 == 1);
      EXPECT_TRUE(is_close(vectors[2 * row], x0, 1e-10)) << method;
      EXPECT_TRUE(is_close(vectors[2 * row + 1], x1, 1e-10)) << method;
      EXPECT_TRUE(is_close(sweep.complex(row, "output1"), -i * x0 + (2.0 + i) * x1, 1e-10))
          << method;
    }
  }
  const Table first = solve("in/case.prm");
  expect_same_sweep(solve("output/parameters.prm"), first, 1e-14, "output1");
}

TEST_F(Matrices, AFileThatDoesNotFitIsNamed)
{
  const std::string key = "Model/Matrices/";
  const std::vector<std::pair<std::string, std::string>> cases{
      {key + "Terms=in/K.mtx: 1; in/L.mtx: mu",
       "Terms: 'in/L.mtx' is 2 x 1, but a term must be square"},
      {key + "Terms=in/K.mtx: x", "Terms: 'x' depends on x, but there is no position here"},
      {key + "Terms=in/M.mtx: 1", "Terms: cannot read 'in/M.mtx'"},
      {key + "Terms=", "Terms: there are none"},
      {key + "Right hand side=in/wide.mtx",
       "Right hand side: 'in/wide.mtx' is 3 x 1, but 'K.mtx' is 2 x 2"},
      {key + "Low rank terms=in/L.mtx, in/K.mtx: 1",
       "'in/L.mtx' has 1 column, but 'in/K.mtx' has 2"},
      {key + "Low rank terms=in/L.mtx: 1", "does not name two factors"},
      {key + "Output matrix=in/case.prm",
       "Output matrix: in/case.prm:1: this is no Matrix Market banner"},
      {"Output/Probe points=0, 0", "the model has no mesh"}};
  for (const auto &[assignment, message] : cases)
    expect_refusal("in/case.prm" + set(assignment), message);
  expect_refusal("in/case.prm" + set(cases[4].first), cases[4].second, 3);
}

TEST_F(Matrices, AnExportedSystemGivesTheSameSolutions)
{
  const std::string vectors = set("Output/Solution vectors=true");
  const Table first = solve("small.prm" + vectors + set("Output/Export system=true") +
                                set("Solver/Method=low rank") + set("Solver/Tolerance=1e-11") +
                                set("Model/Helmholtz/Source=exp(x); i*mu") +
                                set("Model/Helmholtz/Reaction=mu^2*(1 + x*(1 - y))") +
                                set("Model/Helmholtz/Port boundaries=top: wall 0.3"),
                            2);
  const std::vector<Complex> expected = read_array("output/solutions.mtx");
  for (const int ranks : {1, 3})
  {
    ASSERT_EQ(run("output/system/system.prm" + vectors, ranks).exit_code, 0);
    const Table again(folder.read("output-system/sweep.csv"));
    expect_same_sweep(again, first, 1e-9, "");
    EXPECT_TRUE(is_close(again.complex(9, "output1"), first.complex(9, "probe1"), 1e-9));
    const std::vector<Complex> entries = read_array("output-system/solutions.mtx");
    ASSERT_EQ(entries.size(), expected.size());
    for (std::size_t k = 0; k < entries.size(); ++k)
      EXPECT_LT(std::abs(entries[k] - expected[k]), 1e-8);
  }
}
} // namespace infgmres::test
