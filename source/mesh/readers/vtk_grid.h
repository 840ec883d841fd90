#pragma once

#include "mesh/collector/collector.h"

// What VTK's legacy and XML formats share.
namespace infgmres
{
/// An unstructured grid, or one piece of it.
struct VtkGrid
{
  std::vector<double> points;
  std::vector<double> connectivity;
  /// Where each cell ends in the connectivity.
  std::vector<double> ends;
  std::vector<double> types;
  /// The arrays with one number for each cell.
  std::map<std::string, std::vector<double>> cell_data;

  /// The nodes get labels from @p first_label on.
  void add_to(Collector &mesh, Collector::Label first_label) const;
};

/// A type of binary number, by its name in either format.
class VtkNumber
{
public:
  explicit VtkNumber(std::string_view name);

  std::size_t size() const { return n_bytes; }
  std::vector<double> decode(std::string_view bytes, bool is_big_endian) const;

private:
  std::size_t n_bytes;
  bool is_real;
  bool is_signed;
};

/// @p number as a count or an index, which may be up to @p most.
std::size_t vtk_index(double number, std::size_t most);
} // namespace infgmres
