#include "reconstruction/reconstructor.h"

#include "reconstruction/hole_fluxes.h"
#include "reconstruction/hypercircle.h"

namespace midside
{
  Reconstructor::Reconstructor(const SolvedMesh &solved,
                               const ConformingSpaces &spaces,
                               const ReconstructionSettings &settings,
                               const SolverSettings &solver)
    : solved(solved)
    , spaces(spaces)
    , settings(settings)
    , solver(solver)
  {}

  const Sites &
  Reconstructor::sites()
  {
    return made_once(all_sites, spaces.quadratic(), solved.problem, solved.diffusion,
                     solved.space.element.degree());
  }

  const Pieces &
  Reconstructor::pieces()
  {
    return made_once(all_pieces, sites());
  }

  const DescentSpaces &
  Reconstructor::descent_spaces()
  {
    return made_once(descents, stream_space(), sites(), pieces());
  }

  const ExtendedSpace &
  Reconstructor::stream_space()
  {
    return streams ? *streams
                   : streams.emplace(spaces.quadratic(),
                                     hole_fluxes(spaces.quadratic(), solved.problem.op));
  }

  DescentRule
  Reconstructor::descent_rule() const
  {
    return {settings.n_descent_steps, solver.follows_discretization};
  }

  std::shared_ptr<const Equilibration>
  Reconstructor::equilibrate(const Solution &solution)
  {
    const auto from_fluxes_of = [&](const Solution &with_edge_unknowns) {
      ProjectedData data(*solution.data, sites(), pieces());
      if (&solution == &solved.solution && !primal_pair && hypercircle_may_help(sites()))
        data_for_best_pair = data;
      return std::make_shared<Equilibration>(
        midside::equilibrate(std::move(data), with_edge_unknowns, sites(), pieces()));
    };
    if (solution.space->element.has_edge_unknowns())
      return from_fluxes_of(solution);
    const Space &with_edges = made_once(
      flux_space, solved.mesh,
      internal::element_named(solved.mesh.n_corners == 3 ? "crouzeix_raviart" : "rotated_q1"));
    return from_fluxes_of(
      made_once(flux_problem, with_edges, solved.problem, solved.diffusion, solver)
        .solve(*solution.data));
  }

  const std::shared_ptr<const Equilibration> &
  Reconstructor::primal_equilibration()
  {
    if (!equilibrated)
      equilibrated = equilibrate(solved.solution);
    return equilibrated;
  }

  Potential
  Reconstructor::potential(const Space &conforming, const Solution &solution)
  {
    return {conforming, solution,
            settings.vertex_weights == VertexWeights::equal
              ? equal_weights
              : diffusion_weights(solved.mesh, solved.problem.op),
            descent_spaces().stiffness, sites()};
  }

  Certificate
  Reconstructor::certify()
  {
    const auto certify_from = [&](const AdmissiblePair &start) {
      return midside::certify(solved.solution, start, descent_spaces(), descent_rule(), [&] {
        return hypercircle_bounds(solved.solution, best_pair(), sites());
      });
    };
    if (solved.problem.op.has_convection)
      return certify_from(best_pair());
    AdmissiblePair start = first_pair(solved.solution, primal_equilibration());
    if (!solved.problem.op.is_axisymmetric) // a descent from zero saves a product
      start.stream = Vector();
    return certify_from(start);
  }

  AdmissiblePair
  Reconstructor::first_pair(const Solution &solution,
                            std::shared_ptr<const Equilibration> equilibration)
  {
    Vector stream = descent_spaces().streams.least_for(equilibration->flux);
    return {potential(spaces.quadratic(), solution), std::move(equilibration),
            descent_spaces().streams, std::move(stream)};
  }

  void
  Reconstructor::correct(AdmissiblePair &pair, const Corrections &corrections, const double factor)
  {
    Vector scaled = corrections.potential;
    for (double &entry : scaled)
      entry *= factor;
    pair.potential.add(scaled, descent_spaces().stiffness, sites());
    for (std::size_t i = 0; i < pair.stream.size(); ++i)
      pair.stream[i] += factor * corrections.stream[i];
  }

  Solution
  Reconstructor::quadratic_solution()
  {
    return DiscreteProblem(spaces.quadratic(), solved.problem, solved.diffusion, solver)
      .solve(solved.problem.data, {}, averaged(spaces.quadratic(), solved.solution, equal_weights));
  }

  std::pair<AdmissiblePair, unsigned int>
  Reconstructor::settled_pair(const Solution &solution)
  {
    ProjectedData data = &solution == &solved.solution && data_for_best_pair
                           ? *std::exchange(data_for_best_pair, std::nullopt)
                           : ProjectedData(*solution.data, sites(), pieces());
    Potential s = potential(spaces.quadratic(), solution);
    const unsigned int of_potential =
      solved.problem.op.has_convection
        ? 0
        : descend_to_galerkin(s, data, solution.energy_norm, descent_spaces(), descent_rule());
    const auto equilibration =
      std::make_shared<Equilibration>(midside::equilibrate(std::move(data), s, sites(), pieces()));
    const CorrectionSpace &corrections = descent_spaces().streams;
    AdmissiblePair pair{std::move(s), equilibration, corrections,
                        corrections.least_for(equilibration->flux)};
    const unsigned int of_flux =
      descend_to_best_flux(pair, *equilibration, descent_spaces(), descent_rule());
    return {std::move(pair), std::max(of_potential, of_flux)};
  }

  const AdmissiblePair &
  Reconstructor::best_pair()
  {
    if (primal_pair)
      return *primal_pair;
    if (!solved.problem.op.is_pure_diffusion())
    {
      auto [pair, n_steps] = solved.problem.op.has_convection ? settled_pair(quadratic_solution())
                                                              : settled_pair(solved.solution);
      n_primal_steps = n_steps;
      return primal_pair.emplace(std::move(pair));
    }
    AdmissiblePair &pair = primal_pair.emplace(first_pair(solved.solution, primal_equilibration()));
    primal_corrections = best_corrections(pair, descent_spaces(), descent_rule());
    n_primal_steps = primal_corrections.n_steps;
    correct(pair, primal_corrections, 1);
    return pair;
  }

  AdmissiblePair
  Reconstructor::best_pair(const Solution &solution, const std::optional<double> factor)
  {
    if (!solved.problem.op.is_pure_diffusion())
      return settled_pair(solution).first;
    AdmissiblePair pair = first_pair(solution, equilibrate(solution));
    if (factor)
    {
      best_pair();
      correct(pair, primal_corrections, *factor);
    }
    else
      correct(pair, best_corrections(pair, descent_spaces(), descent_rule()), 1);
    return pair;
  }

  void
  Reconstructor::release_matrices()
  {
    data_for_best_pair.reset();
    primal_pair.reset();
    primal_corrections = {};
    descents.reset();
    all_pieces.reset();
    all_sites.reset();
    flux_problem.reset();
  }
} // namespace midside
