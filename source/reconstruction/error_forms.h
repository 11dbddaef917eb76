#pragma once

#include "reconstruction/equilibration.h"
#include "reconstruction/potential.h"

namespace midside
{
  /** A squared norm on one cell after a correction x: value + 2 slope . x + (the energy of x). */
  struct CellDistance
  {
    double value = 0;
    LocalVector slope{};
  };

  /** All that the bounds need of u_h, the potential s and the flux sigma, integrated once. */
  struct ErrorForms
  {
    /** By owned cell: |||s + v - u_h|||^2, in terms of v. */
    std::vector<CellDistance> potential;
    /** By owned cell: ||A^(-1/2) (sigma + curl w - A grad u_h)||^2, in terms of w. */
    std::vector<CellDistance> flux;

    /** R(v) = (f, v) + (g, v) - (A grad u_h, grad v), summed over the owned cells. */
    Vector conforming_residual;
    /** Q(w) = (grad (s - u_h), curl w), likewise. */
    Vector nonconforming_residual;

    Sentences caveats;
  };

  /** Collective. */
  ErrorForms
  integrate_error_forms(const Solution &solution,
                        const Potential &potential,
                        const Equilibration &equilibration,
                        const Problem &problem);
} // namespace midside
