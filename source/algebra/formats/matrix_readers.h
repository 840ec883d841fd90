#pragma once

#include "algebra/formats/matrix_file.h"
#include "base/communicator.h"
#include "base/scanner.h"

namespace infgmres
{
enum class Symmetry
{
  general,
  symmetric,
  skew,
  hermitian
};

/// Checks the entries that a reader finds, and keeps those of this rank. It does not communicate.
class MatrixCollector
{
public:
  MatrixCollector(const MatrixUse &use, const Communicator &communicator, double memory)
      : use(use), communicator(communicator), memory(memory)
  {
  }

  void start(std::int64_t n_rows, std::int64_t n_columns, Symmetry kind = Symmetry::general);

  /// The indices count from 1. With a symmetry, the entry stands for its mirror image too.
  void add(std::int64_t row, std::int64_t column, Complex value);

  MatrixFile finish();

  const MatrixUse &use;
  MatrixFile matrix;
  /// Whether the user says so of a file that does not.
  bool is_called_symmetric = false;

private:
  void keep(int row, int column, Complex value);

  Communicator communicator;
  double memory;
  Symmetry symmetry = Symmetry::general;
  bool is_transposed = false;
  int first_row = 0;
  int end_row = 0;
};

// Their InputErrors give the cause and a remedy, and the scanner has the line.
void read_matrix_market(Scanner &in, MatrixCollector &collector);
void read_harwell_boeing(Scanner &in, MatrixCollector &collector);
void read_abaqus_matrix(Scanner &in, MatrixCollector &collector);
void read_calculix_matrix(Scanner &in, MatrixCollector &collector);

/// With no @p variable, the file must have just one matrix.
void read_matlab(const std::filesystem::path &file, const std::string &variable,
                 MatrixCollector &collector);
} // namespace infgmres
