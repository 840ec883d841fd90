// Which values a table gives.

#include "app/value_file.h"
#include "base/text.h"
#include "support/checks.h"

#include <infgmres/base/errors.h>

namespace infgmres::test
{
namespace
{
/// The values, or else the refusal.
std::string reading_of(const std::string &text, const std::string &columns = "automatic")
{
  try
  {
    std::vector<std::string> values;
    for (const Complex mu : parse_value_file(text, "v.csv", {"Columns", columns}).values)
      values.push_back(rounded_text(mu));
    return join(values, "; ");
  }
  catch (const InputError &error)
  {
    return error.what();
  }
}
} // namespace

TEST(Tables, TheHeadingsPickTheColumn)
{
  for (const char *text :
       {"100\n200", "Frequency (Hz),SPL (dB)\n100,71\n200,68", "Level;f\ndB;Hz\n71,2;100\n68,4;200",
        "f\tp\n[Hz]\t[Pa]\n100\t1\n200\t2", "% freq (Hz)   Pressure (Pa)\n100 1+2i\n200 2+1i",
        "\"Name\",\"Frequency\"\n\"a, b\",\"100\"\nc,\"200\"", ",mu\n0,100.0\n1,200.0",
        "low,band,100\nhigh,band,200", "Frequency,Re,Im\n100,1,2\n200,3,4",
        "sep=;\nFreq [Hz];Absorption (%);Note\n100;20;x\n200;30;y", "100,\n200,\n,",
        "Note,Frequency\n-,[1/s]\nmic #1,100\n#2 pump,200", ",0\n0,100.0\n1,200.0",
        "Test 12\nf,SPL\n100,1\n200,2", "* Start: 20 Hz\n* Freq(Hz) SPL(dB)\n100 1\n200 2",
        "% L (m)   freq (Hz)    Transmission loss (dB)\n1 100 3\n1 200 4"})
    EXPECT_EQ(reading_of(text), "100; 200") << text;
}

TEST(Tables, ComplexValuesComeInTwoColumnsOrOne)
{
  for (const char *text :
       {"1.5 -2\n3", "1.5,-2\n3,0", "1,5;-2\n3;0", "1,5\t-2\n3\t0",
        "# Measured values\n1.5 -2\n3 0", "Run number 7\n1.5  \t-2\n3 0",
        "mu_im,mu_re\n-2,1.5\n0,3", "index,mu_re,mu_im,norm\n0,1.5,-2,7\n1,3,0,7",
        "Re(k) Im(k)\n1.5 -2\n3 0", " (1.5e+00-2.0e+00j)\n (3+0j)", "(1.5+-2j)\n3",
        "1.5 - 2.0i\n3 + 0i", "15e-1\u22122i\n3"})
    EXPECT_EQ(reading_of(text), "1.5 - 2*i; 3") << text;
}

TEST(Tables, TwoReadingsAreBothNamedAndColumnsChooses)
{
  for (const char *text : {"500\n1,000", "1,500\n2,500", "500\n1 500", "1\u00A0000\n2\u00A0000",
                           "0.5\n1,000.5", "1,5\n2,5", "100\n200,5\n1.000,5"})
    EXPECT_TRUE(contains(reading_of(text), "set 'Columns = 1, 2'")) << text;
  EXPECT_TRUE(contains(reading_of("\"1,000\""), "thousands set apart, or a decimal comma"));
  EXPECT_TRUE(contains(reading_of("800;85,1\n1.000;86,2"), "'1.000' may have its thousands"));
  for (const char *text :
       {"1 2 3\n4 5 6", "time (s),p (Pa)\n1.0,2\n3,4", "Frequency Hz SPL dB\n100 71\n200 68",
        "# f spl\n100 71\n200 68", "# frequency [Hz] transmission loss\n100 71\n200 68"})
    EXPECT_TRUE(contains(reading_of(text), "Set 'Columns = 1' for the first alone")) << text;

  EXPECT_EQ(reading_of("1,5\n2,5", "1, 2"), "1 + 5*i; 2 + 5*i");
  EXPECT_EQ(reading_of("1 2 3\n4 5 6", "3"), "3; 6");
  EXPECT_EQ(reading_of("time (s),p (Pa)\n1.0,2\n3,4", "P"), "2; 4");
  EXPECT_TRUE(
      contains(reading_of("a,b\n1.0,2", "c"), "Give a number from 1 to 2, or one of 'a', 'b'"));
}

TEST(Tables, NoRowIsSkippedForAFault)
{
  for (const char *text :
       {"1\nnan\n2", "1\nmu\n2", "f,spl (dB)\n1,2\n,3", "1.0,2\n,3", "1\n1.5-3", "1 2\n3 x",
        "Note,Frequency (Hz)\nmic,\nfan,250", "Note;Freq\n-;Hz\nmic;about 100\nfan;250"})
    EXPECT_TRUE(contains(reading_of(text), "is not one finite number")) << text;
}

TEST(Tables, TextThatChangesTheNumbersIsRefusedAndAGuessIsMarked)
{
  EXPECT_TRUE(contains(reading_of("1.0e+03 *\n0.1\n0.2"), "is a factor"));
  EXPECT_TRUE(contains(reading_of("Note,f\na,1\nb,2\nTotal,3"), "sums up other rows"));
  EXPECT_TRUE(contains(reading_of("100 Hz\n1 kHz"), "another unit"));
  EXPECT_TRUE(
      contains(reading_of("%%MatrixMarket matrix array real general\n2 1\n5\n6"), "Matrix Market"));
  EXPECT_TRUE(parse_value_file("0,100.0\n1,200.5", "v.csv", {}).is_a_guess);
  EXPECT_FALSE(parse_value_file("re,im\n0,100.0\n1,200.5", "v.csv", {}).is_a_guess);
}

TEST(Tables, NumbersThatUnderflowAreZeroAndThoseThatOverflowAreNone)
{
  EXPECT_EQ(parse_number("1e-400"), 0);
  EXPECT_EQ(parse_number("1D-400"), 0);
  EXPECT_EQ(parse_number("1e400"), std::nullopt);
}
} // namespace infgmres::test
