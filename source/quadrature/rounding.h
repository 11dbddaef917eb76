#pragma once

#include "formula/enclosure.h"
#include "geometry/cell_geometry.h"

// First-order estimates of the rounding in integrals over a cell, relative to their size.

namespace midside
{
  /** Of a sum of cells' terms, each of a few dozen operations. */
  constexpr double rounding_of_sums = 64 * epsilon;

  /**
   * Of (A v, w) and (A^-1 v, w) at a point, over the norms of v and w, for A = a11, a12, a22. With
   * rho = |a12| / (a11 a22)^(1/2), the terms of A v . v exceed their sum by (1 + rho) / (1 - rho)
   * times at most.
   */
  double
  rounding_of_products(const Values &a);

  /**
   * What the rounding of a cell's shape does.
   *
   * Inverting the Jacobian errs as if the sides were off by a few of their own roundings, and the
   * corners and curves may be misplaced. Let both move a point by m. Carrying a function or a flux
   * over to the exact cell changes it by D = grad m, with |D_ij| <= |m_i| g_j, where g_j bounds the
   * derivatives of the unit coordinates by x_j. So the loss is about |m| over the cell's thickness.
   */
  class CellRounding
  {
  public:
    explicit CellRounding(const CellGeometry &cell);

    /** Of an integral over the cell: the trace of D. */
    double
    of_area() const;

    /** Of an integral over the edge that has this vector. */
    double
    of_length(const Vector2 &edge) const;

    /**
     * Of a gradient in the norm of A, and of a flux in that of A^-1: rounding_of_products(), plus
     * the norm of A^(-1/2) D A^(1/2). So an anisotropy acts as a stretching of the cell.
     */
    double
    of_fields(const Values &a) const;

  private:
    Vector2 displacement; ///< |m|
    Vector2 slopes;       ///< g
  };
} // namespace midside
