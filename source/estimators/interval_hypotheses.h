// Whether a goal can have the interval of goal_interval.h, as far as that shows before any solve.

#pragma once

#include "estimators/run_description.h"

namespace midside
{
  /**
   * Empty if the theorem applies to each goal: to an operator with an energy norm, and a dual
   * solution that has finite energy once a point's singular part is split off.
   */
  std::string
  why_no_interval(const RunDescription &run);

  /** Empty unless the goal is a point outside the hypotheses of PointExtraction. */
  std::string
  why_no_extraction(const PosedGoal &goal);

  /**
   * Why `automatic` takes dwr for the goal; empty if it takes the interval. That is also where an
   * interval could be computed, but would not be guaranteed or would never become narrow.
   */
  std::string
  why_estimated(const RunDescription &run, const PosedGoal &goal);
} // namespace midside
