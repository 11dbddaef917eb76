#pragma once

#include "discretization/discrete_problem.h"
#include "reconstruction/cell_flux.h"

namespace midside
{
  /**
   * A flux sigma in H(div) with div sigma = -pi f, and sigma . n = pi g on Neumann edges, where pi
   * are projections on each cell and edge. It holds to rounding, however inexact the solve was.
   */
  struct Equilibration
  {
    /** All by owned cell. */
    std::vector<CellFlux> flux;
    /** Bounds the effect of f - pi f and g - pi g on the energy error. */
    std::vector<double> oscillation;

    /** (f, v) + (g, v) for the shape functions of the stiffness's space, summed over the owned
     * cells. */
    Vector load;
    /** What was added to f to balance a floating problem. */
    double shift = 0;
    /** Why integrals of the data may be inexact on this rank. */
    Sentences caveats;
  };

  /** From the edge fluxes of a solution with edge unknowns. Collective. */
  Equilibration
  equilibrate(const Solution &solution,
              const Problem &problem,
              const Space &quadratic,
              const Stiffness &stiffness);
} // namespace midside
