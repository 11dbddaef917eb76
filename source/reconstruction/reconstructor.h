#pragma once

#include "discretization/solved_mesh.h"
#include "reconstruction/best_pair.h"
#include "reconstruction/certificate.h"
#include "spaces/conforming_spaces.h"

namespace midside
{
  /** How a potential averages the cells' values at a node. */
  enum class VertexWeights
  {
    diffusion,
    equal
  };

  struct ReconstructionSettings
  {
    VertexWeights vertex_weights;
    /** Empty: as many as are useful. */
    std::optional<unsigned int> n_descent_steps;
  };

  /**
   * Makes fluxes, potentials, certificates and best pairs on one mesh, for u_h and for dual
   * solutions. It keeps what these have in common. All functions are collective.
   */
  class Reconstructor
  {
  public:
    Reconstructor(const SolvedMesh &solved,
                  const ConformingSpaces &spaces,
                  const ReconstructionSettings &settings,
                  const SolverSettings &solver);

    const Sites &
    sites();

    /** That of u_h, made once. For a problem without convection. */
    const std::shared_ptr<const Equilibration> &
    primal_equilibration();

    Potential
    potential(const Space &conforming, const Solution &solution);

    /** For stream functions. */
    const ExtendedSpace &
    stream_space();

    /** That of u_h. */
    Certificate
    certify();

    /** The pair that is nearest to u, made once; and the steps that it took. */
    const AdmissiblePair &
    best_pair();

    unsigned int
    best_pair_steps() const
    {
      return n_primal_steps;
    }

    /**
     * The same for a dual solution, which with convection must be quadratic. If it is a @p factor
     * times u_h plus a constant, it needs no descent of its own.
     */
    AdmissiblePair
    best_pair(const Solution &solution, std::optional<double> factor);

    /** Keeps all that fields refer to. */
    void
    release_matrices();

  private:
    const DescentSpaces &
    descent_spaces();
    DescentRule
    descent_rule() const;
    const Pieces &
    pieces();
    /**
     * From the solution's own edge fluxes; for vertex unknowns, from those of a second solve, with
     * rotated Q1 or Crouzeix-Raviart.
     */
    std::shared_ptr<const Equilibration>
    equilibrate(const Solution &solution);
    AdmissiblePair
    first_pair(const Solution &solution, std::shared_ptr<const Equilibration> equilibration);
    /** The best pair for a problem with Sites, and the steps that it took. */
    std::pair<AdmissiblePair, unsigned int>
    settled_pair(const Solution &solution);
    /** The Galerkin solution in the quadratic space. */
    Solution
    quadratic_solution();
    void
    correct(AdmissiblePair &pair, const Corrections &corrections, double factor);

    const SolvedMesh solved;
    const ConformingSpaces &spaces;
    const ReconstructionSettings settings;
    const SolverSettings solver;
    std::optional<ExtendedSpace> streams;
    std::optional<Sites> all_sites;
    std::optional<Pieces> all_pieces;
    std::optional<DescentSpaces> descents;
    std::optional<Space> flux_space;
    std::optional<DiscreteProblem> flux_problem;
    std::shared_ptr<const Equilibration> equilibrated;
    /** A copy of what that was made from, if the certificate may ask for the best pair too. */
    std::optional<ProjectedData> data_for_best_pair;
    std::optional<AdmissiblePair> primal_pair;
    Corrections primal_corrections{};
    unsigned int n_primal_steps = 0;
  };
} // namespace midside
