// The goals as a user reads them: each by its best value and the margin around that.

#pragma once

#include "postprocess/cycle_results.h"

#include <midside/output/result.h>

namespace midside
{
  /** Empty for a run without goals. */
  std::vector<GoalResult>
  goal_results(const ResultsByGoal &all);

  /** "value ± margin", rounded so that the printed interval holds the true one. */
  std::string
  value_with_margin(const GoalResult &goal);

  /** "guaranteed", "estimated", or "error unknown" without an estimator for it. */
  std::string
  standing_of(const GoalResult &goal);

  /** As texts under a heading. */
  std::vector<std::vector<std::string>>
  goal_table(const std::vector<GoalResult> &goals);
} // namespace midside
