#pragma once

#include "mesh/abaqus/abaqus_deck.h"
#include "mesh/collector/collector.h"

namespace infgmres
{
/// All that names or numbers the parts of an Abaqus mesh.
struct AbaqusSets
{
  using Label = Collector::Label;

  /// Nodes, elements, or elements with a face. Ranges may have labels that stand for nothing.
  struct Set
  {
    std::set<std::string> names;
    std::vector<std::pair<Label, std::string>> members;
    /// That of a surface.
    int number = 0;
  };

  /// By the name in lower case, after that of its instance.
  using Sets = std::map<std::string, Set>;

  /// Turn them into groups of the @p mesh.
  void add_to(Collector &mesh) const;

  Sets node_sets;
  Sets element_sets;
  /// Materials and instances, as sets of elements.
  Sets materials;
  Sets surfaces;
  std::vector<std::pair<Set, Thickness>> shell_sections;

  /// The index that each element has in the mesh, and the number of its region if it has one.
  std::unordered_map<Label, std::size_t> elements;
  std::unordered_map<Label, int> region_numbers;
};

/// The digits of @p name, by which deal.II numbers surfaces and materials; or 0.
int number_in(const std::string &name);
} // namespace infgmres
