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

  /**
   * An edge with a misplaced end lies beside the exact one, and is turned against it. The data
   * differ by what that does to their arguments, however small they are themselves.
   */
  void
  add_misplacement(QuadratureRule &rule,
                   const CellGeometry &cell,
                   unsigned int edge,
                   const Formula &formula);
} // namespace midside
