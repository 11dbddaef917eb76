#pragma once

#include "postprocess/cycle_results.h"

namespace midside
{
  /** The leading finding in one sentence. */
  std::string
  verdict_of(const CycleResults &results);

  /** The same for the best finding about the goal. */
  std::string
  verdict_on_goal(const CycleResults &results);

  /** It stands in the verdict, since a polygon's error may be far larger than the bounds. */
  std::string
  remark_on(const Outline &outline);

  /** From Plan::why_estimated. */
  std::string
  reason_for_estimate(const std::string &cause);

  /** What the verdict rests on, or why it is no guarantee. */
  Messages
  assumptions_of(const CycleResults &results);

  /** One sentence for each caveat that denies it. */
  Messages
  reasons_against_guarantee(const Caveats &caveats);
} // namespace midside
