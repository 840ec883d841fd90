#include "mesh/conditions.h"

#include "support/checks.h"

namespace infgmres::test
{
TEST(Condition, HoldsWhereItsFormulaDoes)
{
  const Condition condition({"Regions", "far end : x > 1 ? y < 0 : y > 0"}, FormulaReader(), 3);
  EXPECT_EQ(condition.name.text(), "far end");
  EXPECT_TRUE(condition.holds({2, -1, 0}));
  EXPECT_FALSE(condition.holds({0, -1, 0}));
}

TEST(Condition, RefusesWhatCannotNameAPart)
{
  for (const auto &[text, cause] :
       std::map<std::string, std::string>{{"x < 1", "has no ':'"},
                                          {": x < 1", "has no name"},
                                          {"All: x < 1", "every part"},
                                          {"3: x < 1", "is a number"},
                                          {"a, b: x < 1", "comma or quotes"},
                                          {"\"a\": x < 1", "comma or quotes"},
                                          {"a: x - 1", "no comparison"},
                                          {"a: x && y", "no comparison"},
                                          {"a: mu*(x < 1)", "depends on mu"},
                                          {"a: nx > 0", "the normal"},
                                          {"a: z < 1", "is 2D"}})
    EXPECT_TRUE(contains(message_of<InputError>(
                             [&text = text] {
                               Condition({"Regions", text}, FormulaReader(), 2);
                             }),
                         cause));
  const FormulaReader with_parameter({}, {}, {{"Parameters", "depth"}});
  EXPECT_TRUE(contains(message_of<InputError>(
                           [&] {
                             Condition({"Regions", "a: depth*(x < 1)"}, with_parameter, 3);
                           }),
                       "depth"));
}
} // namespace infgmres::test
