#include "mesh/memory_limit.h"

#include "base/text.h"

#include <midside/base/errors.h>

#include <unistd.h>

namespace midside
{
  namespace
  {
    // Less than any run needs, so that none which could succeed is refused.
    constexpr double bytes_per_solved_cell = 1200;
    constexpr double bytes_per_stored_cell = 500;
  } // namespace

  MemoryLimit::MemoryLimit(MPI_Comm communicator)
    : n_ranks(mpi::n_mpi_processes(communicator))
  {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    const double on_node =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    available_per_rank = mpi::min(on_node / mpi::n_mpi_processes(node), communicator);
    MPI_Comm_free(&node);
  }

  void
  MemoryLimit::check_replicated(const double n_cells, const std::string &key) const
  {
    check(n_cells, n_cells * (bytes_per_stored_cell + bytes_per_solved_cell / n_ranks), key);
  }

  void
  MemoryLimit::check_distributed(const double n_cells, const std::string &key) const
  {
    check(n_cells, n_cells * bytes_per_solved_cell / n_ranks, key);
  }

  void
  MemoryLimit::check(const double n_cells,
                     const double bytes_per_rank,
                     const std::string &key) const
  {
    if (bytes_per_rank > available_per_rank)
      throw InputError(key, "a mesh of " + short_text(n_cells, 3) + " cells needs at least " +
                              short_text(bytes_per_rank / 1e9, 3) +
                              " GB of memory on each rank, and there are " +
                              short_text(available_per_rank / 1e9, 3) +
                              " GB. Ask for fewer cells, or use more machines.");
  }
} // namespace midside
