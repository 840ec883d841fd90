#include "algebra/formats/matrix_file.h"
#include "algebra/formats/matrix_market.h"

#include "base/communicator.h"
#include "support/checks.h"
#include "support/dense.h"
#include "support/scratch.h"

#include <infgmres/base/errors.h>

namespace infgmres::test
{
namespace
{
constexpr Complex i(0, 1);

/// The entries, by rows, of the matrix in a file with this @p text.
SmallVector entries_of(const std::string &text, const std::string &brackets = "")
{
  const Scratch scratch;
  const Communicator world;
  const MatrixFile file = read_matrix_file(scratch.write("a.mtx", text).string() + brackets, world);
  Dense matrix(file.n_rows, file.n_columns);
  for (const int p : {0, 1})
    for (const Entry &entry : file.parts[p])
      matrix(entry.row, entry.column) += (p == 0 ? 1 : i) * entry.value;
  world.sum(matrix.entries);
  return matrix.entries;
}

std::string file_of_tests(const std::string &name)
{
  return content_of(PROJECT_DIRECTORY "/tests/" + name);
}

std::string refusal_of(const std::string &text, const std::string &brackets)
{
  try
  {
    entries_of(text, brackets);
  }
  catch (const InputError &error)
  {
    return error.what();
  }
  return "";
}

std::string mtx(const std::string &kind, const std::string &body)
{
  return "%%MatrixMarket matrix " + kind + "\n" + body;
}
} // namespace

TEST(MatrixMarket, ReadsEveryFormatFieldAndSymmetry)
{
  using V = SmallVector;
  EXPECT_EQ(entries_of(mtx("coordinate real general", "2 3 2\n1 3 1.5\n2 1 -2\n")),
            (V{0, 0, 1.5, -2, 0, 0}));
  EXPECT_EQ(entries_of(mtx("coordinate integer symmetric", "2 2 2\n1 1 3\n2 1 4\n")),
            (V{3, 4, 4, 0}));
  EXPECT_EQ(entries_of(mtx("coordinate pattern symmetric", "2 2 1\n1 2\n")), (V{0, 1, 1, 0}));
  EXPECT_EQ(entries_of(mtx("coordinate real skew-symmetric", "2 2 1\n2 1 4\n")), (V{0, -4, 4, 0}));
  EXPECT_EQ(entries_of(mtx("coordinate complex symmetric", "2 2 1\n2 1 0 4\n")),
            (V{0, 4.0 * i, 4.0 * i, 0}));
  EXPECT_EQ(entries_of(mtx("coordinate complex hermitian", "2 2 2\n2 1 1 4\n2 2 5 0\n")),
            (V{0, 1.0 - 4.0 * i, 1.0 + 4.0 * i, 5}));
  EXPECT_EQ(entries_of(mtx("array real general", "2 3\n1\n2\n3\n4\n5\n6\n")),
            (V{1, 3, 5, 2, 4, 6}));
  EXPECT_EQ(entries_of(mtx("array integer symmetric", "3 3\n1\n2\n3\n4\n5\n6\n")),
            (V{1, 2, 3, 2, 4, 5, 3, 5, 6}));
  EXPECT_EQ(entries_of(mtx("array real skew-symmetric", "3 3\n1\n2\n3\n")),
            (V{0, -1, -2, 1, 0, -3, 2, 3, 0}));
  EXPECT_EQ(entries_of(mtx("array complex hermitian", "2 2\n1 0\n0 2\n3 0\n")),
            (V{1, -2.0 * i, 2.0 * i, 3}));
}

TEST(MatrixMarket, ReadsFilesAsPeopleSaveThem)
{
  EXPECT_EQ(entries_of("\xEF\xBB\xBF\r\n  %%matrixmarket MATRIX Coordinate Real General\r\n% "
                       "caf\xE9\r\n\r\n1\t2 3\r\n"
                       "1 1 1.0D-02\r\n 1 2 +2 % two\r\n1 2 1"),
            (SmallVector{0.01, 3}));
}

TEST(MatrixMarket, NamesTheLineAndTheCauseOfAFault)
{
  const std::string general = "coordinate real general";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "a.mtx:1: this is no Matrix Market banner"},
      {"2 2 0\n", "a.mtx:1: this is no Matrix Market banner"},
      {mtx("coordinate real symetric", ""),
       "a.mtx:1: the symmetry: unknown choice 'symetric'. Did you mean 'symmetric'?"},
      {mtx("array pattern general", "1 1\n"), "an array cannot be a pattern"},
      {mtx(general, "2 2\n"), "a.mtx:2: expected the size line"},
      {mtx(general, "2000000000 2000000000 1\n"),
       "a.mtx:2: a system of this size cannot be solved"},
      {mtx(general, "2 2 2000000000\n1 1 1\n"),
       "a.mtx:3: the file ends after 1 of its 2000000000 entries"},
      {mtx(general, "2 2 1\n1 1 1\n2 2 1\n"), "a.mtx:4: there are more entries"},
      {mtx(general, "2 2 1\n0 1 1\n"),
       "a.mtx:3: the row is '0', but must be a whole number from 1 to 2"},
      {mtx(general, "2 2 1\n1 3 1\n"), "a.mtx:3: the column is '3'"},
      {mtx(general, "2 2 1\n1 1 nan\n"), "a.mtx:3: 'nan' is not a finite number"},
      {mtx(general, "2 2 1\n1 1 1,5\n"), "a.mtx:3: '1,5' is not a finite number"},
      {mtx(general, "2 2 1\n1 1 1 2\n"), "has 3 numbers, but this line has 4"},
      {mtx("coordinate real symmetric", "2 3 0\n"), "only a square matrix"},
      {mtx("coordinate real symmetric", "2 2 2\n2 1 1\n1 2 1\n"),
       "a.mtx:4: there are entries on both sides of the diagonal"},
      {mtx("coordinate real skew-symmetric", "2 2 1\n1 1 1\n"), "a.mtx:3: this diagonal entry"}};
  for (const auto &example : cases)
    EXPECT_TRUE(
        contains(message_of<InputError>([&] { entries_of(example.first); }), example.second));
}

