#include "algebra/matrices/fused_products.h"

#include "support/checks.h"
#include "support/dense.h"

#include <deque>

namespace infgmres::test
{
TEST(FusedProducts, AgreeWithDenseOnesForAnyMixOfGraphsAndVectors)
{
  std::mt19937 generator(1);
  for (const int n : {1, 2, 13})
    for (int trial = 0; trial < 33; ++trial)
    {
      const int count = 1 + trial / 3;
      const Dense base = Dense::random(n, n, generator);
      const SplitForm::Matrix shared = distributed(base);
      const std::array<Dense, 2> inputs{Dense::random(n, 1, generator),
                                        Complex(1, 2) * Dense::random(n, 1, generator)};
      std::array<Dense, 2> expected{Dense::random(n, 1, generator), Dense(n, 1)};
      const std::array xs{distributed_vector(inputs[0]), distributed_vector(inputs[1])};
      std::array ys{distributed_vector(expected[0]), distributed_vector(expected[1])};

      // A copy of a matrix shares its graph.
      std::deque<Epetra_CrsMatrix> matrices;
      std::vector<Product> products;
      std::vector<const Epetra_CrsMatrix *> pointers;
      for (int j = 1; j <= count; ++j)
      {
        const std::size_t x = generator() % 2;
        const std::size_t y = generator() % 2;
        matrices.emplace_back(j % 4 == 0 ? *distributed(base) : *shared).Scale(j);
        products.push_back({&matrices.back(), &xs[x], &ys[y]});
        pointers.push_back(&matrices.back());
        expected[y] = expected[y] + Complex(j) * (base * inputs[x]);
      }
      add_products(products);
      for (const std::size_t y : {0, 1})
        EXPECT_LT((as_column(ys[y].gather()) - expected[y]).norm(), 1e-11) << n << ", " << trial;

      std::vector<std::size_t> kinds(1 + trial % 5);
      std::vector<const Vector *> vectors;
      vectors.reserve(kinds.size());
      for (std::size_t &kind : kinds)
        vectors.push_back(&xs[kind = generator() % 2]);
      const std::vector<std::vector<Vector>> all = all_products(pointers, vectors);
      for (std::size_t k = 0; k < kinds.size(); ++k)
        for (int j = 0; j < count; ++j)
          EXPECT_LT(
              (as_column(all[k][j].gather()) - Complex(j + 1) * (base * inputs[kinds[k]])).norm(),
              1e-11)
              << n << ", " << trial;
    }
}
} // namespace infgmres::test
