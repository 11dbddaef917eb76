#pragma once

#include "quadrature/leaf.h"

namespace midside
{
  /**
   * The jumps of a formula's first component on an edge, summed: what rounding does not explain,
   * which is infinite if the leaves do not show it, and what it may. The second component is the
   * derivative by the edge's parameter.
   *
   * The formula is analytic inside each leaf without a switch or the centre of an angle, so it can
   * only jump between these. Across the minute leaves that remain at singularities, the
   * derivative's integral bounds the change.
   */
  std::pair<double, double>
  total_jumps(const Formula &formula, const Subcell &edge, const Leaves &leaves);
} // namespace midside
