// Dirichlet data that jump leave a solution no finite energy. These functions look for that before
// any solve, so that `automatic` can choose. The bounds check it again on each mesh.

#pragma once

#include "mesh/coarse_mesh.h"
#include "problem/goal.h"
#include "problem/problem.h"

namespace midside
{
  /** A vertex of the Dirichlet boundary at which a flux goal's weight jumps. */
  std::optional<Point>
  find_weight_jump(const Goal &goal, const CoarseMesh &mesh, const Operator &op);

  /**
   * A vertex at which the problem's own data jump; else the middle of an edge on which they could
   * not be shown to be continuous, with a square integrable slope.
   */
  std::optional<Point>
  find_data_jump(const CoarseMesh &mesh, const Problem &problem);
} // namespace midside
