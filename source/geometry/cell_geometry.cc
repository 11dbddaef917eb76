#include "geometry/cell_geometry.h"

namespace midside
{
  namespace
  {
    Point
    near_unit_cell(Point unit, const bool is_triangle)
    {
      constexpr double margin = 1e-3;
      for (const unsigned int d : {0, 1})
        unit[d] = std::clamp(unit[d], -margin, 1 + margin);
      return is_triangle ? unit / std::max(1., (unit[0] + unit[1]) / (1 + margin)) : unit;
    }
  } // namespace

  CellGeometry
  CellGeometry::unit_cell(const unsigned int n_corners)
  {
    return {{{unit_corner(0), unit_corner(1), unit_corner(2), unit_corner(n_corners - 1)}},
            n_corners};
  }

  Point
  CellGeometry::child_corner(const unsigned int n_corners,
                             const unsigned int child,
                             const unsigned int v)
  {
    const bool is_in_middle = n_corners == 3 && child == 3;
    return between(unit_corner(v), unit_corner(is_in_middle ? (v + 1) % 3 : child), 0.5);
  }

  CellGeometry
  CellGeometry::quarter(const unsigned int child) const
  {
    CellGeometry part{{}, n_corners};
    for (unsigned int v = 0; v < 4; ++v)
      part.corners[v] = map(child_corner(n_corners, child, std::min(v, n_corners - 1)));
    return part;
  }

  Point
  CellGeometry::unit_point(const Point &x) const
  {
    // Newton's method, relative to a corner: the residual then has the precision of the cell's
    // size.
    CellGeometry local = *this;
    for (Point &corner : local.corners)
      corner -= corners[0];
    constexpr double last_step = 1e-12; // the next would be its square
    Point unit = unit_centre();
    for (unsigned int iteration = 0; iteration < 50; ++iteration)
    {
      const Point before = unit;
      unit += invert(jacobian(unit)) * (Point(x - corners[0]) - local.map(unit));
      if (is_curved()) // far outside the cell, its map may fold over
        unit = near_unit_cell(unit, is_triangle());
      if (unit.distance_square(before) < square(last_step))
        break;
    }
    return unit;
  }

  double
  CellGeometry::diameter() const
  {
    double largest = 0;
    for (unsigned int v = 1; v < n_corners; ++v)
      for (unsigned int w = 0; w < v; ++w)
        largest = std::max(largest, corners[v].distance_square(corners[w]));
    return std::sqrt(largest) + steepness();
  }

  double
  CellGeometry::distortion() const
  {
    if (is_curved())
      return 1 - determinants().low * unit_area() / area();
    return (std::abs(cross(corners[1] - corners[0], twist())) +
            std::abs(cross(twist(), corners[2] - corners[0]))) /
           (2 * area());
  }

  double
  CellGeometry::angle(const unsigned int v) const
  {
    Vector2 leaving;
    Vector2 arriving;
    for (unsigned int e = 0; e < n_corners; ++e)
    {
      if (edge_corners(e)[0] == v)
        leaving = tangent(e, 0);
      if (edge_corners(e)[1] == v)
        arriving = tangent(e, 1);
    }
    return std::atan2(cross(arriving, leaving), -(arriving * leaving));
  }

  double
  CellGeometry::signed_distance(const Point &x) const
  {
    double largest = -infinity;
    if (!is_curved())
    {
      for (unsigned int e = 0; e < n_corners; ++e)
        largest = std::max(largest, normal(e, 0) * (x - on_edge(e, 0)));
      return largest;
    }
    const Point unit = unit_point(x);
    const Matrix2 inverse = invert(jacobian(unit));
    for (unsigned int e = 0; e < n_corners; ++e)
    {
      const Vector2 outwards = rotate_clockwise(unit_on_edge(e, 1) - unit_on_edge(e, 0));
      largest =
        std::max(largest, outwards * (unit - unit_on_edge(e, 0)) / (outwards * inverse).norm());
    }
    // Newton's method falls short of a point that is not near the cell.
    const double missed = x.distance(map(unit));
    return missed > std::abs(largest) ? missed : largest + missed;
  }
} // namespace midside
