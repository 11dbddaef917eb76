#pragma once

#include "discretization/cell_residual.h"
#include "discretization/discrete_problem.h"
#include "problem/goal.h"

namespace midside
{
  /**
   * A goal on one mesh, as J(v) = known + J0(v) + the integral of psi n . A grad v over Dirichlet
   * edges. J0 is a value or a derivative at a point, or (j, v) + (j_N, v) over the cells and the
   * other boundary edges. The boundary condition gives the flux on those, and the value on
   * Dirichlet edges.
   */
  class GoalFunctional
  {
  public:
    /** Collective. An InputError if the point lies outside the mesh. */
    GoalFunctional(const Goal &goal, const Mesh &mesh, const Problem &problem);

    const Goal &goal;
    /** Of the exact dual problem: the source j, and -psi or j_N on the boundary. */
    RightHandSides dual_data;
    /** The part that the boundary data give, and a bound for the error of its integral. */
    double known = 0;
    double known_error = 0;
    /**
     * For a mean over boundaries: its weights over their integral, and that one's relative error.
     */
    std::vector<Formula> mean_weights;
    double divisor_error = 0;

    /**
     * J(u_h). A point value is that of the angle-weighted average in the linear space. Collective.
     */
    double
    value(const Solution &solution, const Space &linear) const;

    /** An owned cell's part of J0(v). The cells that hold the point share its value. */
    double
    on_cell(unsigned int cell, const JetFunction &v, unsigned int degree) const;

    /** The cell's share of the point, mostly 0. */
    double
    point_share(unsigned int cell) const
    {
      return holders.count(cell) > 0 ? 1 / n_holders : 0;
    }

    /** The integral of psi n . A grad v, times @p factor, over one Dirichlet edge; else 0. */
    double
    direct_flux(const BoundaryEdge &edge,
                const JetFunction &v,
                const std::function<double(const Point &unit)> &factor = {}) const;

    /** The load that a point goal adds to the dual data, on a conforming space. */
    Vector
    point_load(const Space &conforming) const;

    /** The same on any space, for the value of the angle-weighted average. Collective. */
    Vector
    averaged_point_load(const Space &space, const Space &linear) const;

    /** direct_flux() of each shape function, summed over the owned cells. Collective. */
    Vector
    direct_flux_load(const Space &space) const;

  private:
    double
    at_point(const Jet &v) const
    {
      return goal.direction ? *goal.direction * v.gradient : v.value;
    }

    void
    locate_point();
    double
    integral_of_weight();
    void
    integrate_known(const std::vector<Formula> &weights);

    const Mesh &mesh;
    const Problem &problem;
    /** The owned cells whose closure holds the point, with its unit coordinates. */
    std::map<unsigned int, Point> holders;
    double n_holders = 0;
  };
} // namespace midside
