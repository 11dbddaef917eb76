#include "quadrature/subcell.h"

#include "geometry/hull.h"
#include "quadrature/chart.h"

#include <boost/container/static_vector.hpp>

namespace midside
{
  namespace
  {
    /**
     * How many roundings of its coordinates a vertex may be off: grid lines are sums and products.
     */
    constexpr double rim_roundings = 32;
    /** Squares of the data stay finite down to this distance from a singularity at the origin. */
    constexpr double smallest_side = 1e-60;
    /** A side is not halved below this many roundings of its coordinates. */
    constexpr double halving_roundings = 64;
    /** However far a small subcell is from the origin, its rim is no more than this share of it. */
    constexpr double widest_rim = 0.01;
    /** Of the data's change along an edge: the largest jump that may pass for rounding. */
    constexpr double plausible_share = 1e-4;
    /**
     * A corner is moved onto the x axis by no more than this share of the cell's height above it.
     */
    constexpr double largest_snap = 1e-10;

    Point
    bilinear(const Subcell::Corners &corners, const Point &local)
    {
      return between(between(corners[0], corners[1], local[0]),
                     between(corners[2], corners[3], local[0]), local[1]);
    }

    Vector2
    mean_side(const Subcell::Corners &corners, const unsigned int direction)
    {
      return ((corners[direction + 1] - corners[0]) + (corners[3] - corners[2 - direction])) / 2;
    }

    double
    bilinear_density(const Subcell::Corners &corners, const Point &local)
    {
      const Vector2 first = corners[1] - corners[0];
      const Vector2 twist = corners[3] - corners[2] - first;
      return cross(first + local[1] * twist, corners[2] - corners[0] + local[0] * twist);
    }

    Vector2
    largest_coordinates(const Subcell::Corners &corners)
    {
      Vector2 largest;
      for (const Point &corner : corners)
        for (const unsigned int d : {0, 1})
          largest[d] = std::max(largest[d], std::abs(corner[d]));
      return largest;
    }

    struct Vertex
    {
      Point x;
      Point unit;
      double value;
    };

    /** From the nearer end, which keeps the precision of a thin part. */
    Vertex
    zero_between(const Vertex &a, const Vertex &b)
    {
      if (std::abs(a.value) > std::abs(b.value))
        return zero_between(b, a);
      const double t = a.value / (a.value - b.value);
      return {between(a.x, b.x, t), between(a.unit, b.unit, t), 0};
    }
  } // namespace

  Subcell::Subcell(const CellGeometry &cell)
    : cell(&cell)
    , corners(cell.corners)
    , units{{{0, 0}, {1, 0}, {0, 1}, {cell.is_triangle() ? 0. : 1., 1}}}
    , centre_y(cell.corners[0][1] + cell.corners[1][1] + cell.corners[2][1] + cell.corners[3][1])
  {
    // A vertex at the angle 2 pi is computed a rounding beyond the x axis, where phi starts again.
    for (Point &corner : corners)
      if (corner[1] * centre_y < 0 &&
          std::abs(corner[1]) <=
            std::min(4 * epsilon * std::abs(corner[0]), largest_snap * std::abs(centre_y)))
        corner[1] = 0;
  }

  Subcell::Subcell(const CellGeometry &cell, const unsigned int edge)
    : Subcell(cell)
  {
    this->edge = edge;
    normal = cell.normal(edge, 0.5);
    const Corners of_cell = corners;
    for (unsigned int v = 0; v < 4; ++v)
    {
      corners[v] = of_cell[cell.edge_corners(edge)[v % 2]];
      units[v] = Point(v % 2, 0);
    }
  }

  double
  Subcell::measure() const
  {
    return std::abs(density({0.5, 0.5}));
  }

  double
  Subcell::thickness() const
  {
    return is_edge() ? measure() : measure() / std::max(side(0).norm(), side(1).norm());
  }

  double
  Subcell::density(const Point &local) const
  {
    if (!is_curved())
      return is_edge() ? corners[1].distance(corners[0]) : bilinear_density(corners, local);
    const Point unit = bilinear(units, local);
    return unit_density(local) *
           (is_edge() ? cell->speed(edge, unit[0]) : determinant(cell->jacobian(unit)));
  }

  double
  Subcell::unit_density(const Point &local) const
  {
    return is_edge() ? units[1][0] - units[0][0] : bilinear_density(units, local);
  }

  Vector2
  Subcell::side(const unsigned int direction) const
  {
    if (!is_curved())
      return mean_side(corners, direction);
    const Point middle = bilinear(units, {0.5, 0.5});
    const Vector2 step = mean_side(units, direction);
    return is_edge() ? step[0] * cell->tangent(edge, middle[0]) : cell->jacobian(middle) * step;
  }

