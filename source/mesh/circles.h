#pragma once

#include "mesh/labels.h"

namespace midside
{
  /**
   * The key Circles. The named edges get arcs for bends, and their ends are put on the circle. For
   * Curves::polygon they stay straight, and only refinement follows the circle.
   *
   * Labels come after the initial refinement, but that must already follow the arcs. So those that
   * the key names are given to the mesh now. An InputError unless each edge is a chord.
   */
  void
  attach_circles(const std::string &text,
                 Curves curves,
                 const Vocabulary &constants,
                 Labels &labels,
                 CoarseMesh &mesh);
} // namespace midside
