#pragma once

#include "geometry/blending.h"
#include "geometry/jacobian_check.h"

#include <memory>
#include <optional>

namespace midside
{
  /**
   * A triangle or quadrilateral of positive orientation, with deal.II's numbering of corners and
   * edges and deal.II's unit cells. Every edge runs counter-clockwise. A straight cell is convex,
   * and its map is linear or bilinear. A curved one adds a Blending to that map.
   */
  struct CellGeometry
  {
    struct Curved
    {
      Blending blending;
      /** To that of the straight cell. */
      double added_area;
      double steepness;
      /** Found when they are first needed. */
      mutable std::optional<JacobianBounds> bounds{};
    };

    /** A triangle repeats its last corner, which makes it the image of a square too. */
    std::array<Point, 4> corners;
    unsigned int n_corners = 4;
    /** How far in x and in y rounding has left its corners from those of an exact tiling. */
    Vector2 misplacement{};
    /** Null for a straight cell. It belongs to these corners, which must then stay. */
    std::shared_ptr<const Curved> curved{};

    /** From a deal.II cell. */
    template <typename CellIterator>
    static CellGeometry
    of(const CellIterator &cell)
    {
      const unsigned int n = cell->n_vertices();
      return {{{cell->vertex(0), cell->vertex(1), cell->vertex(2), cell->vertex(n - 1)}}, n};
    }

    static CellGeometry
    unit_cell(unsigned int n_corners);

    bool
    is_triangle() const
    {
      return n_corners == 3;
    }

    bool
    is_curved() const
    {
      return curved != nullptr;
    }

    bool
    is_curved(const unsigned int e) const
    {
      return is_curved() && !blending().bends[e].is_straight();
    }

    /** For a curved cell. */
    const Blending &
    blending() const
    {
      return curved->blending;
    }

    const JacobianBounds &
    jacobian_bounds() const;

    /** The cell of its corners. */
    CellGeometry
    straight() const
    {
      return {corners, n_corners, misplacement};
    }

    /** That cell with other edges. */
    CellGeometry
    with_bends(std::array<Bend, 4> bends) const;

    /** In coordinates with another origin and other units. */
    CellGeometry
    scaled(const Point &origin, const Vector2 &factors) const;

    /** Whether straight cuts through it leave valid cells. */
    bool
    is_mildly_curved() const;

    /**
     * For the edge of a child, between two points of the unit cell. A part of an edge follows it.
     * An inner one follows the map if the child @p is_nested, and else is straight.
     */
    Bend
    bend_of_cut(const Point &start, const Point &end, bool is_nested) const;

    /** The corners at which edge @p e starts and ends. */
    std::array<unsigned int, 2>
    edge_corners(const unsigned int e) const
    {
      static constexpr std::array<std::array<unsigned int, 2>, 4> of_square = {
        {{{2, 0}}, {{1, 3}}, {{0, 1}}, {{3, 2}}}};
      return is_triangle() ? std::array{e, (e + 1) % 3} : of_square[e];
    }

    /** The chord. */
    Vector2
    edge(const unsigned int e) const
    {
      return corners[edge_corners(e)[1]] - corners[edge_corners(e)[0]];
    }

    /** The point at @p t in [0, 1] along edge @p e. */
    Point
    on_edge(const unsigned int e, const double t) const
    {
      const Point on_chord = between(corners[edge_corners(e)[0]], corners[edge_corners(e)[1]], t);
      return is_curved(e) ? on_chord + blending().bends[e].offset(t) : on_chord;
    }

    /** Its derivative by t. */
    Vector2
    tangent(const unsigned int e, const double t) const
    {
      return is_curved(e) ? edge(e) + blending().bends[e].slope(t) : edge(e);
    }

    /** The length of that, and its range. */
    double
    speed(const unsigned int e, const double t) const
    {
      return tangent(e, t).norm();
    }

    Interval
    speeds(unsigned int e) const;

    Vector2
    normal(const unsigned int e, const double t) const
    {
      const Vector2 along = tangent(e, t);
      return rotate_clockwise(along) / along.norm();
    }

