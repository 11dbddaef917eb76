#pragma once

#include "discretization/averaging.h"

namespace midside
{
  /**
   * A continuous function s that equals the Dirichlet data exactly: a conforming finite element
   * function, plus a lift of what that misses on each Dirichlet edge.
   *
   * The lift falls linearly from its edge to the cell's centre, and is zero outside the triangle
   * that these span in the unit cell. So the lifts of one cell do not overlap.
   */
  struct Potential
  {
    /** Averages the solution. Collective. */
    Potential(const Space &conforming,
              const Solution &solution,
              const Problem &problem,
              const NodeWeights &weights);

    const Space &space;
    const Data &data;
    /** May be changed, except on Dirichlet edges. */
    Vector nodal;

    /** Why no continuous function with finite energy may take the data. */
    Sentences caveats;
  };

  struct LiftSample
  {
    Point unit;
    double weight;
    Matrix2 diffusion;
    /** Of each potential. */
    std::array<Jet, 2> lifts;
  };

  /**
   * A rule on the support of the lifts from one edge, for one or two potentials; empty if they have
   * none there. @p degree is the highest of the functions that they will be multiplied with.
   */
  std::vector<LiftSample>
  sample_lifts(const BoundaryEdge &edge,
               const Problem &problem,
               const std::vector<const Potential *> &potentials,
               unsigned int degree,
               Sentences &caveats);
} // namespace midside
