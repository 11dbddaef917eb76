#pragma once

#include "geometry/curve_fitting.h"

namespace midside
{
  /**
   * Curve::probes between two parameters. A spline's control points must be among the
   * @p candidates, or its knots among the @p knots.
   */
  std::vector<double>
  place_probes(const Curve &curve,
               double first,
               double last,
               const std::vector<Point> &candidates,
               std::vector<double> knots);
} // namespace midside
