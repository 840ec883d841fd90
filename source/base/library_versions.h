#pragma once

// All that differs between the releases of our libraries: those of Debian 12, with deal.II 9.4,
// FLINT 2, Gmsh 4.8 and Open MPI 4, and those of Debian 13, with deal.II 9.6, FLINT 3, Gmsh 4.13
// and Open MPI 5.

#include <deal.II/base/config.h>

#include <mpi.h>

#include <optional>
#include <stdexcept>
#include <string>
#include <typeinfo>
#include <vector>

// Without this one, clang-tidy takes our Vector for that which deal.II 9.4 declares ahead.
#if defined(__clang_analyzer__) && __has_include(<deal.II/lac/la_vector.h>)
#include <deal.II/lac/la_vector.h>
#endif

// FLINT 3 has taken in Arb. This only names the header, whose macros would spoil other files.
#if __has_include(<flint/acb_hypgeom.h>)
#define INFGMRES_ARB_HEADER(name) <flint/name>
#else
#define INFGMRES_ARB_HEADER(name) <name>
#endif

namespace infgmres
{
/// Whenever the @p mesh is refined, have its tetrahedra split between the middles of their edges 02
/// and 13, as they always are in deal.II 9.4.
template <typename Mesh>
void fix_diagonals([[maybe_unused]] Mesh &mesh)
{
#if DEAL_II_VERSION_GTE(9, 6, 0)
  mesh.signals.pre_refinement.connect(
      [&mesh]
      {
        constexpr char cut_tet_68 = 1;
        for (const auto &cell : mesh.active_cell_iterators())
          cell->set_refine_choice(cut_tet_68);
      });
#endif
}

/// Run @p work, and return what Gmsh says if it fails. Older releases throw strings.
template <typename Work>
std::optional<std::string> complaint_of_gmsh(const Work &work)
{
  try
  {
    work();
    return std::nullopt;
  }
  catch (const std::string &complaint)
  {
    return complaint;
  }
  catch (const std::runtime_error &error)
  {
    if (typeid(error) != typeid(std::runtime_error))
      throw; // It is one of ours.
    return error.what();
  }
}

/// Call Gmsh's isInside() with @p parameters. Newer releases take a point, unless a flag is set.
template <typename... Flag>
int with_parameters(int (*is_inside)(int, int, const std::vector<double> &, Flag...), int dimension,
                    int tag, const std::vector<double> &parameters)
{
  return is_inside(dimension, tag, parameters, Flag(true)...);
}

/// 0 for another MPI.
#if defined(OPEN_MPI)
constexpr int open_mpi_version = OMPI_MAJOR_VERSION;
#else
constexpr int open_mpi_version = 0;
#endif

/// Open MPI's transports within one node.
constexpr const char *shared_memory_transports = open_mpi_version < 5 ? "self,vader" : "self,sm";

/// With these, mpirun keeps to this host, says little of its own, and ends its ranks at once.
inline std::vector<std::string> variables_for_local_mpirun()
{
  if (open_mpi_version < 5)
    return {"OMPI_MCA_orte_execute_quiet=1", "OMPI_MCA_plm=isolated",
            "OMPI_MCA_oob_tcp_if_include=lo", "OMPI_MCA_odls_base_sigkill_timeout=0"};
  return {"PRTE_MCA_plm_ssh_agent=false", "PRTE_MCA_odls_base_sigkill_timeout=0"};
}
} // namespace infgmres
