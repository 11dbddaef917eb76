#include "estimators/goal_interval.h"

#include "base/collective.h"
#include "estimators/interval_hypotheses.h"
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
      if (!op.is_pure_diffusion() || !dual.on_edges.empty())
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

    /** The pair that is nearest to the dual solution with these data. */
    AdmissiblePair
    dual_pair(const RightHandSides &data, Reconstructor &reconstructor, DualSolvers &solvers)
    {
      const SolvedMesh &solved = solvers.solved;
      const Operator &op = solved.problem.op;
      // Ranks that own none of the edges with data of their own must decide as the others do.
      if (const std::optional<Proportion> proportion = proportion_of(solved.problem.data, data, op);
          !on_any_rank(!proportion, solved.mesh.communicator))
        return reconstructor.best_pair(in_proportion(solved.solution, *proportion, data),
                                       proportion->factor);
      DiscreteProblem &discrete =
        op.has_convection ? solvers.on_quadratic_space() : solvers.on_primal_space();
      return reconstructor.best_pair(discrete.solve(data), std::nullopt);
    }

    GoalEnclosure
    enclose_integral(Reconstructor &reconstructor, DualProblem &dual_problem)
    {
      const GoalFunctional &functional = dual_problem.functional;
      const AdmissiblePair &primal = reconstructor.best_pair();
      const AdmissiblePair dual =
        dual_pair(functional.dual_data, reconstructor, dual_problem.solvers);
      GoalEnclosure found = functional.goal.kind == Goal::Kind::mean
                              ? enclose_mean(reconstructor.sites(), primal, dual)
                              : enclose_goal(reconstructor.sites(), primal, dual);
      found.centre += functional.known;
      found.radius += functional.known_error;
      if (functional.divisor_error < 1)
        found.radius += functional.divisor_error * (std::abs(found.centre) + found.radius) /
                        (1 - functional.divisor_error);
      else
        reconstructor.sites().problem.adaptive_quadrature.record({Caveat::Kind::weight_may_vanish});
      return found;
    }

    /** The regions, and the polygon itself, may differ on a start mesh that is made anew. */
    PointExtraction::OnMesh
    extracted(const PosedGoal &goal, const SolvedMesh &solved)
    {
      const CoarseMesh &coarse = *goal.mesh;
      if (goal.n_coarse_cells == coarse.cells.size())
        return goal.extraction.value().on(solved.mesh, solved.problem);
      Messages repeated;
      const PosedGoal anew(goal, coarse, solved.problem, repeated);
      if (const std::string obstacle = why_no_extraction(anew); !obstacle.empty())
        throw goal.error("Goal/Point", "on the mesh that was made anew, " + obstacle);
      return anew.extraction.value().on(solved.mesh, solved.problem);
    }

    /** At least that of the potential, in the cells that hold the point. */
    double
    slope_at_point(const AdmissiblePair &pair, const GoalFunctional &functional)
    {
      const Mesh &mesh = pair.potential.space.mesh;
      double largest = 0;
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        if (functional.point_share(c) > 0)
          largest = std::max(largest, CellPair(pair, c).sizes()[1]);
      return mpi::max(largest, mesh.communicator);
    }

    GoalEnclosure
    enclose_point_value(Reconstructor &reconstructor, DualProblem &dual_problem)
    {
      const SolvedMesh &solved = dual_problem.solvers.solved;
      const PointExtraction::OnMesh parts = extracted(dual_problem.goal, solved);
      const AdmissiblePair dual = dual_pair(parts.dual_data, reconstructor, dual_problem.solvers);
      GoalEnclosure found = enclose_goal(reconstructor.sites(), reconstructor.best_pair(), dual);
      found.centre += parts.known;
      found.radius += parts.known_error;
      // Smaller cells lower these errors too, unless they are hidden, or just rounding.
      constexpr double visible_share = 0.01;
      constexpr double above_rounding = 1e-10;
      if (parts.known_error >
          std::max(visible_share * found.radius, above_rounding * std::abs(parts.known)))
        for (std::size_t c = 0; c < found.indicators.size(); ++c)
          found.indicators[c] = std::sqrt(square(found.indicators[c]) + parts.known_errors[c]);

      // The self-check, on the very loads that the interval was made from.
      constexpr double rounding_of_angles = 1e-8;
      const auto [load, load_error] = dual.equilibration->total(solved.mesh.communicator);
      const double defect = std::abs(load - parts.expected_load);
      if (!(defect <= load_error + parts.expected_load_error + rounding_of_angles * parts.scale))
        solved.problem.adaptive_quadrature.record({Caveat::Kind::point_check_failed});
      // What it leaves is the rounding of the angles, and of the edges that were taken to pass
      // through the point. Moving the point onto an edge is rounding too.
      if (!dual_problem.goal.direction)
        found.radius += defect * (std::abs(found.centre) + found.radius) +
                        dual_problem.goal.location->shift *
                          slope_at_point(reconstructor.best_pair(), dual_problem.functional);
      return found;
    }
  } // namespace

  Estimate
  estimate_by_interval(Reconstructor &reconstructor, DualProblem &dual_problem)
  {
    const bool is_point = dual_problem.goal.kind == Goal::Kind::point;
    GoalEnclosure found = is_point ? enclose_point_value(reconstructor, dual_problem)
                                   : enclose_integral(reconstructor, dual_problem);
    return {GoalInterval{found.centre, found.radius, dual_problem.goal_value()},
            std::move(found.indicators)};
  }
} // namespace midside
