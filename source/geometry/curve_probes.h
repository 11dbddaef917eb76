#pragma once

#include "geometry/curve_fitting.h"

namespace midside
{
  /**
   * Curve::probes between two parameters, for a spline whose knots are unknown. Its control points
   * must be among the @p candidates.
   */
  std::vector<double>
  place_probes(const Curve &curve, double first, double last, const std::vector<Point> &candidates);
} // namespace midside
