#pragma once

#include "postprocess/goal_functional.h"

namespace midside
{
  /**
   * By how much a goal changes when one boundary edge bends to its arc, to first order in the
   * distance between them: Hadamard's shape derivative, with @p u and the dual solution @p z on the
   * edge's cell. 0 for a straight boundary.
   */
  double
  arc_error(const Mesh &mesh,
            const BoundaryEdge &edge,
            const Problem &problem,
            const GoalFunctional &goal,
            double goal_value,
            const CellFunction &u,
            const CellFunction &z);
} // namespace midside
