#include "base/text.h"

#include <gtest/gtest.h>

#include <cstring>
#include <random>

namespace infgmres::test
{
TEST(Text, ReadsNumbersAsPeopleWriteThem)
{
  EXPECT_EQ(parse_number("+1.5"), 1.5);
  EXPECT_EQ(parse_number("-.5e1"), -5);
  EXPECT_EQ(parse_number("1.0D-02"), 0.01);
}

TEST(Text, RefusesATokenThatIsNotWhollyAFiniteNumber)
{
  for (const char *token :
       {"", "+", "1.5x", "1,5", "1e", "1d", "1d2d3", "+-1", "nan", "inf", "1e999", "0x10"})
    EXPECT_FALSE(parse_number(token)) << token;
}

TEST(Text, ExactTextReadsBackAsTheSameNumber)
{
  std::mt19937_64 generator(1);
  for (int trial = 0; trial < 1000; ++trial)
  {
    const std::uint64_t bits = generator();
    double value = 0;
    std::memcpy(&value, &bits, sizeof(value));
    EXPECT_TRUE(!std::isnormal(value) || parse_number(exact_text(value)) == value) << value;
  }
}

TEST(Text, SplitsLinesWithAnyEnding)
{
  EXPECT_EQ(split_lines("a\r\nb\rc\n\nd"), (std::vector<std::string_view>{"a", "b", "c", "", "d"}));
}

TEST(Text, SuggestsOnlyWhatIsClose)
{
  EXPECT_EQ(suggest("Tolerence", {"Method", "Tolerance"}), "Did you mean 'Tolerance'?");
  EXPECT_EQ(suggest("q", {"x", "y"}), "");
  EXPECT_EQ(suggest("Colour", {"Method", "Tolerance"}), "");
}

TEST(Text, CountsWithSeparatorsAndPlurals)
{
  EXPECT_EQ(count_of(1, "rank"), "1 rank");
  EXPECT_EQ(count_of(1234567, "value"), "1,234,567 values");
}
} // namespace infgmres::test
