#pragma once

#include "base/cell_geometry.h"
#include "base/formula.h"

#include <optional>

namespace midside
{
  /** A point of a quadrature rule, with the formula's value there. */
  struct Sample
  {
    Point unit; ///< in the unit cell
    Point x;
    double along;  ///< on an edge: from 0 at its start to 1 at its end
    double weight; ///< includes the area or length
    Values data;
  };

  /** For each component of a formula. */
  using Flags = std::array<bool, max_components>;

  /**
   * A cell or one of its edges, or a part of it that arises from halving: the image of a box in
   * the square (0, 1)^2. Its corners are halved in the plane, so that they keep their relative
   * precision near a singularity at the origin.
   */
  class Piece
  {
  public:
    explicit Piece(const CellGeometry &cell);
    Piece(const CellGeometry &cell, unsigned int edge);

    bool
    is_edge() const
    {
      return edge != no_index;
    }

    double
    measure() const;

    unsigned int
    depth() const
    {
      return n_halvings;
    }

    /** Whether floating-point numbers can still tell the halves apart. */
    bool
    can_halve(unsigned int direction) const;
    std::array<Piece, 2>
    halves(unsigned int direction) const;

    /** The piece's own coordinates run over (0, 1)^2. */
    Site
    site(const Point &own) const;

    /** The limit of the formula from within the piece, which may differ from its value on the rim.
     */
    Values
    limit(const Formula &formula, const Point &own) const;

    Enclosure
    enclose(const Formula &formula) const;

    /** On the line in the given direction, at @p across in the other. */
    Enclosure
    enclose_line(const Formula &formula, unsigned int direction, double across = 0.5) const;

    /**
     * A direction in which each line provably meets each of the @p switches once at most, as does
     * each side. Without one, a flip could hide between the points at which it is looked for.
     */
    std::optional<unsigned int>
    crossing_direction(const Formula &formula, Switches switches) const;

    bool
    touches(const Point &x) const;

    /** The switches that differ between the corners. */
    Switches
    flips(const Formula &formula) const;

    /** Appends Gauss points, @p n per direction. */
    void
    sample(const Formula &formula, unsigned int n, std::vector<Sample> &samples) const;

    /**
     * The same for a formula with jumps or kinks: each line of points is cut where one of the
     * @p cuts flips, so that the rule keeps its order. Notes in @p jumps what is discontinuous.
     */
    void
    sample_cut(const Formula &formula,
               Switches cuts,
               unsigned int direction,
               unsigned int n,
               std::vector<Sample> &samples,
               Flags &jumps) const;

  private:
    /** The share of the piece, in each direction, within which a jump is put down to rounding in
     * the mesh. */
    Point
    rim() const;
    Point
    inside(const Point &own) const;
    Enclosure
    enclose_box(const Formula &formula, const Point &from, const Point &to) const;

    /** Whether a function with this gradient is monotone on the lines between two values of @p
     * across. */
    bool
    is_monotone(const Formula &gradient, unsigned int direction, const Interval &across) const;

    Sample
    sample_at(const Formula &formula, const Point &own, double weight) const;

    /** 0, the places on a line at which one of the @p cuts flips, and 1. */
    std::vector<double>
    breaks(const Formula &formula,
           Switches cuts,
           unsigned int direction,
           double across,
           Flags &jumps) const;

    const CellGeometry *cell;
    unsigned int edge = no_index;
    std::array<Point, 4> corners;
    Vector2 normal;
    double centre_y;
    Point origin; ///< of the box
    Point size{1, 1};
    unsigned int n_halvings = 0;
  };
} // namespace midside
