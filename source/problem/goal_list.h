#pragma once

#include "problem/goal.h"

namespace midside
{
  bool
  asks_for_goals(const GoalParameters &parameters);

  /** The entries of Goal/List; else the one of Goal/Quantity, which has no name; else none. */
  std::vector<Goal>
  make_goals(const GoalParameters &parameters,
             const Vocabulary &constants,
             const Names &regions,
             const Names &boundaries,
             Messages &warnings);
} // namespace midside
