#pragma once

#include "postprocess/point_support.h"

namespace midside
{
  /**
   * The singular part G of the Green's function of a point x0, as formulas for each material of a
   * PointSupport. With its t, c and R, and the power m = 3, or m = 0 if it is not cut off,
   *
   *   G = (-ln t - sum_{k=1..m} (1 - t)^k / k) / (2 Theta),
   *   A grad G = -c (1 - t)^m y / (Theta R^2 t),
   *   j = div(A grad G) = 2 m c (1 - t)^(m-1) / (Theta R^2)    away from x0.
   *
   * Theta is the sum of (det A)^(1/2) times the angle of each sector at x0, measured after the map
   * that makes A a scalar. So a unit flux leaves x0.
   *
   * About an axis, that G is multiplied by (x0 / x)^(1/2) / (2 pi x0), which keeps j square
   * integrable: it gains a multiple of G, and no term in grad G. On the axis itself,
   * G = (t^(-1/2) - p(t)) / (Theta R), where p is the Taylor polynomial of the degree m at t = 1,
   * and the angles are solid ones. Fluxes and j then include the weight 2 pi x.
   *
   * For a derivative, all three are differentiated by x0 in its direction. That takes a point
   * inside a material, in the plane.
   */
  class SingularPart
  {
  public:
    SingularPart(const PointLocation &location,
                 const CoarseMesh &mesh,
                 const Operator &op,
                 const std::optional<Vector2> &direction);

    const PointSupport support;
    double theta = 0;

    // These hold only where t < 1. Pass them, or what is made of them, through cut_off().
    /** A @p floor is added to t under the logarithm, beside the one of profile(). */
    Expression
    value(unsigned int material, double floor = 0) const;
    Expression
    source(unsigned int material) const;
    /** n . A grad G, on an edge that keeps away from x0. */
    Expression
    normal_flux(unsigned int material) const;

    /**
     * The same on an edge whose line or curve passes through x0, where that formula would lose all
     * its digits; empty on any other edge.
     */
    std::optional<Expression>
    normal_flux_through_point(unsigned int material,
                              const CellGeometry &cell,
                              unsigned int edge) const;

    Expression
    cut_off(unsigned int material, const Expression &inside) const;

    /**
     * In the plane: n . y H(t), where div(y H) = G. So its integral over the border of a region is
     * that of G over the region. It holds for all t.
     */
    Expression
    border_density(unsigned int material) const;

    /**
     * In the plane, j is a polynomial where t < 1. On a triangle or a parallelogram that lies
     * there, this rule is exact for j^2, and for j times a polynomial of the degree 4. Else it is
     * empty.
     */
    std::optional<QuadratureRule>
    source_rule(unsigned int material, const CellGeometry &cell) const;

    /** Where n . y is nothing but rounding. */
    bool
    has_no_border_density(const CellGeometry &cell, unsigned int edge) const;

    /** Outside which G is zero, if it is cut off. */
    std::optional<Box>
    box() const;

    /** False only if G is zero all along the edge. */
    bool
    reaches(unsigned int material, const CellGeometry &cell, unsigned int edge) const;

  private:
    /** t, for y = (@p across, @p up). */
    Expression
    level(unsigned int material, const Expression &across, const Expression &up) const;
    Expression
    level(unsigned int material) const;
    /** n . y */
    Expression
    normal_distance() const;
    /**
     * G as a function of t, without the factor for an axis nearby. The logarithm levels off within
     * the rounding of x0. So it is bounded, and its integrals have proven errors.
     */
    Expression
    profile(const Expression &t, double floor = 0) const;
    /** @p ratio is n . y / t. */
    Expression
    flux_from(unsigned int material, const Expression &ratio) const;
    /** The derivative by x0, if there is a direction. */
    Expression
    moved(const Expression &of_value) const;

    const Point x0;
    const std::optional<Vector2> direction;
    /** Well below the distance from which locate() moves a point onto an edge, so the two agree. */
    const double on_edge;
    const bool is_on_axis;
    const bool is_beside_axis;
  };
} // namespace midside
