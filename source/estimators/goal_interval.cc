#include "estimators/goal_interval.h"

#include "base/text.h"
#include "postprocess/weight_jump.h"
#include "reconstruction/goal_enclosure.h"

namespace midside
{
  namespace
  {
    /**
     * The radius is about a product of two energy errors, so a relative gain counts the same in
     * either. Each certificate's squared indicators add up to its squared upper bound. These add up
     * to the product of the two bounds, plus the errors of integration.
     */
    std::vector<double>
    goal_indicators(const Certificate &primal,
                    const Certificate &dual,
                    const std::vector<double> &integration_errors)
    {
      std::vector<double> indicators(primal.indicators.size());
      for (std::size_t c = 0; c < indicators.size(); ++c)
      {
        const double of_errors =
          primal.upper > 0 && dual.upper > 0
            ? std::sqrt(primal.upper * dual.upper / 2) *
                std::hypot(primal.indicators[c] / primal.upper, dual.indicators[c] / dual.upper)
            : 0;
        indicators[c] = std::hypot(of_errors, std::sqrt(integration_errors[c]));
      }
      return indicators;
    }
  } // namespace

  Estimate
  estimate_by_interval(const SolvedMesh &solved,
                       Reconstructor &reconstructor,
                       DualProblem &dual_problem)
  {
    const GoalFunctional &functional = dual_problem.functional;
    const Solution z_h = dual_problem.on_primal_space().solve(functional.dual_data);
    const Equilibration dual_flux = reconstructor.equilibrate(z_h);

    // A certificate bounds a solution's energy error. Its `best` is the pair (s, sigma) that it has
    // brought nearest to the exact solution.
    Certificate primal =
      reconstructor.certify(solved.solution, reconstructor.primal_equilibration());
    const Certificate dual = reconstructor.certify(z_h, dual_flux);

    // The centre and the radius without `known`.
    const GoalEnclosure rest = functional.goal.kind == Goal::Kind::mean
                                 ? enclose_mean(solved.problem, primal.best, dual.best)
                                 : enclose_goal(solved.problem, primal.best, dual.best);
    const Field flux_for_output = flux_field(primal.best.potential.space, primal.best.equilibration,
                                             std::move(primal.best.stream));
    return {GoalInterval{functional.known + rest.centre, functional.known_error + rest.radius},
            goal_indicators(primal, dual, rest.integration_errors),
            {flux_for_output}};
  }

  std::string
  why_no_interval(const RunDescription &run)
  {
    if (!run.goal)
      return why_no_goal(run);
    if (run.goal->kind == Goal::Kind::point)
      return "the energy does not bound a point value, so no guaranteed interval exists. Take "
             "dwr, or the mean over a small region.";
    if (const std::optional<Point> jump = find_weight_jump(*run.goal, run.mesh, run.problem.op))
      return "the flux's boundary touches the rest of the Dirichlet boundary at " +
             short_text(*jump) +
             ", so no guaranteed interval exists. Take dwr, or a weight that vanishes there.";
    return why_not_pure_diffusion(run);
  }
} // namespace midside