    double
    length(unsigned int e) const;

    static Point
    unit_corner(const unsigned int v)
    {
      return {(v & 1U) != 0 ? 1. : 0., v >= 2 ? 1. : 0.};
    }

    /** In its parent's unit cell: the corner @p v of a child, as deal.II numbers both. */
    static Point
    child_corner(unsigned int n_corners, unsigned int child, unsigned int v);

    /** Such a child of a straight cell. */
    CellGeometry
    quarter(unsigned int child) const;

    /** The weights of the corners in a linear or bilinear function's value at a point. */
    static std::array<double, 4>
    corner_weights(const unsigned int n_corners, const Point &unit)
    {
      const double x = unit[0];
      const double y = unit[1];
      if (n_corners == 3)
        return {{1 - x - y, x, y, 0}};
      return {{(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y}};
    }

    Point
    unit_on_edge(const unsigned int e, const double t) const
    {
      return between(unit_corner(edge_corners(e)[0]), unit_corner(edge_corners(e)[1]), t);
    }

    Point
    unit_centre() const
    {
      return is_triangle() ? Point(1. / 3, 1. / 3) : Point(0.5, 0.5);
    }

    /** The mixed derivative of the straight map; zero for triangles and parallelograms. */
    Vector2
    twist() const
    {
      return is_triangle() ? Vector2() : (corners[3] - corners[2]) - (corners[1] - corners[0]);
    }

    Point
    map(const Point &unit) const
    {
      const Point x = corners[0] + unit[0] * (corners[1] - corners[0]) +
                      unit[1] * (corners[2] - corners[0]) + (unit[0] * unit[1]) * twist();
      return is_curved() ? x + displacement(unit) : x;
    }

    /** What a curved cell adds to the straight map, and to its Jacobian. */
    Vector2
    displacement(const Point &unit) const;
    Matrix2
    displacement_gradient(const Point &unit) const;

    Matrix2
    jacobian(const Point &unit) const
    {
      const Vector2 first = corners[1] - corners[0] + unit[1] * twist();
      const Vector2 second = corners[2] - corners[0] + unit[0] * twist();
      const Matrix2 of_corners({{first[0], second[0]}, {first[1], second[1]}});
      return is_curved() ? of_corners + displacement_gradient(unit) : of_corners;
    }

    Point
    centre() const
    {
      return map(unit_centre());
    }

    double
    area() const
    {
      return cross(corners[3] - corners[0], corners[2] - corners[1]) / 2 +
             (is_curved() ? curved->added_area : 0);
    }

    double
    unit_area() const
    {
      return is_triangle() ? 0.5 : 1;
    }

    /** The inverse of map(), for points in or near the cell. */
    Point
    unit_point(const Point &x) const;

    /** For a curved cell it is a bound: for J times any difference of two unit corners. */
    double
    diameter() const;

    /** By how much det J may fall below its mean, relatively: less than 1 on a valid cell. */
    double
    distortion() const;

    /** Holds det J. */
    Interval
    determinants() const
    {
      if (is_curved())
        return jacobian_bounds().determinants;
      const double mean = is_triangle() ? 2 * area() : area();
      return {mean * (1 - distortion()), mean * (1 + distortion())};
    }

    /** For a curved cell: at least the ratio of J's singular values. */
    double
    condition() const
    {
      return jacobian_bounds().condition;
    }

    /** What curved edges may add to J times any difference of two unit corners. */
    double
    steepness() const
    {
      return is_curved() ? curved->steepness : 0;
    }

    /** At least the length of the map's derivative by one unit coordinate. */
    double
    longest_side(const unsigned int direction) const
    {
      const Vector2 side = corners[direction + 1] - corners[0];
      return std::max(side.norm(), (side + twist()).norm()) + steepness();
    }

    /** The inner angle at corner @p v. */
    double
    angle(unsigned int v) const;

    /**
     * The distance by which @p x lies outside the cell's edge lines; negative inside. On a curved
     * cell that is right to first order near the edges, and in its sign elsewhere.
     */
    double
    signed_distance(const Point &x) const;
  };
} // namespace midside
