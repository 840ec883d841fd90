#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace infgmres::cad
{
enum class Format
{
  step,
  iges,
  brep,
  /// Gmsh's .geo, which is a program.
  script
};

struct LengthUnit
{
  /// "millimetres"
  std::string name() const;

  /// Whether it is one that people draw in.
  bool is_common() const;

  double metres;
};

/// What can be told of a file without Gmsh.
struct CadFile
{
  /// The InputError for a file that is of no use completes the sentence "'file' ...".
  CadFile(const std::filesystem::path &name, std::string content);

  /// "a STEP file"
  std::string description() const;

  Format format;
  std::string text;
  std::optional<LengthUnit> unit;
  /// A sign of damage, which OpenCASCADE passes over: "it refers to #12, which it lacks".
  std::optional<std::string> flaw;
};

std::optional<LengthUnit> unit_of_step(std::string_view text);
std::optional<LengthUnit> unit_of_iges(std::string_view text);
} // namespace infgmres::cad