  double
  Subcell::blurred_measure() const
  {
    if (is_whole && blur == Vector2())
      return 0;
    const Vector2 shift = blur + epsilon * largest_coordinates(corners);
    if (is_edge())
      return measure() > 0
               ? 2 * (shift[0] * std::abs(side(0)[0]) + shift[1] * std::abs(side(0)[1])) / measure()
               : 2 * shift.norm();
    double sum = 0;
    for (const unsigned int d : {0, 1})
      sum += 2 * (shift[0] * std::abs(side(d)[1]) + shift[1] * std::abs(side(d)[0]));
    return sum;
  }

  unsigned int
  Subcell::local_degree(const unsigned int degree, const unsigned int direction) const
  {
    if (is_edge())
      return degree;
    const auto varies = [&](const unsigned int d) {
      return units[direction + 1][d] != units[0][d] || units[3][d] != units[2 - direction][d];
    };
    return (!cell->is_triangle() && varies(0) && varies(1) ? 2 * degree : degree) + 1;
  }

  EvaluationPoint
  Subcell::evaluation_point(const Point &local) const
  {
    return is_curved() ? curved_point(local)
                       : EvaluationPoint{on_own_side(bilinear(corners, local)), normal};
  }

  [[gnu::noinline]] EvaluationPoint
  Subcell::curved_point(const Point &local) const
  {
    const Point unit = bilinear(units, local);
    if (!is_edge())
      return {on_own_side(bilinear(corners, local) + cell->displacement(unit)), {}};
    return {on_own_side(bilinear(corners, local) + bend().offset(unit[0])),
            cell->normal(edge, unit[0]), unit[0]};
  }

  Point
  Subcell::on_own_side(Point x) const
  {
    x[1] = x[1] == 0 ? std::copysign(0., centre_y) : x[1];
    return x;
  }

  [[gnu::flatten]] void
  Subcell::append_points(const std::vector<GaussPoint> &first,
                         const std::vector<GaussPoint> &second,
                         QuadraturePoints &points) const
  {
    // What is the same for all points is computed once, if no store can change this copy.
    const Subcell own = *this;
    points.reserve(points.empty() ? first.size() * second.size() : 0);
    for (const GaussPoint &b : second)
      for (const GaussPoint &a : first)
        points.push_back(own.quadrature_point({a.t, b.t}, a.weight * b.weight));
  }

  QuadraturePoint
  Subcell::quadrature_point(const Point &local, const double weight) const
  {
    const Point unit = bilinear(units, local);
    return {is_edge() ? cell->unit_on_edge(edge, unit[0]) : unit,
            evaluation_point(local).x,
            unit[0],
            weight * density(local),
            {}};
  }

  ConvexSet
  Subcell::closure() const
  {
    ConvexSet set = is_curved() ? curved_closure() : ConvexSet{corners, normal};
    for (Point &corner : set.corners)
      corner = on_own_side(corner);
    return set;
  }

  ConvexSet
  Subcell::curved_closure() const
  {
    Corners images;
    for (unsigned int v = 0; v < 4; ++v)
      images[v] = curved_point(CellGeometry::unit_corner(v)).x;
    if (!is_edge())
      return {hull_of_part(*cell, units, images), {}};

    const Interval along{units[0][0], units[1][0]};
    const Bend part = cell->blending().along(cell->unit_on_edge(edge, along.low),
                                             cell->unit_on_edge(edge, along.high));
    ConvexSet set{hull_of_curve(images[0], images[1], part), cell->normal(edge, along.middle())};
    const auto series = parametrised(*this, polydisc(1, 0), 1).on_curve;
    for (const unsigned int d : {0, 1}) // two unit vectors differ by 2 at most
      set.normal_spread[d] = std::min(2., (*series)[d].variation());
    set.along = along;
    return set;
  }

  Point
  Subcell::inside(const Point &local) const
  {
    const Vector2 far = largest_coordinates(corners);
    Point place;
    for (const unsigned int d : {0, 1})
      if (const Vector2 along = side(d); along.norm_square() > 0)
      {
        const double ratio =
          (far[0] * std::abs(along[0]) + far[1] * std::abs(along[1])) / along.norm_square();
        const double rim = std::min(rim_roundings * epsilon * std::max(ratio, 1.), widest_rim);
        place[d] = std::clamp(local[d], rim, 1 - rim);
      }
    return place;
  }

