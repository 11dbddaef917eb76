#pragma once

#include <deal.II/base/mpi.h>

#include <memory>
#include <optional>

namespace midside
{
  /** Whether mpirun, srun or the like started this process. */
  bool
  has_launcher();

  /** For a serial program that calls the library. MPI then ends with the program. */
  void
  start_mpi_if_missing();

  /** A RunError if MPI is not running. A run leaves starting it, and p4est, to MPI_InitFinalize. */
  void
  require_mpi();

  /**
   * Starts and ends MPI for one of Midside's own programs, with one thread.
   *
   * Open MPI 4 gives all of a user's serial runs the same temporary directory, and one that ends
   * removes it under one that starts. So without a launcher, TMPDIR becomes a directory of this
   * process's own. Open MPI's settings, such as orte_tmpdir_base, take precedence over TMPDIR.
   */
  class MpiRuntime
  {
  public:
    /** Must come before any thread. Only the program's name is read from @p argv. */
    explicit MpiRuntime(char **argv);
    ~MpiRuntime();

  private:
    class OwnTmpdir;

    std::unique_ptr<OwnTmpdir> tmpdir;
    int n_arguments = 1; // PETSc would read our flags as its own
    std::optional<dealii::Utilities::MPI::MPI_InitFinalize> library;
  };
} // namespace midside
