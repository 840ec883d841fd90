#pragma once

#include "base/communicator.h"
#include "base/setting.h"

#include <iosfwd>

namespace infgmres
{
/**
 * The folder of a run's results.
 *
 * Files are first written to a hidden folder inside it and take their places only when all are
 * complete, so a run that fails leaves the earlier results whole. A hidden list says which files
 * are ours; those that the next run does not write again are removed, and no others.
 */
class OutputDirectory
{
public:
  /// Throws an InputError if the folder cannot be written to. All functions are collective.
  OutputDirectory(const Setting &name, const Communicator &communicator);
  OutputDirectory(const OutputDirectory &) = delete;
  OutputDirectory &operator=(const OutputDirectory &) = delete;
  ~OutputDirectory();

  /// Where the file @p name will be in the end.
  std::filesystem::path path(const std::string &name) const { return folder / name; }

  /// Where it is to be written until then.
  std::filesystem::path staged(const std::string &name) const { return staging / name; }

  /// If @p file is a result of an earlier run in this folder, let it stay.
  void keep(const std::filesystem::path &file) { kept = file; }

  /// Let rank 0 write the file @p name.
  void write(const std::string &name, const std::function<void(std::ostream &)> &content) const;

  /// Let rank 0 add to it.
  void append(const std::string &name, const std::function<void(std::ostream &)> &content) const;

  /// A place where all ranks can write the files of the subfolder @p name.
  std::filesystem::path subfolder(const std::string &name) const;

  /// Put all that was written in its place.
  void commit() const;

private:
  void move_into_place() const;

  Communicator communicator;
  std::filesystem::path folder;
  std::filesystem::path staging;
  std::filesystem::path kept;
  bool is_new = false;
};
} // namespace infgmres
