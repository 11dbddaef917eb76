#pragma once

#include "postprocess/cycle_results.h"

#include <midside/base/table.h>

namespace midside
{
  /**
   * A line of convergence.csv. Scripts rely on the names of its columns, which doc/output.md lists.
   */
  Row
  row_of(const CycleResults &results);

  /** For a list, the columns that are about a goal come once for each, and end in _NAME. */
  Row
  row_of(const ResultsByGoal &all);

  /** The estimator's name, which is also that of its column. */
  std::string
  name_of(PublishedGoalError::Dual dual);
} // namespace midside
