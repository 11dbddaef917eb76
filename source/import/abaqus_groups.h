#pragma once

#include "import/abaqus_part.h"

namespace midside
{
  /**
   * Names the regions of the @p mesh by the parts' sections and element sets, and its boundaries by
   * their surfaces, node sets and sets of lines.
   */
  void
  add_abaqus_groups(const std::deque<AbaqusPart> &parts, RawMesh &mesh, const Path &file);
} // namespace midside
