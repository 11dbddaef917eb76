#pragma once

#include "fe/element.h"
#include "mesh/coarse_mesh.h"
#include "postprocess/posed_goal.h"

namespace midside
{
  /** What a run is to compute, and thus what decides whether an estimator applies. */
  struct RunDescription
  {
    const Element &element;
    const CoarseMesh &mesh;
    Problem problem;
    std::vector<PosedGoal> goals;
    /** Whether every mesh of the run is a uniform refinement of the start mesh. */
    bool stays_uniform = false;
    /** Whether u_h is a caller's, which need not solve the discrete problem. */
    bool is_solution_given = false;
    /** What why_no_energy_norm() has found. */
    std::string fault_of_norm{};
    /** What find_data_jump() has found, if some goal is a point. */
    std::optional<Point> data_jump{};
  };

  // Like each estimator's why_not_...(), these return the cause for an InputError, or nothing.

  /** All guaranteed bounds need an energy norm. */
  std::string
  why_no_bounds(const RunDescription &run);

  /** The papers' own estimators are for pure diffusion in the plane. */
  std::string
  why_not_plane_diffusion(const RunDescription &run);

  std::string
  why_no_goal(const RunDescription &run);
} // namespace midside
