// The members of CellGeometry that only curved cells need.

#include "geometry/gauss.h"

namespace midside
{
  CellGeometry
  CellGeometry::with_bends(std::array<Bend, 4> bends) const
  {
    CellGeometry bent = straight();
    if (std::all_of(bends.begin(), bends.end(), std::mem_fn(&Bend::is_straight)))
      return bent;
    double added_area = 0; // by Green's formula
    for (unsigned int e = 0; e < n_corners; ++e)
      for (const GaussPoint &q : gauss(bends[e].coefficients.size() + 1))
        added_area += q.weight * cross(bends[e].offset(q.t), edge(e) + bends[e].slope(q.t) / 2);
    Blending blending{n_corners, std::move(bends)};
    const double steepness = blending.steepness();
    bent.curved = std::make_shared<Curved>(Curved{std::move(blending), added_area, steepness});
    return bent;
  }

  CellGeometry
  CellGeometry::scaled(const Point &origin, const Vector2 &factors) const
  {
    CellGeometry other = straight();
    for (Point &corner : other.corners)
      corner = Point(schur_product(corner - origin, factors));
    if (!is_curved())
      return other;
    std::array<Bend, 4> bends = blending().bends;
    for (Bend &bend : bends)
      for (Vector2 &a : bend.coefficients)
        a = schur_product(a, factors);
    return other.with_bends(std::move(bends));
  }

  const JacobianBounds &
  CellGeometry::jacobian_bounds() const
  {
    return curved->bounds ? *curved->bounds : curved->bounds.emplace(check_jacobian(*this));
  }

  [[gnu::flatten]] Vector2
  CellGeometry::displacement(const Point &unit) const
  {
    const auto [x, y] = blending().at(unit[0], unit[1]).value;
    return Point(x, y);
  }

  [[gnu::flatten]] Matrix2
  CellGeometry::displacement_gradient(const Point &unit) const
  {
    const auto [by_x, by_y] = blending().at(unit[0], unit[1]).derivatives;
    return Matrix2({{by_x[0], by_y[0]}, {by_x[1], by_y[1]}});
  }

  double
  CellGeometry::length(const unsigned int e) const
  {
    if (!is_curved(e))
      return edge(e).norm();
    double sum = 0;
    for (const GaussPoint &q : gauss(std::min(2 * blending().degree() + 24, max_gauss_points)))
      sum += q.weight * speed(e, q.t);
    return sum;
  }

  Interval
  CellGeometry::speeds(const unsigned int e) const
  {
    if (!is_curved(e))
      return {length(e), length(e)};
    // The square is multiplied out, since on an arc all but its constant term cancel.
    const std::vector<Vector2> powers = blending().bends[e].tangent(edge(e));
    std::vector<double> squared(2 * powers.size());
    for (std::size_t i = 0; i < powers.size(); ++i)
      for (std::size_t j = 0; j < powers.size(); ++j)
        squared[i + j] += powers[i] * powers[j];
    double change = 0;
    for (std::size_t k = 1; k < squared.size(); ++k)
      change += std::abs(squared[k]);
    // J's least singular value is at least the root of det J over its condition.
    return {std::sqrt(std::max(squared[0] - change, determinants().low / condition())),
            std::sqrt(squared[0] + change)};
  }

  bool
  CellGeometry::is_mildly_curved() const
  {
    // An arc may then bulge by a sixteenth of the cell's height. Trouble starts at about 3/4.
    constexpr double mild = 0.25;
    for (unsigned int v = 0; v < n_corners && is_curved(); ++v)
    {
      const Matrix2 inverse = invert(jacobian(unit_corner(v)));
      double sum = 0;
      for (const Bend &bend : blending().bends)
        for (const Vector2 &a : bend.coefficients)
          sum += (inverse * a).norm();
      if (!(sum <= mild))
        return false;
    }
    return true;
  }

  Bend
  CellGeometry::bend_of_cut(const Point &start, const Point &end, const bool is_nested) const
  {
    if (!is_curved())
      return {};
    for (unsigned int e = 0; e < n_corners; ++e)
    {
      const Point first = unit_on_edge(e, 0);
      const Vector2 direction = unit_on_edge(e, 1) - first;
      if (cross(start - first, direction) == 0 && cross(end - first, direction) == 0)
        return blending().along(start, end).trimmed(map(end) - map(start));
    }
    if (!is_nested)
      return {};
    Bend bend = blending().along(start, end);
    const Vector2 step = end - start;
    bend.coefficients.resize(std::max<std::size_t>(bend.coefficients.size(), 1));
    bend.coefficients[0] -= step[0] * step[1] * twist();
    return bend.trimmed(map(end) - map(start));
  }
} // namespace midside
