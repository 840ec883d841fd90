#pragma once

#include "base/communicator.h"
#include <infgmres/postprocess/postprocessor.h>

#include <iosfwd>
#include <set>

namespace infgmres
{
/**
 * The folder of a run's results.
 *
 * Files are first written to a hidden folder inside it and take their places only when they are
 * complete, so a run that fails leaves no file half written. A hidden list says which files
 * are ours; those that the next run does not write again are removed, and no others. A file of the
 * user's that is in the way is renamed.
 */
class StagedDirectory : public OutputDirectory
{
public:
  /// Throws an InputError if the folder cannot be written to. All functions are collective.
  StagedDirectory(const Setting &name, const Communicator &communicator);
  StagedDirectory(const StagedDirectory &) = delete;
  StagedDirectory &operator=(const StagedDirectory &) = delete;
  ~StagedDirectory() override;

  void write(const std::string &name, const Content &content) const override;
  void append(const std::string &name, const Content &content) const override;
  std::filesystem::path subfolder(const std::string &name) const override;
  std::filesystem::path path(const std::string &name) const override { return folder / name; }
  std::filesystem::path staged(const std::string &name) const override { return staging / name; }

  /// If @p file is a result of an earlier run in this folder, let it stay.
  void keep(const std::filesystem::path &file) { kept = file; }

  /// Let @p work write. If it throws, what it has written goes, and commit() removes no earlier
  /// file.
  void write_all_or_nothing(const std::function<void()> &work);

  /// Put all that was written in its place. The earlier run's other files stay for now.
  void commit_so_far();

  /// Do that, and remove those.
  void commit();

private:
  void move_into_place(bool is_complete);

  Communicator communicator;
  std::filesystem::path folder;
  std::filesystem::path staging;
  std::filesystem::path kept;
  std::set<std::filesystem::path> committed;
  bool is_new = false;
  bool has_gaps = false;
  /// On rank 0, the descriptor that holds the lock on the folder.
  int lock = -1;
};
} // namespace infgmres
