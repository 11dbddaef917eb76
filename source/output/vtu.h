#pragma once

#include "base/field.h"
#include "base/files.h"
#include "mesh/mesh.h"

namespace midside
{
  /**
   * Writes the fields at the corners of each cell, so that jumps show: one VTU file per rank, and
   * solution-<cycle>.pvtu to join them. Collective.
   */
  void
  write_fields(const Path &directory, unsigned int cycle, const Mesh &mesh, const Fields &fields);

  /** Removes solution.pvd, and what write_fields() has written from the given cycle on. */
  void
  remove_fields(const Path &directory, unsigned int first_cycle);

  /** solution.pvd, which lists those of the given cycles whose files exist. */
  void
  write_series(const Path &directory, unsigned int first_cycle, unsigned int last_cycle);
} // namespace midside
