#pragma once

#include "algebra/matrices/sparse.h"

#include <filesystem>
#include <iosfwd>

namespace infgmres
{
class Communicator;

/// The part of a matrix from a file that falls to this rank when its rows are spread evenly.
struct MatrixFile
{
  int n_rows = 0;
  int n_columns = 0;
  /// The entries of the real and imaginary parts, with both triangles written out. Some may repeat.
  std::array<std::vector<Entry>, 2> parts;
  /// Whether the imaginary part has an entry on any rank.
  bool is_complex = false;
};

/**
 * Read a Matrix Market file: coordinate or array; real, complex, integer or pattern; general,
 * symmetric, skew-symmetric or Hermitian. An InputError names the line of any fault. Collective.
 */
MatrixFile read_matrix_market(const std::filesystem::path &file, const Communicator &communicator);

/// The first two lines of a real file in coordinate format, and then its entries.
void write_coordinate_header(std::ostream &out, int n_rows, int n_columns, std::size_t n_entries);
void write_entries(std::ostream &out, const std::vector<Entry> &entries);

/// The first two lines of a file in array format, and then one of its columns.
void write_array_header(std::ostream &out, int n_rows, std::size_t n_columns, bool is_complex);
void write_column(std::ostream &out, const SmallVector &column, bool is_complex);
} // namespace infgmres
