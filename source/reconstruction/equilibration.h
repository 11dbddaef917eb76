#pragma once

#include "discretization/discrete_problem.h"
#include "reconstruction/cell_flux.h"

namespace midside
{
  /**
   * An estimate of the rounding in a sum of cells' terms, each of a few dozen operations, over
   * their size.
   */
  constexpr double rounding_of_sums = 64 * epsilon;

  /**
   * A flux sigma in H(div) with div sigma = -pi f, and sigma . n = pi g on Neumann edges, where pi
   * are projections that keep the integral over each cell and edge. This holds to rounding, however
   * inexact the solve was. It is made in three steps:
   *
   * 1. A cell's own residual gives its flux through each edge. Each facet takes the mean of two.
   * 2. balance() removes the defects that the solver has left.
   * 3. In each cell, a CellFlux extends these fluxes.
   */
  struct Equilibration
  {
    /** All by owned cell. */
    std::vector<CellFlux> flux;
    /**
     * osc_K = (C_K ||f - pi f||_K + sum_E C_E ||g - pi g||_E) / lambda_K^(1/2), with the constants
     * of Poincare's and the trace inequality, and A's least eigenvalue. It bounds the effect of the
     * projections on the energy error, provided that they keep the integrals exactly.
     */
    std::vector<double> oscillation;
    /**
     * Of all ranks: bounds the effect of the quadrature errors in those integrals. It adds to the
     * root sum of squares of the oscillation.
     */
    double imbalance = 0;
    /** Of all ranks: that root sum of squares, plus the imbalance. */
    double total_oscillation = 0;

    /**
     * (f, v) + (g, v) for the shape functions of the stiffness's space, summed over the owned
     * cells.
     */
    Vector load;
    /** What was added to f to balance a floating problem. */
    double shift = 0;
    /**
     * By owned cell: times the largest |v| there, it bounds the load's error. Empty if all are
     * zero.
     */
    std::vector<double> load_errors;
    /**
     * Of all ranks: what cancellation within A grad u_h may add to the norm of sigma - A grad u_h,
     * for an anisotropy that is oblique to the axes.
     */
    double rounding = 0;

    /** The owned cell's share in the error of the load of a quadratic function less a constant. */
    double
    load_error(const Space &quadratic,
               unsigned int cell,
               const Vector &function,
               double constant = 0) const;
  };

  /** From the edge fluxes of a solution with edge unknowns. Collective. */
  Equilibration
  equilibrate(const Solution &solution,
              const Problem &problem,
              const Space &quadratic,
              const Stiffness &stiffness);
} // namespace midside
