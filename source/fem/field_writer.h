#pragma once

#include <Epetra_MultiVector.h>

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace infgmres
{
template <int dim>
class Space;

/// Writes solutions on their mesh, for ParaView.
class FieldWriter
{
public:
  struct Field
  {
    /// Added to the names u_re, u_im and u_abs.
    std::string suffix;
    /// The real and imaginary parts.
    Epetra_MultiVector x;
    /// If given, it is written as a constant field called `solved`.
    std::optional<bool> is_solved;
  };

  virtual ~FieldWriter() = default;

  /// Write a .vtu file for each rank into @p folder. Returns the name of the file to open.
  /// Collective.
  virtual std::string write(const std::vector<Field> &fields, const std::filesystem::path &folder,
                            const std::string &stem) const = 0;
};

template <int dim>
std::unique_ptr<FieldWriter> make_field_writer(std::shared_ptr<const Space<dim>> space);
} // namespace infgmres
