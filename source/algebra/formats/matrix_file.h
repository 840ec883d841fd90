#pragma once

#include "algebra/matrices/sparse.h"

#include <filesystem>
#include <map>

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
  /// Whether it has entries below the diagonal, and above it.
  std::array<bool, 2> has_triangle{};
  /// If the file names its rows by node and degree of freedom, those of each row.
  std::map<std::pair<std::int64_t, std::int64_t>, int> equations{};
};

/// What is known of the system that a matrix is for.
struct MatrixUse
{
  /// If so, a file with a matrix and loads gives the loads.
  bool is_load = false;
  /// Of the files before it, if there were any. A single row of this length stands for a column.
  int n_rows = 0;
  decltype(MatrixFile::equations) equations{};
  /// If so, any number of such rows stand for columns.
  bool is_output = false;
};

/**
 * Read a file in any of the formats in matrix_readers.h. `model.mat(K)` names one of several
 * matrices, and with `K.mtx(symmetric)` one triangle stands for both. An InputError names the line
 * of any fault. Collective.
 */
MatrixFile read_matrix_file(const std::filesystem::path &file, const Communicator &communicator,
                            const MatrixUse &use = {});
} // namespace infgmres