TEST(MatrixMarket, WritesWhatReadsBackExactly)
{
  std::mt19937 generator(1);
  const Dense column = Dense::random(5, 1, generator, 1e-200) + i * Dense::random(5, 1, generator);
  std::ostringstream text;
  write_array_header(text, 5, 1, true);
  write_column(text, column.entries, true);
  EXPECT_EQ(entries_of(text.str()), column.entries);
}

TEST(MatrixFiles, Output4IsTextOrBinaryAndDenseOrInRuns)
{
  using V = SmallVector;
  const std::string text = file_of_tests("fuzz/matrix/text.op4");
  EXPECT_EQ(entries_of(text, "(DENSE)"), (V{0, 3, 1, 0, -2, 0}));
  EXPECT_EQ(entries_of(text, "(RUNS)"), (V{0, 1.0 + 2.0 * i, 0, 0, 0, 3.0 + 4.0 * i}));
  EXPECT_TRUE(contains(refusal_of(text, ""), "'DENSE, RUNS, KAA'"));
  for (const std::string name : {"text.op4", "little.op4", "big64.op4"})
  {
    const std::string bytes = file_of_tests("fuzz/matrix/" + name);
    EXPECT_EQ(entries_of(bytes, "(KAA)"), (V{2, -1, -1, 3})) << name;
    EXPECT_TRUE(contains(refusal_of(bytes.substr(0, bytes.size() - 49), "(KAA)"), "cut off"));
  }
}

TEST(MatrixFiles, AllDmigMatricesOfAFileShareTheirRows)
{
  using V = SmallVector;
  const std::string text = file_of_tests("fuzz/matrix/dmig.pch");
  EXPECT_EQ(entries_of(text, "(KAA)"), (V{2, -1, 0, -1, 3, 0, 0, 0, 0}));
  EXPECT_TRUE(is_close(entries_of(text, "(DAMP)").at(2), -2.0, 1e-15));
  EXPECT_EQ(entries_of(text, "(LOAD)"), (V{0, 0, 0, 7, 0, 0}));
  EXPECT_TRUE(contains(refusal_of(text + "DMIG,KAA,7,2,,12,1,-1.\n", "(KAA)"), "given twice"));
}

TEST(MatrixFiles, PetscsOwnFilesAreRealOrComplex)
{
  for (const auto &[name, a] : {std::pair("real.bin", Complex(1)), {"complex.bin", 1.0 + 2.0 * i}})
  {
    const std::string bytes = file_of_tests(std::string("data/petsc/") + name);
    for (const char *place : {"(1)", "(3)"})
      EXPECT_EQ(entries_of(bytes, place), (SmallVector{a, 0, 2.0 * a, 0, 3.0 * a, 4.0 * a}));
    EXPECT_EQ(entries_of(bytes, "(2)"), (SmallVector{0, 3.0 * a, 4.0 * a}));
    EXPECT_TRUE(contains(refusal_of(bytes, ""), "the matrices '1, 3'"));
    EXPECT_NE(refusal_of(bytes.substr(0, bytes.size() - 8), "(1)"), "");
  }
}
} // namespace infgmres::test
