#pragma once

#include "estimators/run_description.h"
#include "mesh/borrowed_mesh.h"
#include "postprocess/dual_problem.h"
#include "postprocess/true_error.h"
#include "reconstruction/reconstructor.h"

namespace midside
{
  /**
   * Owns what belongs to one mesh. An estimator never sees it, only the parts that it asks for.
   * Those that are costly are made when they are first used, and then shared. All is collective.
   */
  class Cycle
  {
  public:
    Cycle(const RunDescription &description,
          const Triangulation &triangulation,
          const SolverSettings &solver,
          const ReconstructionSettings &reconstruction);
    /** On a caller's triangulation. */
    Cycle(const RunDescription &description,
          const BorrowedMesh &borrowed,
          const SolverSettings &solver,
          const ReconstructionSettings &reconstruction);
    Cycle(const Cycle &) = delete;

    const Mesh mesh;
    const Space space;
    const ConformingSpaces conforming;

    void
    assemble();
    /** The @p guess is a function of the space. */
    void
    solve(std::optional<Vector> guess = {});
    /** In place of a solve: any function of the space. */
    void
    adopt(Vector function);

    // These need the solution.
    SolvedMesh
    solved() const;
    Reconstructor &
    reconstructor();
    DualSolvers &
    dual_solvers();
    const TrueError &
    true_error();

    /** Keeps all that fields refer to. */
    void
    release_matrices();

  private:
    Cycle(const RunDescription &description,
          Mesh &&mesh,
          const SolverSettings &solver,
          const ReconstructionSettings &reconstruction);

    const RunDescription &description;
    const SolverSettings solver;
    const ReconstructionSettings reconstruction;
    std::optional<CellDiffusion> diffusion;
    std::optional<DiscreteProblem> primal;
    std::optional<Solution> solution;
    std::optional<Reconstructor> reconstructions;
    std::optional<DualSolvers> dual;
    std::optional<TrueError> error;
  };
} // namespace midside
