#pragma once

#include "mesh/triangulation.h"

namespace midside
{
  /**
   * An InputError unless the straight cells of a caller's triangulation tile a polygon, in a way
   * that a Mesh can describe. Returns the box around them. Collective.
   */
  Box
  check_triangulation(const Triangulation &triangulation, bool is_axisymmetric);

  /** Whether some cell or edge has a manifold that is not flat. Collective. */
  bool
  has_curved_manifolds(const Triangulation &triangulation);
} // namespace midside
