// The map of a curved cell, or of a curved edge, in Taylor arithmetic on one of its subcells.
#pragma once

#include "quadrature/chart.h"

namespace midside
{
  /** Adds what the curves do to the @p points of the straight cell or of the chord. */
  void
  add_curves(const Subcell &subcell, const Coordinates &local, Parametrisation &points);

  /** det J, or the speed along an edge. */
  Taylor
  curved_stretch(const Subcell &subcell, const Coordinates &local);

  /** At least that, all over the subcell. */
  double
  largest_stretch(const Subcell &subcell);

  /**
   * What an integrand has beside the formula and a polynomial. Let J = (I + D) J0 and det J = d det
   * J0, with J0 at the subcell's centre. In the unit cell's measure that factor is a power of d
   * from -1 to 2, or it comes from two gradients or fluxes: then it is 1 / d at most, times two of
   * I + D and its adjugate. On an edge, d belongs to the speed.
   */
  struct CurvedFactor
  {
    CurvedFactor(const Subcell &subcell, const Coordinates &local);

    /** In each degree, its terms are no smaller than those of @p g times any such factor. */
    Taylor
    times(const Taylor &g) const;

    /** The polynomial's size over that of the whole P; see Integrator. */
    double polynomial_size = 1;

  private:
    Taylor majorant;
  };
} // namespace midside
