// How a point lies to an edge of a cell, which may be curved.

#pragma once

#include "geometry/cell_geometry.h"

namespace midside
{
  /**
   * The place t in the @p range at which the edge, or its continuation, comes nearest to @p x. For
   * a curved edge that holds if x is close to it.
   */
  double
  nearest_place(const CellGeometry &cell,
                unsigned int edge,
                const Point &x,
                const Interval &range = {0, 1});

  /**
   * The least (y . Q y)^(1/2) over the vectors y from @p x to the edge, for the positive definite
   * @p form Q. For a curved edge it is a lower bound, within a twentieth unless it is nearly 0.
   */
  double
  least_distance(const CellGeometry &cell,
                 unsigned int edge,
                 const Point &x,
                 const Matrix2 &form = Matrix2({{1, 0}, {0, 1}}));

  /** Whether moving its ends by the @p rounding could put a straight edge on a line through x. */
  bool
  is_in_line(const CellGeometry &cell, unsigned int edge, const Point &x, double rounding);
} // namespace midside