  ConvexSet
  Subcell::core() const
  {
    Subcell inner = *this;
    for (unsigned int v = 0; v < 4; ++v)
    {
      const Point place = inside(CellGeometry::unit_corner(v));
      inner.corners[v] = bilinear(corners, place);
      inner.units[v] = bilinear(units, place);
    }
    return inner.closure();
  }

  Values
  Subcell::limit(const Formula &formula, const Point &local, const unsigned int n_components) const
  {
    return formula.limit(evaluation_point(local), evaluation_point(inside(local)), n_components);
  }

  double
  Subcell::rounding(const Formula &formula, const Point &local) const
  {
    return formula.is_constant()
             ? 0
             : rim_roundings * formula.rounding(evaluation_point(inside(local)))[0];
  }

  double
  Subcell::plausible_rounding(const Formula &formula, const double change) const
  {
    return plausible_share * change + rounding(formula, typical_place);
  }

  double
  Subcell::rounding_at_end(const Formula &formula, const double end) const
  {
    if (formula.is_constant())
      return 0;
    // An angle is all rounding beside its centre. If that is hit exactly, a jump is real.
    if (formula.has_angle_about(evaluation_point({end, 0})))
      return rounding(formula, typical_place);
    const double change =
      std::abs(formula.unchecked(evaluation_point(typical_place))[0] - limit(formula, {end, 0})[0]);
    const double estimate = rounding(formula, {end, 0});
    return estimate <= plausible_share * change
             ? estimate
             : std::min(estimate, plausible_rounding(formula, change));
  }

  bool
  Subcell::can_halve(const unsigned int direction) const
  {
    // The displacement is a function of the unit coordinates, and no finer than they are.
    if (is_curved() && mean_side(units, direction).norm() <= halving_roundings * epsilon)
      return false;
    const Vector2 least = halving_roundings * epsilon * largest_coordinates(corners);
    const Vector2 extent = side(direction);
    return std::abs(extent[0]) > least[0] + smallest_side ||
           std::abs(extent[1]) > least[1] + smallest_side;
  }

  std::array<Subcell, 2>
  Subcell::split(const unsigned int direction, const double t) const
  {
    std::array<Subcell, 2> parts = {{*this, *this}};
    parts[0].is_whole = parts[1].is_whole = false;
    const unsigned int step = direction + 1;
    for (const unsigned int v : {0U, 3 - step})
    {
      parts[0].corners[v + step] = parts[1].corners[v] = between(corners[v], corners[v + step], t);
      parts[0].units[v + step] = parts[1].units[v] = between(units[v], units[v + step], t);
    }
    return parts;
  }

  bool
  Subcell::can_clip() const
  {
    return !is_edge() && !is_curved() &&
           cell->twist().norm() <= 4 * epsilon * largest_coordinates(cell->corners).norm();
  }

  std::vector<Subcell>
  Subcell::clip(const std::array<double, 4> &values) const
  {
    Assert(can_clip(), dealii::ExcInternalError());
    // Sutherland and Hodgman's walk round the corners.
    boost::container::static_vector<Vertex, 8> polygon;
    constexpr std::array<unsigned int, 5> around = {{0, 1, 3, 2, 0}};
    for (unsigned int i = 0; i < 4; ++i)
    {
      const Vertex a{corners[around[i]], units[around[i]], values[around[i]]};
      const Vertex b{corners[around[i + 1]], units[around[i + 1]], values[around[i + 1]]};
      if (a.value <= 0 && a.x != b.x)
        polygon.push_back(a);
      if ((a.value < 0 && b.value > 0) || (a.value > 0 && b.value < 0))
        polygon.push_back(zero_between(a, b));
    }
    // The cut becomes the first side, so that a triangle's lines run parallel to it.
    const std::size_t n = polygon.size();
    std::size_t start = 0;
    while (start + 1 < n && (polygon[start].value != 0 || polygon[start + 1].value != 0))
      ++start;
    std::rotate(polygon.begin(), polygon.begin() + static_cast<std::ptrdiff_t>(start),
                polygon.end());

    // Quadrilaterals from the cut inwards; the last may be a triangle.
    std::vector<Subcell> subcells;
    for (std::size_t left = n, right = 1; right + 2 <= left; --left, ++right)
    {
      Subcell &subcell = subcells.emplace_back(*this);
      subcell.is_whole = false;
      const std::array<std::size_t, 4> order = {{left % n, right, left - 1, right + 1}};
      for (unsigned int v = 0; v < 4; ++v)
      {
        subcell.corners[v] = polygon[order[v]].x;
        subcell.units[v] = polygon[order[v]].unit;
      }
    }
    return subcells;
  }
} // namespace midside
