#pragma once

#include "algebra/matrices/sparse.h"

#include <iosfwd>

// Writing Matrix Market files. matrix_file.h reads them.
namespace infgmres
{
/// The first two lines of a real file in coordinate format, and then its entries.
void write_coordinate_header(std::ostream &out, int n_rows, int n_columns, std::size_t n_entries);
void write_entries(std::ostream &out, const std::vector<Entry> &entries);

/// The first two lines of a file in array format, and then one of its columns.
void write_array_header(std::ostream &out, int n_rows, std::size_t n_columns, bool is_complex);
void write_column(std::ostream &out, const SmallVector &column, bool is_complex);
} // namespace infgmres
