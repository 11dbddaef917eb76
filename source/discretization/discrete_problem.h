#pragma once

#include "discretization/stiffness.h"
#include "solvers/linear_solver.h"

namespace midside
{
  using EdgeValues = std::array<double, 4>;

  /** Below this, the squares in the bounds may underflow. */
  constexpr double least_energy_norm = 1e-100;

  struct Solution
  {
    const Space *space;
    const RightHandSides *data;
    Vector unknowns;
    unsigned int n_iterations = 0;
    /** (A grad u_h, grad u_h)^(1/2) */
    double energy_norm = 0;
    /**
     * By owned cell K: its part of the weak form, less the load, tested with the shape function of
     * each edge. That is K's outward flux there. Empty unless the element has edge unknowns and the
     * problem no convection.
     */
    std::vector<EdgeValues> edge_fluxes;
    /** What CellDiffusion::rounding() may add to a norm in which grad u_h is one of the terms. */
    double rounding = 0;

    CellFunction
    on(const unsigned int cell) const
    {
      return space->function(cell, unknowns);
    }
  };

  /** The operator on one space: solves the primal, the dual and any auxiliary problem. */
  class DiscreteProblem
  {
  public:
    /** Assembles the operator, or its adjoint. */
    DiscreteProblem(const Space &space,
                    const Problem &problem,
                    const CellDiffusion &diffusion,
                    const SolverSettings &settings,
                    bool adjoint = false);

    DiscreteProblem(const DiscreteProblem &) = delete;

    /**
     * @p extra_load, summed over the owned cells, adds to the data's. A floating solution gets the
     * mean 0, and a source that is shifted to balance the data. A @p guess need not meet any
     * condition.
     */
    Solution
    solve(const RightHandSides &data,
          const Vector &extra_load = {},
          std::optional<Vector> guess = {});

    /** Any function of the space as a solution. It need not meet any equation or constraint. */
    Solution
    adopt(const RightHandSides &data, Vector unknowns) const;

    /** Frees the preconditioner and any assembled matrix; a later solve() would make them again. */
    void
    release_solver()
    {
      solver.reset();
    }

    const Space &space;

  private:
    void
    pin_one_unknown();
    bool
    keeps_edge_fluxes() const;

    /** The mean of the fixed unknowns, where subtracting it does no harm; else 0. */
    double
    offset_of(const Vector &function) const;

    /**
     * The load less the operator applied to @p start, whose edge fluxes it sets to minus the load.
     */
    Vector
    residual_of(Solution &start, const Vector &extra_load) const;

    /** Adds the operator's terms. */
    void
    complete_edge_fluxes(Solution &solution) const;

    /** Sets its energy_norm and its rounding. */
    void
    measure(Solution &solution) const;

    const Problem &problem;
    SolverSettings settings;
    const Stiffness stiffness;
    CellMatrices matrices;
    Vector fixed;
    std::optional<LinearSolver> solver;
  };
} // namespace midside
