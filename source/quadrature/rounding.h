#pragma once

#include "formula/enclosure.h"
#include "geometry/cell_geometry.h"

// First-order estimates of the rounding in integrals over a cell, relative to their size.
//
// Refinement rounds the new corners, so that a hanging one lies beside its edge, and a cell is only
// near the one that would tile the domain. Inverting the Jacobian of a thin cell loses as many
// digits. Either moves a point by m, where |m_i| is a few roundings of the coordinate x_i. Carrying
// a function or a flux over to the exact cell changes it by D = grad m, and |D_ij| <= |m_i| g_j,
// where g_j bounds the derivatives of the unit coordinates by x_j. So the loss is about the
// distance from the origin over the cell's thickness.

namespace midside
{
  /** Of a sum of cells' terms, each of a few dozen operations. */
  constexpr double rounding_of_sums = 64 * epsilon;

  /** Of an integral over the cell: the trace of D. */
  double
  rounding_of_area(const CellGeometry &cell);

  /** Of an integral over one of its edges. */
  double
  rounding_of_length(const CellGeometry &cell, unsigned int edge);

  /**
   * Of (A v, w) and (A^-1 v, w) at a point, over the norms of v and w, for A = a11, a12, a22. With
   * rho = |a12| / (a11 a22)^(1/2), the terms of A v . v exceed their sum by the factor
   * (1 + rho) / (1 - rho) at most.
   */
  double
  rounding_of_products(const Values &a);

  /**
   * Of a gradient in the norm of A, and of a flux in that of A^-1: rounding_of_products(), plus the
   * norm of A^(-1/2) D A^(1/2). So an anisotropy acts as a stretching of the cell.
   */
  double
  rounding_of_fields(const CellGeometry &cell, const Values &a);
} // namespace midside
