#include "algebra/condensation/condensation.h"

#include "algebra/condensation/front_tree.h"
#include "algebra/condensation/shared_front.h"
#include "algebra/vectors/maps.h"
#include "support/dense.h"

#include <gtest/gtest.h>

namespace infgmres::test
{
namespace
{
/// A sparse symmetric matrix, of which each rank holds all entries and hands in a share.
class Symmetric
{
public:
  explicit Symmetric(int size) : size(size) {}

  /// Five points on a square grid, with @p diagonal(i) for unknown i, and −1 beside it.
  static Symmetric grid(int side, const std::function<Complex(int)> &diagonal)
  {
    Symmetric A(side * side);
    for (int i = 0; i < A.size; ++i)
    {
      A.add(i, i, diagonal(i));
      if (i % side > 0)
        A.add(i, i - 1, -1);
      if (i >= side)
        A.add(i, i - side, -1);
    }
    return A;
  }

  void add(int i, int j, Complex value) { entries[{std::max(i, j), std::min(i, j)}] += value; }

  /// Returns false if the matrix is singular. The first call fixes the pattern.
  bool factorize(bool is_complex)
  {
    const Communicator world;
    SmallVector values;
    int k = 0;
    for (const auto &[place, value] : entries)
      if (k++ % world.size() == world.rank())
      {
        values.push_back(value);
        if (!factors)
        {
          pattern.rows.push_back(place.first + 1);
          pattern.columns.push_back(place.second + 1);
        }
      }
    if (!factors)
    {
      pattern.size = size;
      pattern.is_symmetric = true;
      division = divide_among_ranks(pattern, is_complex, world).value();
      division.has_small_rest = has_small_rest;
      factors = make_condensed_factors(is_complex, precision, rows, pattern, division);
    }
    double *next = factors->values();
    for (const Complex value : values)
    {
      *next++ = value.real();
      if (is_complex)
        *next++ = value.imag();
    }
    return factors->factorize();
  }

  /// The worst backward error of any row, for up to 11 real and complex right-hand sides at once.
  double backward_error(std::mt19937 &generator) const
  {
    std::vector<Dense> loads;
    std::vector<Vector> vectors;
    for (std::size_t count = 1 + generator() % 11; loads.size() < count;)
    {
      const Complex part = std::array{Complex(0), Complex(0, 1), Complex(2, -1)}[loads.size() % 3];
      Dense x = Dense::random(size, 1, generator) + part * Dense::random(size, 1, generator);
      for (std::size_t i = 0; i < units.size(); ++i)
        x.entries[i] /= units[i];
      vectors.push_back(distributed_vector(loads.emplace_back(product(x, false))));
    }
    factors->solve(vectors);

    double worst = 0;
    for (std::size_t v = 0; v < loads.size(); ++v)
    {
      const Dense x = as_column(vectors[v].gather());
      const Dense residual = product(x, false) - loads[v];
      const Dense sizes = product(x, true);
      for (int i = 0; i < size; ++i)
        if (const double error = std::abs(residual(i, 0) / sizes(i, 0)); !(error <= worst))
          worst = std::isnan(error) ? INFINITY : error;
    }
    return worst;
  }

  /// Give each unknown a unit of its own, up to so many powers of ten from 1.
  void scale(double powers, std::mt19937 &generator)
  {
    for (const Complex power : Dense::random(size, 1, generator, powers).entries)
      units.push_back(std::pow(10, power.real()));
    for (auto &[place, value] : entries)
      value *= units[place.first] * units[place.second];
  }

  int size;
  std::map<std::pair<int, int>, Complex> entries;
  bool has_small_rest = true;
  Precision precision = Precision::full;
  Division division;
  CoordinatePattern pattern;
  std::unique_ptr<SparseFactors> factors;

private:
  Dense product(const Dense &x, bool of_magnitudes) const
  {
    Dense y(size, 1);
    const auto term = [&](Complex z) { return of_magnitudes ? std::abs(z) : z; };
    for (const auto &[place, value] : entries)
    {
      const auto [i, j] = place;
      y(i, 0) += term(value * x(j, 0));
      if (i != j)
        y(j, 0) += term(value * x(i, 0));
    }
    return y;
  }

