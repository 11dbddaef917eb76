#pragma once

#include "discretization/solved_mesh.h"
#include "postprocess/goal_functional.h"
#include "postprocess/posed_goal.h"
#include "spaces/conforming_spaces.h"

namespace midside
{
  /** The matrices and preconditioners that all dual problems on one mesh share. Collective. */
  class DualSolvers
  {
  public:
    /** @p primal is what u_h came from. */
    DualSolvers(const SolvedMesh &solved,
                const ConformingSpaces &spaces,
                DiscreteProblem &primal,
                const SolverSettings &solver)
      : solved(solved)
      , spaces(spaces)
      , primal(primal)
      , solver(solver)
    {}

    const SolvedMesh solved;
    const ConformingSpaces &spaces;

    /** On the space of u_h. It is the primal problem, so the operator must be symmetric. */
    DiscreteProblem &
    on_primal_space()
    {
      Assert(!solved.problem.op.has_convection, dealii::ExcInternalError());
      return primal;
    }

    /** The adjoint of any operator. */
    DiscreteProblem &
    on_quadratic_space()
    {
      return made_once(quadratic, spaces.quadratic(), solved.problem, solved.diffusion, solver,
                       true);
    }

  private:
    DiscreteProblem &primal;
    const SolverSettings solver;
    std::optional<DiscreteProblem> quadratic;
  };

  /** One goal on one solved mesh. All is collective. */
  class DualProblem
  {
  public:
    DualProblem(const PosedGoal &goal, DualSolvers &solvers)
      : goal(goal)
      , functional(goal, solvers.solved.mesh, solvers.solved.problem)
      , solvers(solvers)
    {}

    const PosedGoal &goal;
    const GoalFunctional functional;
    DualSolvers &solvers;

    /** J(u_h) */
    double
    goal_value()
    {
      return value
               ? *value
               : value.emplace(functional.value(solvers.solved.solution, solvers.spaces.linear()));
    }

  private:
    std::optional<double> value;
  };
} // namespace midside
