#include "mesh/abaqus/abaqus_deck.h"

#include "base/text.h"

#include <algorithm>

namespace infgmres
{
namespace
{
std::string_view without_quotes(std::string_view text)
{
  text = trim(text);
  return text.size() > 1 && text.front() == '"' && text.back() == '"'
             ? text.substr(1, text.size() - 2)
             : text;
}

std::string squeezed(std::string_view text)
{
  std::string name = fold(text);
  name.erase(std::remove(name.begin(), name.end(), ' '), name.end());
  return name;
}

void add_parameters(const std::vector<std::string_view> &fields, std::size_t first,
                    AbaqusDeck::Card &card)
{
  for (std::size_t k = first; k < fields.size(); ++k)
  {
    const std::size_t equals = std::min(fields[k].find('='), fields[k].size());
    card.parameters[squeezed(fields[k].substr(0, equals))] =
        without_quotes(fields[k].substr(std::min(equals + 1, fields[k].size())));
  }
}
} // namespace

std::vector<std::string_view> AbaqusDeck::Line::fields() const
{
  std::vector<std::string_view> list;
  bool is_quoted = false;
  for (std::size_t start = 0, k = 0; k <= text.size() && start < text.size(); ++k)
    if (k == text.size() || (text[k] == ',' && !is_quoted))
    {
      list.push_back(without_quotes(text.substr(start, k - start)));
      start = k + 1;
    }
    else if (text[k] == '"')
      is_quoted = !is_quoted;
  return list;
}

std::string AbaqusDeck::Line::place() const
{
  return "line " + std::to_string(number) + (file != nullptr ? " of " + quote(*file) : "");
}

AbaqusDeck::AbaqusDeck(const MeshSource &source) : files(source.path)
{
  read(source.bytes, nullptr);
}

void AbaqusDeck::read(std::string_view text, const std::string *file)
{
  n_bytes += text.size();
  const std::vector<std::string_view> lines = split_lines(text);
  for (std::size_t k = 0; k < lines.size(); ++k)
  {
    const Line line{trim(lines[k]), file, k + 1};
    if (line.text.empty() || line.text.substr(0, 2) == "**")
      continue;
    if (line.text.front() != '*')
    {
      if (!all.empty())
        all.back().data.push_back(line);
      continue;
    }

    Card card{line, squeezed(line.fields().front().substr(1)), {}, {}};
    add_parameters(line.fields(), 1, card);
    // A final comma continues the line, but some writers put one before the data too.
    const auto is_continued = [&]
    {
      return k + 1 < lines.size() && trim(lines[k]).back() == ',' &&
             trim(lines[k + 1]).find('*') != 0 &&
             (lines[k + 1].find('=') != std::string_view::npos || fold(lines[k + 1]) == "generate");
    };
    while (is_continued())
    {
      ++k;
      add_parameters(Line{trim(lines[k]), file, k + 1}.fields(), 0, card);
    }
    if (card.keyword != "include")
      all.push_back(card);
    if (card.keyword == "include" ||
        ((card.keyword == "node" || card.keyword == "element") && card.has("input")))
      include(card["input"], line);
  }
}

void AbaqusDeck::include(const std::string &name, const Line &line)
{
  std::string_view text;
  try
  {
    text = files.open(name);
  }
  catch (const InputError &error)
  {
    throw InputError(line.place() + ": " + error.what());
  }
  read(text, &names.emplace_back(name));
  files.close();
}
} // namespace infgmres