  std::vector<double> units;
  Epetra_Map rows = even_map(size, Communicator());
};

constexpr int side = 60;
constexpr double stable = 1e-9;
} // namespace

TEST(Condensation, SolvesDefiniteAndIndefiniteGridsWithOnePlan)
{
  std::mt19937 generator(1);
  for (const auto &[is_complex, has_small_rest] :
       {std::pair{false, false}, {false, true}, {true, false}, {true, true}})
  {
    Symmetric A = Symmetric::grid(side, [](int) { return 5; });
    A.has_small_rest = has_small_rest;
    for (const double diagonal : {4.0, 3.9, 3.3, 4.0, 2.9})
    {
      for (int i = 0; i < A.size; ++i)
        A.entries[{i, i}] = {diagonal, is_complex ? 1e-4 * (i % 3) : 0};
      ASSERT_TRUE(A.factorize(is_complex));
      EXPECT_LT(A.backward_error(generator), stable) << diagonal;
      EXPECT_FALSE(A.factors->has_tiny_pivot());
    }
    for (int rank = 0; rank < Communicator().size(); ++rank)
      EXPECT_GT(A.division.rank_starts[rank + 1] - A.division.rank_starts[rank],
                A.size / (2 * Communicator().size()));
  }
}

TEST(Condensation, InSinglePrecisionKeepsHalfTheDigitsInAnyUnits)
{
  std::mt19937 generator(4);
  for (const auto &[is_complex, has_small_rest] :
       {std::pair{false, false}, {false, true}, {true, false}, {true, true}})
  {
    Symmetric A =
        Symmetric::grid(side, [part = is_complex ? 0.1 : 0](int) { return Complex(4, part); });
    // The entries are far outside the range of single precision.
    for (auto &[place, value] : A.entries)
      value *= 1e200;
    A.scale(2, generator);
    A.has_small_rest = has_small_rest;
    A.precision = Precision::single;
    ASSERT_TRUE(A.factorize(is_complex));
    const double error = A.backward_error(generator);
    EXPECT_LT(error, 1e-5);
    EXPECT_GT(error, 1e-10);
  }
}

TEST(Condensation, SolvesRandomSparseMatricesInAnyUnits)
{
  for (unsigned int seed = 0; seed < 20; ++seed)
  {
    std::mt19937 generator(seed);
    const bool is_complex = seed % 2 == 1;
    const auto number = [&]
    {
      std::uniform_real_distribution<double> draw(-1, 1);
      const double real = draw(generator);
      return Complex(real, is_complex ? draw(generator) : 0);
    };
    // Some unknowns couple to none, and some are too small on the diagonal to be pivots.
    Symmetric A(500 + static_cast<int>(generator() % 1500));
    for (int i = 0; i < A.size; ++i)
    {
      const bool is_weak = i % 9 == 8;
      A.add(i, i, is_weak ? 1e-4 : number());
      if (is_weak)
        A.add(i, i - 1, 2.0 + number());
      for (unsigned int k = generator() % 4; k > 0 && i > 20; --k)
        A.add(i, i - 1 - static_cast<int>(generator() % 20), number());
    }
    A.scale(seed % 4 < 2 ? 0 : 1, generator);
    A.has_small_rest = seed % 3 == 0;
    ASSERT_TRUE(A.factorize(is_complex)) << seed;
    EXPECT_LT(A.backward_error(generator), 100 * stable) << seed;
  }
}

TEST(Condensation, HandsPivotsOffTheDiagonalToMumps)
{
  std::mt19937 generator(2);
  Symmetric A = Symmetric::grid(side, [](int) { return 4; });
  Symmetric with_pair(A.size + 2);
  with_pair.entries = A.entries;
  with_pair.add(A.size, A.size + 1, 3);
  with_pair.add(A.size, A.size, 1e-5);
  with_pair.add(A.size + 1, A.size + 1, 1e-5);
  ASSERT_TRUE(with_pair.factorize(false));
  EXPECT_LT(with_pair.backward_error(generator), stable);
}

TEST(Condensation, SeesThatAMatrixIsSingular)
{
  // Each row sums to zero.
  Symmetric A = Symmetric::grid(side, [](int) { return 0; });
  for (const auto &[place, value] : Symmetric::grid(side, [](int) { return 0; }).entries)
    for (const int i : {place.first, place.second})
      A.add(i, i, -value);
  EXPECT_TRUE(!A.factorize(false) || A.factors->has_tiny_pivot());

  A.add(7, 7, 1);
  ASSERT_TRUE(A.factorize(false));
  EXPECT_FALSE(A.factors->has_tiny_pivot());

  for (auto &[place, value] : A.entries)
    if (place.first == 100 || place.second == 100)
      value = 0;
  EXPECT_FALSE(A.factorize(false));
}

TEST(Condensation, GivesUpOnAWeakDiagonalAndOnASingleMultiplier)
{
  EXPECT_THROW(Symmetric::grid(side, [](int) { return 1e-5; }).factorize(false), WeakDiagonal);
  for (const int multiplier : {0, side * (side + 1) / 2})
    EXPECT_THROW(
        Symmetric::grid(side, [=](int i) { return i == multiplier ? 1e-20 : 4; }).factorize(false),
        WeakDiagonal);
}

TEST(FrontTree, TwoHalvesStayApartFromTheirSeparator)
{
  // Each half is dense, and couples to all of the separator, which comes last.
  constexpr int half = 40;
  constexpr int separator = 20;
  std::vector<int> places(2 * half + separator);
  std::iota(places.begin(), places.end(), 1);
  Edges edges;
  for (int i = 0; i < 2 * half + separator; ++i)
    for (int j = 0; j < i; ++j)
      if (i >= 2 * half || i / half == j / half)
        edges.push_back({i, j});

  std::vector<std::array<int, 3>> fronts;
  for (const auto &[parent, n_pivots, n_boundary] : FrontTree(edges, places).fronts)
    fronts.push_back({parent, n_pivots, n_boundary});
  const std::vector<std::array<int, 3>> expected{
      {2, half, separator}, {2, half, separator}, {-1, separator, 0}};
  EXPECT_EQ(fronts, expected);
}

TEST(SharedFront, SumsTheRanksAndCarriesWeakPivotsToLaterPanels)
{
  std::mt19937 generator(5);
  const Communicator world;
  for (const int n : {1, 33, 150})
  {
    const Dense R = Dense::random(n, n, generator) + Complex(0, 1) * Dense::random(n, n, generator);
    Dense A = R + R.transposed();
    // These stay weak until their partners, which lie in later panels, have gone.
    for (int i = 3; i + 70 < n; i += 29)
    {
      for (int j = 0; j < n; ++j)
        A(i, j) = A(j, i) = 0;
      A(i, i + 70) = A(i + 70, i) = 3;
    }
    std::vector<int> unknowns(n);
    std::iota(unknowns.begin(), unknowns.end(), 0);
    DenseFront<Complex> front;
    front.reset(unknowns);
    for (int j = 0; j < n; ++j)
      for (int i = j + world.rank(); i < n; i += world.size())
        front.column(j)[i] = A(i, j);
    FactorStream<Complex> factors;
    ASSERT_TRUE(eliminate_together(front, factors, world));

    const Dense b = Dense::random(n, 1, generator);
    std::vector<double> real(n);
    std::vector<double> imaginary(n);
    for (int i = 0; i < n; ++i)
      real[i] = b(i, 0).real();
    factors.forward({real.data(), imaginary.data()});
    factors.backward({real.data(), imaginary.data()});
    const Dense x = solve(A, b);
    for (int i = 0; i < n && world.is_root(); ++i)
      EXPECT_LT(std::abs(Complex(real[i], imaginary[i]) - x(i, 0)), 1e-9 * x.norm()) << n;
  }
}

TEST(DenseFront, LeavesTheSchurComplement)
{
  std::mt19937 generator(3);
  for (const auto &[n, n_candidates] : {std::pair{1, 1}, {7, 3}, {64, 41}, {150, 100}})
  {
    const Dense R = Dense::random(n, n, generator) + Complex(0, 1) * Dense::random(n, n, generator);
    Dense A = R + R.transposed();
    for (int i = 1; i < n; i += 5)
      A(i, i) = 0;
    std::vector<int> unknowns(n);
    std::iota(unknowns.begin(), unknowns.end(), 0);
    DenseFront<Complex> front;
    front.reset(unknowns);
    for (int j = 0; j < n; ++j)
      for (int i = j; i < n; ++i)
        front.column(j)[i] = A(i, j);
    const int p = front.eliminate(n_candidates);
    EXPECT_GT(p, n_candidates / 2);

    const auto block = [&, n = n](bool has_pivot_rows, bool has_pivot_columns)
    {
      Dense part(has_pivot_rows ? p : n - p, has_pivot_columns ? p : n - p);
      for (int i = 0; i < part.n_rows; ++i)
        for (int j = 0; j < part.n_columns; ++j)
          part(i, j) = A(front.unknowns()[has_pivot_rows ? i : p + i],
                         front.unknowns()[has_pivot_columns ? j : p + j]);
      return part;
    };
    const Dense S =
        block(false, false) - block(false, true) * solve(block(true, true), block(true, false));
    for (int j = 0; j < n - p; ++j)
      for (int i = j; i < n - p; ++i)
        EXPECT_LT(std::abs(front.column(p + j)[p + i] - S(i, j)), 1e-10 * S.norm());
  }
}
} // namespace infgmres::test
