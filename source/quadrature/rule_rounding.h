#pragma once

#include "geometry/cell_geometry.h"
#include "quadrature/rule.h"

// What the rounding of a cell's shape adds to the error of a finished rule. It changes with the
// cell's neighbours, so a rule is kept without it.

namespace midside
{
  /** For the values of A at the rule's points. */
  void
  add_rounding_of_tensor(QuadratureRule &rule, const CellGeometry &cell);

  /** The angle by which the blur of a curved edge may turn its normal; 0 for a straight one. */
  double
  turn_of_curve(const CellGeometry &cell, unsigned int edge);

  /**
   * How far the data on an edge may be from those on the exact edge, however small they are
   * themselves. A slanted normal is rounded. An edge with a misplaced end also lies beside the
   * exact one, and is turned against it. A condition on the normal that this may flip counts with
   * its whole jump.
   */
  class EdgeRounding
  {
  public:
    EdgeRounding(const Formula &formula, const CellGeometry &cell, unsigned int edge);

    /** At the point @p x, whose parameter on the edge is @p along. */
    Values
    at(const Point &x, double along) const;

    /** At the rule's points. */
    void
    add_to(QuadratureRule &rule) const;

  private:
    Values
    of_normal(const EvaluationPoint &where) const;

    const Formula &formula;
    const CellGeometry &cell;
    const unsigned int edge;
    /** What the misplacement may add to the normal. */
    Vector2 turn;
    /** How far each component may be off, if the edge is slanted and the formula reads them. */
    Vector2 spread;
  };
} // namespace midside
