#pragma once

#include "postprocess/point_extraction.h"
#include "problem/goal.h"

namespace midside
{
  /** A goal, with what can be prepared for all meshes of a run. */
  struct PosedGoal : Goal
  {
    /** An InputError if it is a point outside the mesh. */
    PosedGoal(Goal goal, const CoarseMesh &mesh, const Problem &problem, Messages &warnings);

    /** Of a point, which is then the place that this has decided on. */
    std::optional<PointLocation> location;
    /** If there is a location. */
    std::optional<PointExtraction> extraction;
    /** The mesh that it was posed on, and its size then: another shows that it was made anew. */
    const CoarseMesh *mesh;
    std::size_t n_coarse_cells;
  };
} // namespace midside
