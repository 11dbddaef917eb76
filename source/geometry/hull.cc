#include "geometry/hull.h"

#include <boost/container/static_vector.hpp>

namespace midside
{

  HullCorners
  hull_of_curve(const Point &start, const Point &end, const Bend &bend)
  {
    // Each point lies on a parabola, whose middle control point is the chord's plus phi / 2.
    const Vector2 chord = end - start;
    if (bend.is_straight() || chord.norm_square() == 0)
      return {{start, end, start, end}};
    const Vector2 across = rotate_clockwise(chord);
    const double slide = bend.range(chord).magnitude() / chord.norm_square();
    const Interval bulge = hull(bend.range(across / chord.norm_square()), {0, 0});
    const Point middle = between(start, end, 0.5);

    constexpr double far_slide = 0.8; // beyond it, a kite would be taller than a box
    if (slide < far_slide)
      return {{start, end, middle + bulge.low / (2 * (1 - slide)) * across,
               middle + bulge.high / (2 * (1 - slide)) * across}};
    const Vector2 half = (0.5 + slide / 4) * chord;
    return {{middle - half + bulge.low / 4 * across, middle + half + bulge.low / 4 * across,
             middle - half + bulge.high / 4 * across, middle + half + bulge.high / 4 * across}};
  }

  HullCorners
  hull_of_part(const CellGeometry &cell, const HullCorners &units, const HullCorners &images)
  {
    // The map is one-to-one, so whatever convex set holds the part's sides holds all of it.
    boost::container::static_vector<Point, 16> rim;
    boost::container::static_vector<Point, 4> polygon;
    constexpr std::array<unsigned int, 5> around = {{0, 1, 3, 2, 0}};
    for (unsigned int i = 0; i < 4; ++i)
      if (const auto [a, b] = std::pair(around[i], around[i + 1]); units[a] != units[b])
      {
        polygon.push_back(images[a]);
        for (const Point &point :
             hull_of_curve(images[a], images[b], cell.blending().along(units[a], units[b])))
          rim.push_back(point);
      }

    // Each chord moves outwards until the rim lies behind it.
    const std::size_t n = polygon.size();
    const auto chord = [&](const std::size_t i) { return polygon[(i + 1) % n] - polygon[i % n]; };
    std::array<double, 4> shifts{}; // times the chord's length
    for (std::size_t i = 0; i < n; ++i)
      for (const Point &point : rim)
        shifts[i] = std::max(shifts[i], cross(point - polygon[i], chord(i)));
    HullCorners corners;
    for (std::size_t i = 0; i < n; ++i)
    {
      const std::size_t before = (i + n - 1) % n;
      const double turn = cross(chord(before), chord(i));
      constexpr double least_sine = 1e-3; // of a corner that a shift does not carry far away
      if (!(turn > least_sine * chord(before).norm() * chord(i).norm()))
        return corners_of(bounding_box(rim));
      corners[i] = polygon[i] + (shifts[i] * chord(before) - shifts[before] * chord(i)) / turn;
    }
    corners[3] = corners[n - 1];
    return corners;
  }

  Box
  box_around(const CellGeometry &cell)
  {
    Box box = bounding_box(cell.corners);
    for (unsigned int e = 0; e < cell.n_corners; ++e)
      if (cell.is_curved(e))
      {
        const auto [start, end] = cell.edge_corners(e);
        for (const Point &point :
             hull_of_curve(cell.corners[start], cell.corners[end], cell.blending().bends[e]))
          for (const unsigned int d : {0, 1})
            box[d].include(point[d]);
      }
    return box;
  }

  bool
  meets(const std::optional<Box> &box, const CellGeometry &cell)
  {
    if (!box)
      return true;
    const auto [x, y] = box_around(cell);
    return intersection(x, (*box)[0]).width() >= 0 && intersection(y, (*box)[1]).width() >= 0;
  }
} // namespace midside
