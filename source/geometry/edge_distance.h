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

  /** The places t up to which a curved edge's polynomial is taken to continue it. */
  constexpr Interval continued_edge{-0.25, 1.25};

  /** Whether an edge's line, or its continued curve, passes through @p x, up to @p rounding. */
  bool
  passes_through(const CellGeometry &cell, unsigned int edge, const Point &x, double rounding);
} // namespace midside
