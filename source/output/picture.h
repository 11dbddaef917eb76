#pragma once

#include "output/line.h"
#include "output/readings.h"
#include "postprocess/posed_goal.h"

namespace midside
{
  /** What the pictures of a report show. */
  struct Scene
  {
    const SolvedMesh &solved;
    const Fields &fields;
    const BestFields &best;
    const std::vector<PosedGoal> &goals;
    const std::vector<BoundaryResult> &boundaries;
    const std::optional<Line> &line;
  };

  /** Figures in HTML. Their size does not depend on the number of cells. */
  struct Pictures
  {
    /** The materials, the boundary conditions and the goals' places; the solution; its flux. */
    std::string of_problem;
    /** The same to scale, where a thin domain has the most cells; else empty. */
    std::string close_up;
    /** The mesh and the indicators. */
    std::string of_mesh;
    bool is_wide = false;
  };

  /** Collective; only the first rank gets them. */
  Pictures
  draw_pictures(const Scene &scene);
} // namespace midside
