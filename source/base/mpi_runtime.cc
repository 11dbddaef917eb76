#include "base/mpi_runtime.h"

#include "base/scratch_directory.h"

#include <midside/base/errors.h>

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>

namespace midside
{
  namespace
  {
    /** Signals that come during the object's life are delivered at its end. */
    class DeferredSignals
    {
    public:
      DeferredSignals()
      {
        sigset_t all;
        ::sigfillset(&all);
        ::sigprocmask(SIG_BLOCK, &all, &before);
      }

      ~DeferredSignals()
      {
        ::sigprocmask(SIG_SETMASK, &before, nullptr);
      }

    private:
      sigset_t before{};
    };
  } // namespace

  /**
   * A signal, a crash or a failure in MPI_Init ends a process without destructors. So a child waits
   * on a pipe, which closes however its parent ends, and then removes the directory.
   */
  class MpiRuntime::OwnTmpdir
  {
  public:
    OwnTmpdir()
    {
      ::setenv("TMPDIR", directory.path.c_str(), 1);
      std::array<int, 2> ends{};
      if (::pipe2(ends.data(), O_CLOEXEC) != 0)
        return;
      cleaner = ::fork();
      if (cleaner == 0)
      {
        ::close(ends[1]);
        clean_when_closed(ends[0]);
      }
      ::close(ends[0]);
      lifeline = ends[1];
    }

    ~OwnTmpdir()
    {
      if (lifeline >= 0)
        ::close(lifeline);
      while (cleaner > 0 && ::waitpid(cleaner, nullptr, 0) < 0 && errno == EINTR)
      {}
    }

  private:
    [[noreturn]] void
    clean_when_closed(const int pipe) const
    {
      char nothing = 0;
      if (std::error_code ignored; ::read(pipe, &nothing, 1) == 0)
        std::filesystem::remove_all(directory.path, ignored);
      ::_exit(0);
    }

    ScratchDirectory directory;
    pid_t cleaner = -1;
    int lifeline = -1;
  };

  bool
  has_launcher()
  {
    // A Slurm batch script has SLURM_PROCID too, but a step only under srun.
    const std::array<const char *, 4> signs = {
      {"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMIX_RANK", "SLURM_STEP_ID"}};
    // The first answer is kept, since MPI_Init may set these itself.
    static const bool found = std::any_of(
      signs.begin(), signs.end(), [](const char *name) { return std::getenv(name) != nullptr; });
    return found;
  }

  namespace
  {
    /** Open MPI would else spend a second on starting a daemon and probing networks. */
    void
    prepare_for_one_process()
    {
      ::setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      ::setenv("OMPI_MCA_pml", "ob1", 0);
      ::setenv("OMPI_MCA_btl", "self", 0);
    }
  } // namespace

  // An MPI_InitFinalize object would also set the caller's number of threads, and a static one
  // would outlive what its destructor needs.
  void
  start_mpi_if_missing()
  {
    if (dealii::Utilities::MPI::job_supports_mpi())
      return;
    if (!has_launcher())
      prepare_for_one_process();
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    std::atexit([] { MPI_Finalize(); });
  }

  void
  require_mpi()
  {
    if (!dealii::Utilities::MPI::job_supports_mpi())
      throw RunError(
        "MPI has not been started. Make a dealii::Utilities::MPI::MPI_InitFinalize object first.");
  }

  MpiRuntime::MpiRuntime(char **argv)
  {
    if (!has_launcher())
    {
      prepare_for_one_process();
      try
      {
        // The child keeps them blocked, and so outlives a Ctrl-C, which goes to both processes.
        const DeferredSignals deferred;
        tmpdir = std::make_unique<OwnTmpdir>();
      }
      catch (const RunError &)
      {
        tmpdir = nullptr; // MPI may need no TMPDIR, and says so if it does
      }
    }
    library.emplace(n_arguments, argv, 1);
  }

  MpiRuntime::~MpiRuntime() = default;
} // namespace midside
