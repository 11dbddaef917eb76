#include "driver/evaluation.h"

#include "postprocess/peclet.h"
#include "postprocess/solution_fields.h"

namespace midside
{
  namespace
  {
    /**
     * Relative errors that the solver leaves, at its default tolerance. A goal's is of second
     * order.
     */
    constexpr double solver_noise_in_energy = 1e-8;
    constexpr double solver_noise_in_goal = 1e-13;

    /** Of two with one name, the first stays. */
    void
    add_new(Fields &fields, Fields more)
    {
      for (Field &field : more)
        if (std::none_of(fields.begin(), fields.end(),
                         [&](const Field &other) { return other.name == field.name; }))
          fields.push_back(std::move(field));
    }

    Caveats
    caveats_of(const SolvedMesh &solved, const CycleResults &results)
    {
      Caveats caveats =
        of_all_ranks(solved.problem.adaptive_quadrature.caveats(), solved.mesh.communicator);
      if (!solved.mesh.coarse.circles.empty())
        caveats.insert({Caveat::Kind::curved_boundary});
      if (!results.fault_of_norm.empty())
        caveats.insert({Caveat::Kind::no_energy_norm, results.fault_of_norm});
      for (const Finding &finding : results.findings)
        if (const auto *bounds = std::get_if<EnergyBounds>(&finding);
            bounds != nullptr && bounds->lower > bounds->upper && allow_guarantee(caveats))
          caveats.insert({Caveat::Kind::bounds_cross});
      return caveats;
    }
  } // namespace

  Evaluation
  estimate(const Setup &setup, Cycle &cycle, const unsigned int number)
  {
    const SolvedMesh solved = cycle.solved();
    Evaluation evaluation;
    CycleResults &results = evaluation.results;
    results.cycle = number;
    results.n_cells = cycle.mesh.triangulation.n_global_active_cells();
    results.n_unknowns = cycle.space.n_global();
    results.outline = setup.forest.outline;
    results.has_exact_arcs =
      !setup.parameters.mesh.circles.empty() && cycle.mesh.coarse.circles.empty();
    results.n_iterations = solved.solution.n_iterations;
    evaluation.fields = solution_fields(solved);

    bool has_bound = false;
    for (const Estimator &estimator : setup.estimators)
    {
      Estimate estimate = estimator.estimate(cycle);
      AssertDimension(estimate.indicators.size(), cycle.mesh.n_owned);
      const ErrorMeasure measure = measure_of(estimate.finding);
      if (!std::isfinite(measure.size))
        throw RunError("the estimator " + estimator.name +
                       " overflowed. Scale the data towards 1.");
      has_bound = has_bound || measure.is_bound;
      // Where `automatic` could take dwr, scripts may read its columns.
      if (auto *interval = std::get_if<GoalInterval>(&estimate.finding))
        interval->replaces_correction =
          results.has_exact_arcs || !solved.problem.op.is_pure_diffusion();
      const bool leads = results.findings.empty();
      results.findings.push_back(estimate.finding);
      add_new(evaluation.fields, std::move(estimate.fields));
      evaluation.fields.push_back(
        cellwise_field(leads ? "indicator" : "indicator_" + estimator.name, estimate.indicators));
      if (leads)
        evaluation.indicators = std::move(estimate.indicators);
    }

    // After all estimators, since each adds what it could not prove.
    results.fault_of_norm = setup.fault_of_norm(cycle.mesh.communicator);
    if (has_bound)
      results.caveats = caveats_of(solved, results);

    if (const std::optional<ErrorMeasure> leading = results.leading())
    {
      evaluation.scale = leading->goal ? std::abs(*leading->goal) : solved.solution.energy_norm;
      const double size = root_sum_of_squares(evaluation.indicators, cycle.mesh.communicator);
      evaluation.is_exact = leading->goal ? square(size) <= solver_noise_in_goal * evaluation.scale
                                          : size <= solver_noise_in_energy * evaluation.scale;
    }
    return evaluation;
  }

  void
  postprocess(Setup &setup, Cycle &cycle, Evaluation &evaluation)
  {
    const SolvedMesh solved = cycle.solved();
    CycleResults &results = evaluation.results;
    if (!solved.problem.exact.empty())
    {
      const TrueError &error = cycle.true_error();
      results.errors = {error.energy, error.l2};
      if (!solved.problem.op.is_pure_diffusion() && results.fault_of_norm.empty())
        results.errors->full_energy = error.full_energy;
      evaluation.fields.push_back(cellwise_field("true_error", error.by_cell));
    }
    if (const std::optional<Goal> &goal = setup.description.goal)
    {
      results.goal_value = cycle.dual_problem().goal_value();
      results.exact_goal = goal->exact_value;
    }
    results.recovery_errors = setup.recovery.apply(solved.solution, evaluation.fields);
    results.peclet_number = largest_peclet_number(cycle.mesh, solved.problem.op);
  }
} // namespace midside
