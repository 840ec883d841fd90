#include "base/text.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <numeric>

namespace infgmres
{
namespace
{
constexpr std::string_view white_space = " \t\r\n\f\v";
constexpr std::array<std::string_view, 4> wide_spaces{"\u00A0", "\u2007", "\u2009", "\u202F"};
constexpr std::string_view minus_sign = "\u2212";

/// The Levenshtein distance.
/// Swapping two neighbors counts as one edit.
std::size_t edit_distance(std::string_view a, std::string_view b)
{
  std::vector table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i)
    for (std::size_t j = 0; j <= b.size(); ++j)
    {
      table[i][j] = i == 0 || j == 0
                        ? i + j
                        : std::min({table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1),
                                    table[i - 1][j] + 1, table[i][j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        table[i][j] = std::min(table[i][j], table[i - 2][j - 2] + 1);
    }
  return table.back().back();
}

template <typename... Format>
std::string number_text(double value, Format... format)
{
  std::array<char, 64> buffer{};
  return {buffer.data(),
          std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, format...).ptr};
}
} // namespace

std::string_view trim(std::string_view text)
{
  for (std::size_t before = 0; before != text.size();)
  {
    text.remove_prefix(std::min(text.find_first_not_of(white_space), text.size()));
    text = text.substr(0, text.find_last_not_of(white_space) + 1);
    before = text.size();
    if (text.empty() || ((text.front() | text.back()) & 0x80) == 0)
      break;
    for (const std::string_view space : wide_spaces)
      if (text.substr(0, space.size()) == space)
        text.remove_prefix(space.size());
      else if (text.size() >= space.size() && text.substr(text.size() - space.size()) == space)
        text.remove_suffix(space.size());
  }
  return text;
}

std::string with_plain_signs(std::string text)
{
  std::size_t length = 0;
  for (std::size_t k = 0; k < text.size(); ++length)
  {
    const auto is_here = [&](std::string_view sign)
    { return (text[k] & 0x80) != 0 && text.compare(k, sign.size(), sign) == 0; };
    const auto *space = std::find_if(wide_spaces.begin(), wide_spaces.end(), is_here);
    const auto [plain, width] = space != wide_spaces.end() ? std::pair(' ', space->size())
                                : is_here(minus_sign)      ? std::pair('-', minus_sign.size())
                                                           : std::pair(text[k], std::size_t(1));
    text[length] = plain;
    k += width;
  }
  text.resize(length);
  return text;
}

std::string fold(std::string_view text)
{
  const std::string plain = with_plain_signs(std::string(text));
  const std::vector<std::string_view> words = split_words(plain, white_space);
  std::string result = join({words.begin(), words.end()}, " ");
  for (char &letter : result)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return result;
}

std::vector<std::string_view> split_lines(std::string_view text)
{
  std::vector<std::string_view> lines;
  std::size_t start = 0;
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] == '\n' || text[i] == '\r')
    {
      lines.push_back(text.substr(start, i - start));
      if (text.substr(i, 2) == "\r\n")
        ++i;
      start = i + 1;
    }
  if (start < text.size())
    lines.push_back(text.substr(start));
  return lines;
}

std::vector<std::string_view> split_words(std::string_view text, std::string_view separators)
{
  std::vector<std::string_view> words;
  std::size_t start = text.find_first_not_of(separators);
  while (start != std::string_view::npos)
  {
    const std::size_t end = text.find_first_of(separators, start);
    words.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(separators, end);
  }
  return words;
}

bool mentions(std::string_view text, std::string_view words)
{
  const std::string folded = fold(text);
  for (const std::string_view word : split_words(folded, " _.,;:/()[]{}\""))
    for (const std::string_view known : split_words(words))
      if (known.back() == '*'
              ? word.substr(0, known.size() - 1) == known.substr(0, known.size() - 1)
              : word == known)
        return true;
  return false;
}

std::string join(const std::vector<std::string> &words, std::string_view separator)
{
  std::string result;
  for (std::size_t i = 0; i < words.size(); ++i)
    result.append(i == 0 ? "" : separator).append(words[i]);
  return result;
}

std::string quote(std::string_view text)
{
  constexpr std::size_t longest = 160;
  std::size_t length = std::min(text.size(), longest);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
    --length; // Do not cut a UTF-8 character in two.
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return std::iscntrl(c) != 0; }, ' ');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

std::string suggest(std::string_view word, const std::vector<std::string> &known)
{
  const std::string folded = fold(word.substr(0, 100));
  // More edits than these make another word: 'Wall boundaries' is no slip for 'Flux boundaries'.
  const std::size_t most_edits = folded.size() < 6 ? 1 : folded.size() < 20 ? 2 : 3;
  std::size_t best = most_edits + 1;
  std::string suggestion;
  for (const std::string &candidate : known)
  {
    const std::size_t distance = edit_distance(folded, fold(candidate));
    if (distance < best && distance < std::max(folded.size(), candidate.size()))
    {
      best = distance;
      suggestion = "Did you mean " + quote(candidate) + "?";
    }
  }
  return suggestion;
}

std::string suggest_or_list(std::string_view word, const std::vector<std::string> &known)
{
  if (known.empty())
    return "There are none here.";
  const std::string suggestion = suggest(word, known);
  return suggestion.empty() ? "The choices are: " + join(known) + "." : suggestion;
}

std::optional<double> parse_number(std::string_view token)
{
  if (token.size() > 1 && token[0] == '+' && token[1] != '-')
    token.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(token.data(), token.data() + token.size(), value);
  const std::size_t used = end - token.data();
  if (error == std::errc::result_out_of_range && used == token.size())
  {
    const std::size_t exponent = token.find_first_of("Ee");
    const bool is_tiny = exponent == std::string_view::npos
                             ? token.find_first_of("123456789") > token.find('.')
                             : token[exponent + 1] == '-';
    return is_tiny ? std::optional(0.0) : std::nullopt;
  }
  if (error == std::errc() && used < token.size() && (*end == 'D' || *end == 'd'))
  {
    std::string with_e(token);
    with_e[used] = 'e';
    return with_e.find_first_of("Dd") == std::string::npos ? parse_number(with_e) : std::nullopt;
  }
  if (error != std::errc() || used != token.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

std::string exact_text(double value)
{
  return number_text(value);
}

std::string rounded_text(double value, int digits)
{
  return number_text(value, std::chars_format::general, digits);
}

std::string rounded_text(std::complex<double> value, int digits)
{
  if (value.imag() == 0)
    return rounded_text(value.real(), digits);
  if (value.real() == 0)
    return rounded_text(value.imag(), digits) + "*i";
  return rounded_text(value.real(), digits) + (value.imag() < 0 ? " - " : " + ") +
         rounded_text(std::abs(value.imag()), digits) + "*i";
}

std::string count_of(std::size_t count, const std::string &noun)
{
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3)
    digits.insert(end - 3, ",");
  return digits + " " + noun + (count == 1 ? "" : "s");
}
} // namespace infgmres
