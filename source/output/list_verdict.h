// What verdict.h says of one goal, for a run with any number of them.

#pragma once

#include "postprocess/cycle_results.h"

namespace midside
{
  bool
  is_guaranteed(const ResultsByGoal &all);

  std::string
  verdict_of(const ResultsByGoal &all);

  /** A sentence that does not hold for all goals starts with the names of its own. */
  Messages
  assumptions_of(const ResultsByGoal &all);
} // namespace midside
