#include "algebra/vectors/swappable_basis.h"

#include "algebra/vectors/maps.h"

#include <infgmres/base/errors.h>

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

namespace infgmres
{
namespace
{
void require(bool succeeded)
{
  if (!succeeded)
    throw RunError(std::string("cannot keep a basis in a temporary file: ") + std::strerror(errno) +
                   ". Point TMPDIR to a disk with room, or raise 'Basis memory'.");
}

/// A file without a name, which vanishes however the program ends.
std::shared_ptr<std::FILE> temporary_file()
{
  std::string name = (std::filesystem::temp_directory_path() / "infgmres-XXXXXX").string();
  const int descriptor = mkstemp(name.data());
  require(descriptor >= 0);
  unlink(name.c_str());
  std::FILE *file = fdopen(descriptor, "w+b");
  require(file != nullptr);
  return {file, [](std::FILE *open) { std::fclose(open); }};
}
} // namespace

const std::shared_ptr<Basis> &SwappableBasis::get()
{
  if (in_memory)
    return in_memory;
  in_memory = std::make_shared<Basis>(map, weights);
  std::rewind(file.get());
  for (const int count : n_parts)
  {
    Vector column(map, count);
    const auto length = static_cast<std::size_t>(column.local_size());
    communicator_of(map).together(
        [&]
        {
          for (int p = 0; p < count && length > 0; ++p)
            require(std::fread(column.part(p), sizeof(double), length, file.get()) == length);
        });
    in_memory->append(column);
  }
  return in_memory;
}

void SwappableBasis::swap_out()
{
  if (!file)
  {
    communicator_of(map).together([&] { file = temporary_file(); });
    for (std::size_t k = 0; k < in_memory->size(); ++k)
    {
      const Vector column = in_memory->column(k);
      const auto length = static_cast<std::size_t>(column.local_size());
      n_parts.push_back(column.n_parts());
      communicator_of(map).together(
          [&]
          {
            for (int p = 0; p < column.n_parts() && length > 0; ++p)
              require(std::fwrite(column.part(p), sizeof(double), length, file.get()) == length);
            require(std::fflush(file.get()) == 0);
          });
    }
  }
  in_memory.reset();
}
} // namespace infgmres
