#pragma once

#include <midside/base/errors.h>
#include <midside/driver/parameters.h>
#include <midside/output/result.h>

#include <mpi.h>

#include <functional>
#include <ostream>

/** Nonconforming finite elements with guaranteed error bounds. */
namespace midside
{
  class CycleView;

  /** How a run fits into the calling program. */
  struct RunOptions
  {
    /** The ranks that share the run. */
    MPI_Comm communicator = MPI_COMM_WORLD;
    /** For the table. Only the first rank writes; null is silent. */
    std::ostream *out = nullptr;
    /** For warnings, in the same way. */
    std::ostream *warnings = nullptr;
    /** Whether `out` is a terminal, on which a line can be overwritten. */
    bool is_terminal = false;
    /** Whether to write the files of the section Output. */
    bool write_files = true;
    /** Whether to go on from the checkpoint in the output directory. */
    bool resume = false;
    /** Asked after each cycle. If it is true on any rank, the run ends in order. */
    std::function<bool()> should_stop;
    /** Called on all ranks after each cycle, with what `<midside/driver/cycle_view.h>` declares. */
    std::function<void(const CycleView &)> on_cycle{};
  };

  /**
   * Solves, estimates and refines until the tolerance or a limit is reached.
   *
   * Collective; needs a dealii::Utilities::MPI::MPI_InitFinalize object. Throws InputError before
   * it writes any file if the start mesh shows the fault, and RunError if it cannot go on.
   */
  Result
  run(const Parameters &parameters, const RunOptions &options = {});

  /**
   * One run for each value in "Section/Key=a,b,c", or "Section/Key=a|b" if values hold commas. Each
   * writes into a folder of its own, beside comparison.csv and comparison.html.
   */
  std::vector<Result>
  compare(const Parameters &parameters,
          const std::string &variation,
          const RunOptions &options = {});

  /** Validates parameters, formulas and start mesh without a solve. Prints what it understood. */
  void
  check(const Parameters &parameters, const RunOptions &options = {});

  /** Of the library, as "major.minor.patch". */
  std::string
  version();
} // namespace midside
