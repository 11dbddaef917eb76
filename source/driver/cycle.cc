#include "driver/cycle.h"

#include "discretization/loads.h"

namespace midside
{
  Cycle::Cycle(const RunDescription &description,
               const Triangulation &triangulation,
               const SolverSettings &solver,
               const ReconstructionSettings &reconstruction)
    : Cycle(description, Mesh(triangulation, description.mesh), solver, reconstruction)
  {}

  Cycle::Cycle(const RunDescription &description,
               const BorrowedMesh &borrowed,
               const SolverSettings &solver,
               const ReconstructionSettings &reconstruction)
    : Cycle(description,
            Mesh(borrowed.triangulation(), borrowed.roots(), &borrowed.ids),
            solver,
            reconstruction)
  {}

  Cycle::Cycle(const RunDescription &description,
               Mesh &&mesh,
               const SolverSettings &solver,
               const ReconstructionSettings &reconstruction)
    : mesh(std::move(mesh))
    , space(this->mesh, description.element)
    , conforming(this->mesh)
    , description(description)
    , solver(solver)
    , reconstruction(reconstruction)
  {}

  void
  Cycle::assemble()
  {
    const Problem &problem = description.problem;
    problem.adaptive_quadrature.begin_mesh();
    problem.strict_quadrature.begin_mesh();
    problem.error_quadrature.begin_mesh();
    check_compatibility(mesh, problem, problem.data);
    primal.emplace(space, problem, diffusion.emplace(mesh, problem, space.element.degree()),
                   solver);
  }

  void
  Cycle::solve(std::optional<Vector> guess)
  {
    Assert(primal, dealii::ExcMessage("assemble() comes first."));
    solution = primal->solve(description.problem.data, {}, std::move(guess));
    if (description.goals.empty()) // else a dual problem will reuse it
      primal->release_solver();
  }

  void
  Cycle::adopt(Vector function)
  {
    Assert(primal, dealii::ExcMessage("assemble() comes first."));
    solution = primal->adopt(description.problem.data, std::move(function));
  }

  SolvedMesh
  Cycle::solved() const
  {
    Assert(solution, dealii::ExcMessage("solve() comes first."));
    return {description.problem, mesh, *diffusion, space, *solution};
  }

  Reconstructor &
  Cycle::reconstructor()
  {
    return made_once(reconstructions, solved(), conforming, reconstruction, solver);
  }

  DualSolvers &
  Cycle::dual_solvers()
  {
    Assert(primal, dealii::ExcInternalError());
    return made_once(dual, solved(), conforming, *primal, solver);
  }

  const TrueError &
  Cycle::true_error()
  {
    return error ? *error
                 : error.emplace(midside::true_error(solved().solution, description.problem));
  }

  void
  Cycle::release_matrices()
  {
    dual.reset();
    primal.reset();
    if (reconstructions)
      reconstructions->release_matrices();
  }
} // namespace midside
