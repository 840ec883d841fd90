#include "app/mpi_session.h"

#include "algebra/vectors/blas.h"
#include "base/hdf5_file.h"

#include <deal.II/base/mpi.h>

#include <unistd.h>

#include <cstdlib>
#include <malloc.h>

namespace infgmres
{
struct MpiSession::Libraries
{
  Libraries(int &argc, char **&argv) : deal_ii(argc, argv, 1) {}
  dealii::Utilities::MPI::MPI_InitFinalize deal_ii;
};

MpiSession::MpiSession(int &argc, char **&argv)
{
  const bool was_launched = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr ||
                            std::getenv("PMI_RANK") != nullptr ||
                            std::getenv("PMIX_RANK") != nullptr;
  terminal = !was_launched && isatty(STDOUT_FILENO) != 0;
  if (!was_launched)
  {
    // Alone, Open MPI needs no helper process, no search for networks, and no session folder, over
    // which runs that start together would fall out.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }
  // Keep freed memory. Each triangular solve would otherwise fault in its workspace anew.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);

  Hdf5File::skip_final_clean_up();
  libraries = std::make_unique<Libraries>(argc, argv);
  blas::share_cores(Communicator());
}

MpiSession::~MpiSession() = default;
} // namespace infgmres
