#pragma once

#include "formula/enclosure.h"
#include "geometry/gauss.h"
#include "quadrature/rule.h"

namespace midside
{
  /** In a subcell: off the lines of symmetry, where users' zeros and singularities tend to lie. */
  inline const Point typical_place(0.41, 0.57);

  /**
   * A cell or one of its edges, or a convex part of it with straight sides: the bilinear image of
   * the square (0, 1)^2 of its local coordinates, both in the plane and in the unit cell.
   *
   * Its corners are computed in the plane, so that they keep their relative precision near a
   * singularity at the origin. For a curved cell or edge they lie in the straight cell or on the
   * chord, and the curves' displacement is added to each point.
   */
  class Subcell
  {
  public:
    using Corners = std::array<Point, 4>;

    explicit Subcell(const CellGeometry &cell);
    Subcell(const CellGeometry &cell, unsigned int edge);

    const CellGeometry *cell;
    Corners corners;
    /** In the unit cell. On an edge, the first coordinate is the place along it. */
    Corners units;
    /** How far in x and in y rounding may have moved the cuts that made it. */
    Vector2 blur;
    bool is_whole = true;

    bool
    is_edge() const
    {
      return edge != no_index;
    }

    bool
    is_curved() const
    {
      return is_edge() ? cell->is_curved(edge) : cell->is_curved();
    }

    // For an edge, and all of it.
    unsigned int
    edge_number() const
    {
      return edge;
    }

    Vector2
    chord() const
    {
      return cell->edge(edge);
    }

    const Bend &
    bend() const
    {
      return cell->blending().bends[edge];
    }

    /** Whether its cell is straight, and has a det J that varies. */
    bool
    is_distorted() const
    {
      return !is_edge() && !is_curved() && cell->twist().norm_square() != 0;
    }

    /** Only roughly, if it is curved. */
    double
    measure() const;

    /** The length of an edge; else the measure over the longer side. */
    double
    thickness() const;

    /** The measure per local measure. */
    double
    density(const Point &local) const;

    /** The same for the measure in the unit cell, or of an edge's parameter. */
    double
    unit_density(const Point &local) const;

    /** The mean of the two sides that run in the direction. */
    Vector2
    side(unsigned int direction) const;

    /** The measure of the strip along its sides within which rounding leaves their place open. */
    double
    blurred_measure() const;

    /**
     * In one local coordinate, of the density times a polynomial of the given degree on the cell.
     */
    unsigned int
    local_degree(unsigned int degree, unsigned int direction) const;

    EvaluationPoint
    evaluation_point(const Point &local) const;

    /** Without its data. The @p weight is per local measure. */
    QuadraturePoint
    quadrature_point(const Point &local, double weight) const;

    /** Those of a product of two rules, with the @p first running fastest. */
    void
    append_points(const std::vector<GaussPoint> &first,
                  const std::vector<GaussPoint> &second,
                  QuadraturePoints &points) const;

    /** If it is curved, a convex set that holds it. */
    ConvexSet
    closure() const;

    /** Less the rim within which a jump is put down to the rounding of the mesh's coordinates. */
    ConvexSet
    core() const;

    /** The limit of the formula from the core, which may differ from its value on the rim. */
    Values
    limit(const Formula &formula,
          const Point &local,
          unsigned int n_components = max_components) const;

    /**
     * How far rounding, of the mesh or in the formula, may have moved that limit's first component.
     */
    double
    rounding(const Formula &formula, const Point &local) const;

    /**
     * The most that rounding is allowed to explain of a jump, in data that vary by @p change.
     * Beside a singularity, rounding() is so large that it would excuse any jump.
     */
    double
    plausible_rounding(const Formula &formula, double change) const;

    /** The lesser of the two, at an end of an edge; at an angle's exact centre, the edge's usual
     * one. */
    double
    rounding_at_end(const Formula &formula, double end) const;

    /** Whether floating-point numbers can still tell the halves apart. */
    bool
    can_halve(unsigned int direction) const;

    /** The parts before and after the local coordinate @p t. */
    std::array<Subcell, 2>
    split(unsigned int direction, double t = 0.5) const;

    /** Whether a straight line in the plane is one in the unit cell too, as clip() needs. */
    bool
    can_clip() const;

    /**
     * The part where a linear function with these corner values is negative, as up to two subcells.
     */
    std::vector<Subcell>
    clip(const std::array<double, 4> &values) const;

  private:
    /** The nearest place in the core. */
    Point
    inside(const Point &local) const;

    /** What evaluation_point() and closure() return if it is curved. */
    EvaluationPoint
    curved_point(const Point &local) const;
    ConvexSet
    curved_closure() const;

    /** On the x axis, angles must come out as their limit from the side of the cell. */
    Point
    on_own_side(Point x) const;

    unsigned int edge = no_index;
    Vector2 normal;
    double centre_y;
  };
} // namespace midside
