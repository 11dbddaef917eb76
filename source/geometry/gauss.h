#pragma once

#include "geometry/cell_geometry.h"

namespace midside
{
  constexpr unsigned int max_gauss_points = 64;

  struct GaussPoint
  {
    double t;
    double weight;
  };

  /** The Gauss rule on (0, 1). */
  const std::vector<GaussPoint> &
  gauss(unsigned int n_points);

  /** The unit point under a point of the square (0, 1)^2, whose top collapses for a triangle. */
  inline Point
  unit_from_square(const CellGeometry &cell, const double a, const double b)
  {
    return {cell.is_triangle() ? a * (1 - b) : a, b};
  }

  /** The Gauss points that a curved cell adds for an integral with det J and a coordinate. */
  inline unsigned int
  points_for_curves(const CellGeometry &cell)
  {
    return cell.is_curved() ? (3 * cell.blending().degree() + 3) / 2 : 0;
  }

  /** Calls visit(unit point, weight) for n x n Gauss points. The weights include det J. */
  template <typename Visitor>
  void
  for_gauss_points(const CellGeometry &cell, const unsigned int n, const Visitor &visit)
  {
    const Vector2 first = cell.corners[1] - cell.corners[0];
    const Vector2 second = cell.corners[2] - cell.corners[0];
    const Vector2 twist = cell.corners[3] - cell.corners[2] - first;
    const std::vector<GaussPoint> &rule = gauss(n);
    for (const GaussPoint &b : rule)
      for (const GaussPoint &a : rule)
      {
        const Point unit = unit_from_square(cell, a.t, b.t);
        visit(unit, a.weight * b.weight *
                      (cell.is_curved()
                         ? determinant(cell.jacobian(unit)) * (cell.is_triangle() ? 1 - b.t : 1)
                         : cross(first + b.t * twist, second + a.t * twist)));
      }
  }
} // namespace midside
