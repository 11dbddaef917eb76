#include "estimators/goal_interval.h"

#include "base/text.h"
#include "postprocess/weight_jump.h"
#include "reconstruction/flux_field.h"
#include "reconstruction/goal_enclosure.h"

namespace midside
{
  namespace
  {
    /** z = factor u + offset */
    struct Proportion
    {
      double factor;
      double offset;
    };

    /**
     * If the data are constants that make the dual solution such a multiple, as they do for a
     * conductance. It only saves work: the dual's own data still enter the interval.
     */
    std::optional<Proportion>
    proportion_of(const RightHandSides &primal, const RightHandSides &dual, const Operator &op)
    {
      if (!op.is_pure_diffusion())
        return std::nullopt;
      // The data of both problems. The offset drops out of the differences of Dirichlet values.
      std::vector<Point> pairs;
      std::optional<Point> first_dirichlet;
      const auto note = [&](const Formula &of_primal, const Formula &of_dual,
                            const bool is_dirichlet) {
        const Point pair(of_primal.unchecked({})[0], of_dual.unchecked({})[0]);
        pairs.emplace_back(is_dirichlet ? pair - made_once(first_dirichlet, pair) : pair - Point());
        return of_primal.is_constant() && of_dual.is_constant();
      };
      for (std::size_t r = 0; r < primal.source.size(); ++r)
      {
        if (!note(primal.source[r], dual.source[r], false))
          return std::nullopt;
        for (std::size_t b = 0; b < primal.boundary.size(); ++b)
          if (!note(primal.boundary[b][r].value, dual.boundary[b][r].value,
                    op.conditions[b] == Condition::dirichlet))
            return std::nullopt;
      }
      const auto nonzero =
        std::find_if(pairs.begin(), pairs.end(), [](const Point &pair) { return pair[0] != 0; });
      const double factor = nonzero == pairs.end() ? 0 : (*nonzero)[1] / (*nonzero)[0];
      for (const Point &pair : pairs)
        if (!(std::abs(pair[1] - factor * pair[0]) <= rounding_of_sums * std::abs(pair[1])))
          return std::nullopt;
      return Proportion{
        factor, first_dirichlet ? (*first_dirichlet)[1] - factor * (*first_dirichlet)[0] : 0};
    }

    Solution
    in_proportion(Solution solution, const Proportion &proportion, const RightHandSides &data)
    {
      solution.data = &data;
      for (double &unknown : solution.unknowns)
        unknown = proportion.factor * unknown + proportion.offset;
      for (EdgeValues &fluxes : solution.edge_fluxes)
        for (double &flux : fluxes)
          flux *= proportion.factor;
      solution.energy_norm *= std::abs(proportion.factor);
      solution.rounding *= std::abs(proportion.factor);
      return solution;
    }
  } // namespace

  Estimate
  estimate_by_interval(const SolvedMesh &solved,
                       Reconstructor &reconstructor,
                       DualProblem &dual_problem)
  {
    const GoalFunctional &functional = dual_problem.functional;
    const std::optional<Proportion> proportion =
      proportion_of(solved.problem.data, functional.dual_data, solved.problem.op);
    DiscreteProblem &discrete = solved.problem.op.has_convection ? dual_problem.on_quadratic_space()
                                                                 : dual_problem.on_primal_space();
    const Solution z_h = proportion
                           ? in_proportion(solved.solution, *proportion, functional.dual_data)
                           : discrete.solve(functional.dual_data);

    // The pairs (s, sigma) that are nearest to the two exact solutions.
    const AdmissiblePair &primal = reconstructor.best_pair();
    const AdmissiblePair dual =
      reconstructor.best_pair(z_h, proportion ? std::optional(proportion->factor) : std::nullopt);

    // The centre and the radius without `known`.
    GoalEnclosure rest = functional.goal.kind == Goal::Kind::mean
                           ? enclose_mean(reconstructor.sites(), primal, dual)
                           : enclose_goal(reconstructor.sites(), primal, dual);
    GoalInterval found{functional.known + rest.centre, functional.known_error + rest.radius,
                       dual_problem.goal_value()};
    if (functional.divisor_error < 1)
      found.radius += functional.divisor_error * (std::abs(found.centre) + found.radius) /
                      (1 - functional.divisor_error);
    else
      solved.problem.adaptive_quadrature.record({Caveat::Kind::weight_may_vanish});
    return {
      found,
      std::move(rest.indicators),
      {flux_field(solved.problem.op, primal.streams.space, primal.equilibration, primal.stream)}};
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
    return why_no_bounds(run);
  }
} // namespace midside
