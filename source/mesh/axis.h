#pragma once

#include "mesh/coarse_mesh.h"

namespace midside
{
  /** The further name of a boundary's part on the axis. */
  constexpr const char *name_of_axis = "on the axis";

  /** Within this distance, a vertex of a mesh in the box is meant to lie on the axis. */
  inline double
  axis_rounding(const Box &box)
  {
    return 1e-13 * box[0].magnitude();
  }

  /**
   * For an axisymmetric problem. Vertices within rounding of x = 0 are put on it, and the edges
   * there become boundaries of their own, which keep their names. An InputError if x < 0 anywhere.
   */
  void
  separate_axis(CoarseMesh &mesh);
} // namespace midside
