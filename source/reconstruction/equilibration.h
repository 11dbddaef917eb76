#pragma once

#include "reconstruction/potential.h"
#include "reconstruction/projected_data.h"

#include <unordered_map>

namespace midside
{
  /**
   * A flux sigma in H(div) with div sigma = -pi (f - c0 t0), and sigma . n = pi (g - alpha0 t0) on
   * the boundary without Dirichlet data, where pi are projections that keep the integral over each
   * cell and edge. This holds to rounding, however inexact the solve was; but not on strong Sites,
   * which take any defect. t0 is the solution that the flux is made from, plus a constant on each
   * of the Pieces without an outlet. There are three steps:
   *
   * 1. Each cell offers a flux through each edge, and each facet takes a mean of two.
   * 2. A FluxTree removes the defects that remain.
   * 3. In each cell, a CellFlux extends these fluxes.
   *
   * Where an inner edge has a load, sigma . n jumps by its projection.
   */
  struct Equilibration : Loads
  {
    /** Both by owned cell. */
    std::vector<CellFlux> flux;
    /**
     * osc_K = (C_K ||f - pi f||_K + sum_E C_E ||g - pi g||_E) / lambda_K^(1/2), with the constants
     * of Poincare's and the trace inequality, and A's least eigenvalue. It bounds the effect of the
     * projections on the energy error, provided that they keep the integrals exactly. The share of
     * open sites depends on the function whose error is bounded, and is in their SiteResidual.
     */
    std::vector<double> oscillation;
    /**
     * Of all ranks: bounds the effect of the errors in those integrals, and of the rounding in each
     * cell's balance. It adds to the root sum of squares of the oscillation.
     */
    double imbalance = 0;

    /** By site: f or g, less the convection of the potential. */
    std::vector<Projected> on_sites;
    /** t0, on the cells that have a closed site. */
    std::unordered_map<unsigned int, CellValues> references;
  };

  /** From a solution with edge fluxes. Collective. */
  Equilibration
  equilibrate(ProjectedData data,
              const Solution &solution,
              const Sites &sites,
              const Pieces &pieces);

  /**
   * From a potential s. With convection, k(s, .) counts among the data (see SplitTerms), and the
   * flux then serves this potential alone. Collective.
   */
  Equilibration
  equilibrate(ProjectedData data,
              const Potential &potential,
              const Sites &sites,
              const Pieces &pieces);
} // namespace midside
