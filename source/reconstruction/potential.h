#pragma once

#include "discretization/averaging.h"
#include "discretization/stiffness.h"
#include "reconstruction/sites.h"

namespace midside
{
  /**
   * A continuous function s that equals the Dirichlet data exactly. Its finite element part matches
   * them only at its nodes; a Lift extends the difference from each Dirichlet edge into its cell.
   */
  struct Potential
  {
    /**
     * Averages the solution. A jump of the data is recorded as a Caveat. The @p stiffness is that
     * of the quadratic space. Collective.
     */
    Potential(const Space &conforming,
              const Solution &solution,
              const NodeWeights &weights,
              const Stiffness &stiffness,
              const Sites &sites);

    /** The @p correction must be continuous, and zero on Dirichlet edges. Collective. */
    void
    add(const Vector &correction, const Stiffness &stiffness, const Sites &sites);

    const Space &space;
    const RightHandSides &data;
    Vector nodal;

    /**
     * Nodal values are rounded in proportion to their size, which may dwarf their differences, as
     * in a good conductor at 300 K. So s jumps slightly at hanging nodes, and misses the Dirichlet
     * data. Some s + w does neither. These bound |||w||| by owned cell, and on all ranks.
     */
    std::vector<double> rounding;
    double total_rounding = 0;

    /** Up to which a jump of the data is put down to the digits with which they were written. */
    double allowed_jump = 0;
    /** Beyond that and rounding. Else whatever the data differ by at a vertex must be charged. */
    bool jumps_at_vertex = false;

  private:
    void
    measure_rounding(const Stiffness &stiffness, const Sites &sites);
  };
} // namespace midside
