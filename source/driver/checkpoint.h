#pragma once

#include "base/files.h"
#include "driver/setup.h"
#include "driver/stopping.h"
#include "spaces/carried_function.h"

namespace midside
{
  struct Resumption
  {
    /** The first cycle to solve; the table may reach beyond it. */
    unsigned int cycle = 0;
    Table table;
    /** What the last cycle of the table has to confirm. */
    Unconfirmed unconfirmed;
    /** Where its solve started, if not from zero. */
    std::optional<CarriedFunction> guess;
    Messages warnings;
  };

  /**
   * The folder "checkpoint" in the output directory; doc/output.md gives its format.
   *
   * A checkpoint holds the table, which cells are refined, and where the solve started, but not its
   * result: a resumed run solves its last mesh again. That is what lets it change the ranks, the
   * solver and the tolerance.
   */
  class Checkpoints
  {
  public:
    Checkpoints(const Setup &setup, MPI_Comm communicator);

    /** Whether the folder is there, but no checkpoint in it was finished. Collective. */
    bool
    are_only_begun() const;

    /** Whether the checkpoint that restore() would take has no Mesh/Curves. Collective. */
    static bool
    is_on_polygon(const Parameters &parameters, MPI_Comm communicator);

    /** Of the table's last cycle. Keeps the one before it, and removes all others. Collective. */
    void
    write(const Mesh &mesh,
          const Table &table,
          const Unconfirmed &unconfirmed,
          const std::optional<CarriedFunction> &guess) const;

    /**
     * Refines the start mesh as the newest undamaged checkpoint says. An InputError if there is
     * none, or if the problem has changed. Collective.
     */
    Resumption
    restore(Forest &forest) const;

  private:
    const Setup &setup;
    MPI_Comm communicator;
    Path folder;
  };
} // namespace midside
