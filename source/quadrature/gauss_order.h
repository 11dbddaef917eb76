#pragma once

#include "geometry/cell_geometry.h"

#include <optional>

namespace midside
{
  /** The number of Gauss points in each direction that constant data need. */
  struct GaussOrder
  {
    unsigned int n_points;
    /** Of the product of two gradients or fluxes, over their norms. */
    double relative_error;

    /** Exact for a polynomial of the given degree times det J. */
    static GaussOrder
    for_polynomials(const unsigned int degree)
    {
      return {(degree + 1) / 2 + 1, 0};
    }

    /**
     * On a distorted cell, the square of a gradient times det J is Q / (1 + k), where Q >= 0 is a
     * polynomial of the given degree, and det J is its mean times 1 + k, with a linear |k| <=
     * distortion = delta < 1. Let rho belong to the ellipse through 1 / delta. Beyond the degree r
     * that the rule has to spare, the Chebyshev series of 1 / (1 + k) has a tail below
     *
     *   2 rho^-r / ((rho - 1) (1 - delta^2)^(1/2)).
     *
     * Rule and integral each differ from that of the truncated series by at most the tail times the
     * integral of Q, which is at most 1 + delta times the exact value. That gives the relative
     * error. Nothing is returned if a small one would take too many points.
     *
     * On a curved cell, Q has the degree of two entries of J more, and the Taylor series of det J
     * shows how far 1 / det J is analytic.
     */
    static std::optional<GaussOrder>
    for_gradients(const CellGeometry &cell, unsigned int degree);
  };
} // namespace midside
