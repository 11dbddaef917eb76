// Convex sets around curved shapes, on which interval arithmetic can enclose a formula. Each is the
// hull of four points, and keeps a straight side exactly, where data are likely to jump.
#pragma once

#include "geometry/box.h"
#include "geometry/cell_geometry.h"

namespace midside
{
  using HullCorners = std::array<Point, 4>;

  /** Around the curve between two points. */
  HullCorners
  hull_of_curve(const Point &start, const Point &end, const Bend &bend);

  /**
   * Around the image of a convex part of a curved cell's unit cell. @p units are the part's corners
   * in deal.II's order, and @p images are theirs in the plane.
   */
  HullCorners
  hull_of_part(const CellGeometry &cell, const HullCorners &units, const HullCorners &images);

  /** Holds the cell. For a straight one, it is the least such box. */
  Box
  box_around(const CellGeometry &cell);

  /** False only if there is a box, and the cell lies outside it. */
  bool
  meets(const std::optional<Box> &box, const CellGeometry &cell);
} // namespace midside
