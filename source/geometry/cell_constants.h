#pragma once

#include "geometry/hull.h"

namespace midside
{
  /**
   * C with ||v - mean on K||_K <= C ||grad v||_K. On a convex cell it is h / pi, with the diameter
   * h (L. E. Payne and H. F. Weinberger, Arch. Rational Mech. Anal. 5, 1960).
   *
   * A curved cell need not be convex, so its constants come from the unit cell. There the squared
   * gradient integrates to at most condition() ||grad v||_K^2, and both shapes have 1 / pi.
   */
  inline double
  poincare_constant(const CellGeometry &cell)
  {
    return (cell.is_curved() ? std::sqrt(cell.condition() * cell.determinants().high)
                             : cell.diameter()) /
           pi;
  }

  /**
   * The same by way of the unit square, whose constant is 1 / pi. On a rectangle that gives the
   * longer side over pi, which is the best.
   */
  inline double
  poincare_constant_by_map(const CellGeometry &cell)
  {
    if (cell.is_triangle() || cell.is_curved())
      return poincare_constant(cell);
    double stretching = 0; // the largest eigenvalue of J^T J, which a corner has
    for (unsigned int v = 0; v < (cell.twist().norm_square() == 0 ? 1 : 4); ++v)
    {
      const Matrix2 columns = transpose(cell.jacobian(CellGeometry::unit_corner(v)));
      const double first = columns[0].norm_square();
      const double second = columns[1].norm_square();
      stretching =
        std::max(stretching, (first + second) / 2 + std::sqrt(square((first - second) / 2) +
                                                              square(columns[0] * columns[1])));
    }
    const Interval determinants = cell.determinants();
    return std::min(poincare_constant(cell),
                    std::sqrt(stretching * determinants.high / determinants.low) / pi);
  }

  /** The area of the largest triangle in the cell that has the edge for a side. */
  inline double
  largest_triangle(const CellGeometry &cell, const unsigned int edge)
  {
    double area = 0;
    for (const Point &corner : cell.corners)
      area = std::max(area, cross(cell.edge(edge), corner - cell.on_edge(edge, 0)) / 2);
    return area;
  }

  /**
   * C with ||v - mean on K||_E <= C ||grad v||_K for the edge E:
   *
   *   C^2 = |E| h^2 / |T| (1 / pi^2 + 1 / pi),
   *
   * where T is the largest triangle in K that has E for a side. With p the corner of T opposite E,
   * the divergence theorem for w^2 (x - p) gives the trace identity
   *
   *   ||w||_E^2 = |E| / |T| (||w||_T^2 + (w, (x - p) . grad w)_T).
   *
   * Now |x - p| <= h and T lies in K, so for w = v - mean, Poincare's inequality bounds both terms.
   *
   * On a curved cell, the mean is that along the unit cell's edge. In that edge's parameter, C^2 is
   * at most 1/2 on both shapes (A. I. Nazarov and S. I. Repin, arXiv:1211.2224).
   */
  inline double
  trace_constant(const CellGeometry &cell, const unsigned int edge)
  {
    if (cell.is_curved())
      return std::sqrt(cell.condition() * cell.speeds(edge).high / 2);
    return cell.diameter() * std::sqrt(cell.edge(edge).norm() / largest_triangle(cell, edge) *
                                       (1 / square(pi) + 1 / pi));
  }

  /**
   * For a v that vanishes on the edge: ||v||_K is at most Poincare's constant plus this times the
   * trace constant, times ||grad v||_K. On a curved cell, whose two constants are for different
   * means, the sum still exceeds what the unit cells need for such a v, which is 2 / pi.
   */
  inline double
  weight_of_trace(const CellGeometry &cell, const unsigned int edge)
  {
    return std::sqrt((cell.is_curved() ? cell.determinants().high : cell.area()) /
                     cell.speeds(edge).low);
  }

  /**
   * For a cell that touches the axis x = 0: a k with x >= k l on the cell. Here l is the sum of the
   * weights of the corners off the axis. It is not positive if a curve may come too near the axis.
   */
  inline double
  least_radius(const CellGeometry &cell)
  {
    std::array<double, 4> radii{};
    for (unsigned int v = 0; v < cell.n_corners; ++v)
      radii[v] = cell.corners[v][0];
    // An edge's blend is below the weight of either of its ends.
    for (unsigned int e = 0; e < cell.n_corners; ++e)
      if (const auto [start, end] = cell.edge_corners(e); cell.is_curved(e))
        radii[cell.corners[start][0] > cell.corners[end][0] ? start : end] +=
          std::min(cell.blending().bends[e].range(Point(1, 0)).low, 0.);
    double least = infinity;
    for (unsigned int v = 0; v < cell.n_corners; ++v)
      least = cell.corners[v][0] > 0 || radii[v] < 0 ? std::min(least, radii[v]) : least;
    return least;
  }

  /**
   * The constants at the axis hold on the unit cell too, with a linear weight in place of r / R:
   * the l of least_radius(), or at a square's corner the mean of the two coordinates. Times this,
   * the squared G of a curved cell bounds that of its unit cell.
   */
  inline double
  stretching_at_axis(const CellGeometry &cell)
  {
    // Where least_radius() fails, the rule for the cell records a Caveat.
    const double reach = box_around(cell)[0].high;
    return cell.condition() * (least_radius(cell) > 0 ? reach / least_radius(cell) : 1);
  }

  /**
   * For a cell that touches the axis r = x = 0, and reaches r = R: C with ||w||_K <= C G, where
   * G = ||(r / R)^(1/2) grad v||_K, and w is v less its mean under the weight r.
   *
   * Under that weight, Poincare's constant is still h / pi (S.-K. Chua and R. L. Wheeden, Proc.
   * London Math. Soc. 93, 2006). Let a be a corner at r = R. The field r w^2 (x - a) flows out of
   * the cell, so its divergence (3 r - R) w^2 + 2 r w (x - a) . grad w has no negative integral.
   */
  inline double
  poincare_constant_at_axis(const CellGeometry &cell)
  {
    const double size = cell.is_curved()
                          ? std::sqrt(2 * stretching_at_axis(cell) * cell.determinants().high)
                          : cell.diameter();
    return size * std::sqrt(3 / square(pi) + 2 / pi);
  }

  /**
   * Likewise, C with ||w||_E <= C G for an edge off the axis; doc/axisymmetry.md has the proof.
   * With r_E the larger radius of its ends, C^2 = 10 |E| h^2 R / (|T| r_E).
   */
  inline double
  trace_constant_at_axis(const CellGeometry &cell, const unsigned int edge)
  {
    constexpr double of_unit_cell = 80; // with h^2 = 2, |T| = 1/2 and r_E >= R / 2
    if (cell.is_curved())
      return std::sqrt(of_unit_cell * stretching_at_axis(cell) * cell.speeds(edge).high);
    const double of_edge =
      std::max(cell.on_edge(edge, 0)[0], cell.corners[cell.edge_corners(edge)[1]][0]);
    const double reach = bounding_box(cell.corners)[0].high / of_edge;
    return cell.diameter() *
           std::sqrt(10 * reach * cell.edge(edge).norm() / largest_triangle(cell, edge));
  }
} // namespace midside
