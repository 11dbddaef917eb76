#include "driver/evaluation.h"

#include "postprocess/peclet.h"
#include "postprocess/solution_fields.h"

#include <midside/base/errors.h>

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

    /** From those that this rank has @p recorded. */
    Caveats
    caveats_of(const SolvedMesh &solved, Caveats recorded, const CycleResults &results)
    {
      const Mesh &mesh = solved.mesh;
      for (const auto &function : solved.problem.sampled_functions)
        if (function->was_called)
          recorded.insert({Caveat::Kind::sampled_function, function->name});
      Caveats caveats = of_all_ranks(recorded, mesh.communicator);
      if (!mesh.coarse.circles.empty())
        caveats.insert({Caveat::Kind::curved_boundary});
      if (!results.fault_of_norm.empty())
        caveats.insert({Caveat::Kind::no_energy_norm, results.fault_of_norm});
      for (const Finding &finding : results.findings)
        if (const auto *bounds = std::get_if<EnergyBounds>(&finding);
            bounds != nullptr && bounds->lower > bounds->upper && allow_guarantee(caveats))
          caveats.insert({Caveat::Kind::bounds_cross});
      return caveats;
    }

    class Evaluator
    {
    public:
      Evaluator(const std::vector<Plan> &plans,
                const Stopping &stopping,
                CycleResults known,
                Cycle &cycle)
        : plans(plans)
        , stopping(stopping)
        , cycle(cycle)
        , solved(cycle.solved())
        , common(std::move(known))
      {
        common.n_cells = cycle.mesh.triangulation.n_global_active_cells();
        common.n_unknowns = cycle.space.n_global();
        common.n_iterations = solved.solution.n_iterations;
      }

      Evaluation
      run()
      {
        evaluation.fields = solution_fields(solved);
        // All that the goals share comes first, so that each of them meets its caveats.
        for (const Plan &plan : plans)
          for (const Estimator &estimator : plan.estimators)
            prepare(estimator);
        for (const Plan &plan : plans)
          follow(plan);
        if (!evaluation.results[0].findings.empty())
          evaluation.fields.push_back(cellwise_field("indicator", evaluation.indicators));
        return std::move(evaluation);
      }

    private:
      void
      prepare(const Estimator &estimator)
      {
        const auto [entry, is_new] = shared.try_emplace(estimator.name);
        if (is_new && estimator.prepare != nullptr)
          add_new(evaluation.fields, estimator.prepare(cycle));
        if (is_new && estimator.of_energy != nullptr)
        {
          entry->second = estimator.of_energy(cycle);
          add_new(evaluation.fields, std::exchange(entry->second->fields, {}));
        }
      }

      void
      follow(const Plan &plan)
      {
        CycleResults &results = evaluation.results.emplace_back(common);
        std::optional<DualProblem> dual;
        const auto dual_problem = [&]() -> DualProblem & {
          return made_once(dual, *plan.goal, cycle.dual_solvers());
        };
        const Integrator &integrator = solved.problem.adaptive_quadrature;
        const Caveats recorded = integrator.caveats_after([&] {
          for (const Estimator &estimator : plan.estimators)
            take(estimator.of_goal != nullptr ? estimator.of_goal(cycle, dual_problem())
                                              : shared.at(estimator.name).value(),
                 estimator.name, results);
        });
        if (std::any_of(results.findings.begin(), results.findings.end(),
                        [](const Finding &finding) { return measure_of(finding).is_bound; }))
          results.caveats = caveats_of(solved, recorded, results);
        if (plan.goal == nullptr)
          return;
        // Where `automatic` could take dwr for a single goal, scripts may read its columns.
        for (Finding &finding : results.findings)
          if (auto *interval = std::get_if<GoalInterval>(&finding))
            interval->replaces_correction =
              plan.goal->name.empty() &&
              (plan.goal->kind == Goal::Kind::point || results.has_exact_arcs ||
               !solved.problem.op.is_pure_diffusion());
        integrator.caveats_after([&] { results.goal_value = dual_problem().goal_value(); });
        results.exact_goal = plan.goal->exact_value;
        results.goal_name = plan.goal->name;
        results.goal_description = plan.goal->description;
        results.why_estimated = plan.why_estimated;
      }

      void
      take(Estimate estimate, const std::string &name, CycleResults &results)
      {
        AssertDimension(estimate.indicators.size(), cycle.mesh.n_owned);
        const ErrorMeasure measure = measure_of(estimate.finding);
        if (!std::isfinite(measure.size))
          throw RunError("the estimator " + name + " overflowed. Scale the data towards 1.");
        results.findings.push_back(estimate.finding);
        const bool is_one_of_many = measure.goal && plans.size() > 1;
        if (results.findings.size() == 1)
          lead_with(std::move(estimate.indicators), is_one_of_many, results);
        else if (!is_one_of_many)
          add_new(evaluation.fields, {cellwise_field("indicator_" + name, estimate.indicators)});
      }

      void
      lead_with(std::vector<double> indicators, const bool is_one_of_many, CycleResults &results)
      {
        const std::optional<double> goal = results.leading().value().goal;
        const double size = root_sum_of_squares(indicators, cycle.mesh.communicator);
        results.scale = goal ? std::abs(*goal) : solved.solution.energy_norm;
        results.is_exact = goal ? square(size) <= solver_noise_in_goal * results.scale
                                : size <= solver_noise_in_energy * results.scale;
        if (!is_one_of_many)
        {
          evaluation.indicators = std::move(indicators);
          return;
        }
        const double weight = std::sqrt(stopping.urgency(results));
        evaluation.indicators.resize(indicators.size());
        for (std::size_t c = 0; c < indicators.size() && weight > 0; ++c)
          evaluation.indicators[c] =
            std::hypot(evaluation.indicators[c], weight * (indicators[c] / size));
      }

      const std::vector<Plan> &plans;
      const Stopping &stopping;
      Cycle &cycle;
      const SolvedMesh solved;
      CycleResults common;
      /** By the names of the estimators that are prepared: the estimate, if it needs no goal. */
      std::map<std::string, std::optional<Estimate>> shared;
      Evaluation evaluation;
    };
  } // namespace

  Evaluation
  estimate(const std::vector<Plan> &plans,
           const Stopping &stopping,
           CycleResults known,
           Cycle &cycle)
  {
    return Evaluator(plans, stopping, std::move(known), cycle).run();
  }

  void
  postprocess(Cycle &cycle, Evaluation &evaluation)
  {
    const SolvedMesh solved = cycle.solved();
    std::optional<CycleResults::Errors> errors;
    if (!solved.problem.exact.empty())
    {
      const TrueError &error = cycle.true_error();
      errors = {error.energy, error.l2};
      if (!solved.problem.op.is_pure_diffusion() && evaluation.results[0].fault_of_norm.empty())
        errors->full_energy = error.full_energy;
      evaluation.fields.push_back(cellwise_field("true_error", error.by_cell));
    }
    const double peclet_number = largest_peclet_number(cycle.mesh, solved.problem.op);
    for (CycleResults &results : evaluation.results)
    {
      results.errors = errors;
      results.peclet_number = peclet_number;
    }
  }
} // namespace midside
