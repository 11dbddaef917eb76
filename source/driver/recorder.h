#pragma once

#include "base/files.h"
#include "base/stopwatch.h"
#include "driver/setup.h"
#include "output/console.h"

#include <midside/driver/run.h>

namespace midside
{
  /** Keeps a run's results, and puts them on the screen and into the output directory. */
  class Recorder
  {
  public:
    Recorder(const Setup &setup, const RunOptions &options, const Stopwatch &stopwatch);

    /** Shows each sentence once. */
    void
    warn(const Messages &messages);

    /** Says which stage a cycle is in, if the cycle is large enough to keep someone waiting. */
    void
    announce(unsigned int cycle, std::uint64_t n_cells, const std::string &stage);

    /**
     * Adds a cycle's row, unless a resumed run has it already. The first call creates the files.
     */
    void
    record(const Cycle &cycle, const Evaluation &evaluation);

    Result
    finish(const Stop &stop, const Cycle &cycle, const Evaluation &evaluation);

    Result result;

  private:
    void
    measure();
    void
    write_summary();
    void
    write_vtu(const Cycle &cycle, const Evaluation &evaluation) const;
    /** Returns it with its values, if there is one to write. */
    std::optional<Line>
    write_line(const Mesh &mesh, const Field &solution);

    const Setup &setup;
    const Parameters &parameters;
    const RunOptions &options;
    const Stopwatch &stopwatch;
    const Path directory;
    Console console;
    bool has_begun = false;
    bool has_warned_of_convection = false;
  };

  /** Silent on all ranks but the first. */
  Console
  console_for(const RunOptions &options);
} // namespace midside
