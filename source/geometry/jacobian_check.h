#pragma once

#include "base/interval.h"

namespace midside
{
  struct CellGeometry;

  /** What is proven of a curved cell's Jacobian J, all over the unit cell. */
  struct JacobianBounds
  {
    /** Whether det J > 0. If not, the others mean nothing. */
    bool is_valid = true;
    Interval determinants = Interval::empty();
    /** At least the ratio of J's singular values. */
    double condition = 0;
  };

  /**
   * Take a piece of the unit cell, with J0 at its centre and its corners within r of that. As
   * 8 k + 3 bounds the Hessian of b tau^k (see Blending), ||J0^-1 J - I|| is at most
   *
   *   rho = r (|J0^-1 twist| + sum over the curved edges and k of (8 k + 3) |J0^-1 a_k|).
   *
   * Pieces are quartered until rho is small, which bounds det J and the condition on each.
   *
   * On a thin cell that takes thousands of pieces, even where det J hardly varies. Such a cell is
   * first tried by the values of det J at Chebyshev points, which bound it since it is a
   * polynomial.
   */
  JacobianBounds
  check_jacobian(const CellGeometry &cell);
} // namespace midside
