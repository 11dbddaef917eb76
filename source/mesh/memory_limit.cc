#include "mesh/memory_limit.h"

#include "base/memory.h"
#include "base/text.h"

#include <midside/base/errors.h>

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
    available_per_rank =
      mpi::min(std::min(shared_memory_limit() / mpi::n_mpi_processes(node), own_memory_limit()),
               communicator);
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
    const std::string needs = "a mesh of " + short_text(n_cells, 3) + " cells needs at least " +
                              short_text(bytes_per_rank / 1e9, 3) +
                              " GB of memory on each rank, and ";
    if (n_cells > max_cells)
      throw InputError(
        key, needs + "has more unknowns than this deal.II's indices can hold. These end at " +
               short_text(max_cells, 3) + " cells, so ask for fewer.");
    if (bytes_per_rank > available_per_rank)
      throw InputError(key, needs + "there are " + short_text(available_per_rank / 1e9, 3) +
                              " GB, within the limits of ulimit and cgroups. Ask for fewer cells, "
                              "or use more machines.");
  }
} // namespace midside
