#include "driver/estimator_list.h"

#include "base/text.h"
#include "estimators/ainsworth.h"
#include "estimators/dwr.h"
#include "estimators/dwr_published.h"
#include "estimators/energy_bounds.h"
#include "estimators/enhanced.h"
#include "estimators/goal_interval.h"
#include "estimators/interval_hypotheses.h"
#include "estimators/known_error.h"
#include "estimators/residual.h"
#include "postprocess/recovery_methods.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    const Options<VertexWeights> vertex_weights = {{"diffusion", VertexWeights::diffusion},
                                                   {"equal", VertexWeights::equal}};

    const std::vector<Estimator> all_estimators = {
      {"certificate", "guaranteed lower and upper bounds for the energy error.", why_no_bounds,
       [](Cycle &c) { return estimate_by_certificate(c.reconstructor()); }},
      {"enhanced",
       "a continuous quadratic solution of second order, with a guaranteed bound for its energy "
       "error.",
       why_no_bounds, [](Cycle &c) { return estimate_enhanced(c.solved(), c.reconstructor()); }},
      {"ainsworth", "Ainsworth's guaranteed upper bounds, for Crouzeix-Raviart and rotated Q1.",
       why_not_ainsworth,
       [](Cycle &c) { return estimate_by_ainsworth(c.solved(), c.conforming, c.reconstructor()); }},
      {"residual",
       "the explicit estimator of Carstensen, Hu and Orlando, for any operator; an estimate.",
       [](const RunDescription &) { return std::string(); },
       [](Cycle &c) { return estimate_by_residual(c.solved()); }},
      {"true_error", "marks by each cell's true error, for studies.", why_no_true_error,
       [](Cycle &c) { return estimate_by_true_error(c.true_error()); }},
      {"goal_interval", "a guaranteed interval for an integral, a mean, a flux or a point value.",
       why_no_interval, nullptr,
       [](Cycle &c, DualProblem &dual) { return estimate_by_interval(c.reconstructor(), dual); },
       [](Cycle &c) { return fields_of_best_pair(c.solved(), c.reconstructor()); }},
      {"dwr",
       "a signed estimate of the goal's error, and the corrected value, for any element and "
       "operator.",
       why_no_goal, nullptr,
       [](Cycle &c, DualProblem &dual) { return estimate_by_dwr(c.solved(), c.conforming, dual); }},
      {"dwr_patch", "Grajewski, Hron and Turek's estimate with a patchwise biquadratic dual.",
       why_not_patchwise_dual, nullptr,
       [](Cycle &c, DualProblem &dual) {
         return estimate_by_patchwise_dual(c.solved(), c.conforming, dual);
       }},
      {"dwr_q2", "their estimate with a Q2 dual.", why_not_quadratic_dual, nullptr,
       [](Cycle &c, DualProblem &dual) {
         return estimate_by_quadratic_dual(c.solved(), c.conforming, dual);
       }}};

    /** For a caller's solution. The others are about another function, or need Galerkin's. */
    std::string
    why_not_for_given(const std::string &name, const RunDescription &run)
    {
      const std::vector<std::string> general = {"certificate", "residual", "true_error",
                                                "goal_interval", "dwr"};
      if (std::count(general.begin(), general.end(), name) == 0)
        return "it is for solutions that Midside computes. Take one of " + joined(general) + ".";
      if (name == "dwr" && &run.element == &internal::quadratic_element(run.element.n_corners))
        return "its dual solution is quadratic, and so cannot see the error of a quadratic "
               "solution.";
      return "";
    }

    void
    check_applies(const Estimator &estimator, const RunDescription &run)
    {
      std::string obstacle = run.is_solution_given ? why_not_for_given(estimator.name, run) : "";
      if (obstacle.empty())
        obstacle = estimator.obstacle(run);
      if (!obstacle.empty())
        throw InputError("Estimation/Estimators",
                         joined({in_quotes(estimator.name), "does not apply:", obstacle}, " "));
    }

    /**
     * The sharpest first. Scripts may read the estimates' columns for any problem with terms of
     * lower order.
     */
    std::vector<std::string>
    automatic_choice(const RunDescription &run, Plan &plan)
    {
      if (plan.goal != nullptr)
      {
        plan.why_estimated = why_estimated(run, *plan.goal);
        if (plan.why_estimated.empty())
          return {"goal_interval"};
        if (const std::string obstacle = why_not_for_given("dwr", run); !obstacle.empty())
          throw plan.goal->error("Goal/Quantity",
                                 plan.why_estimated +
                                   " With this element, however, dwr is no way out: " + obstacle);
        return {"dwr"};
      }
      if (run.problem.op.is_pure_diffusion())
        return {"certificate"};
      if (why_no_bounds(run).empty())
        return {"certificate", "residual"};
      return {"residual"};
    }

    Plan
    plan_for(const PosedGoal *goal,
             const EstimationParameters &parameters,
             const RunDescription &run)
    {
      Plan plan{goal, {}};
      std::vector<std::string> names;
      for (const std::string &name : parameters.estimators)
        for (const std::string &meant :
             name == "automatic" ? automatic_choice(run, plan) : std::vector{name})
          add_once(names, meant);
      for (const std::string &name : names)
        for (const Estimator &estimator : all_estimators)
          if (estimator.name == name)
            plan.estimators.push_back(estimator);
      return plan;
    }
  } // namespace

  void
  declare(Keys &keys, EstimationParameters &p)
  {
    Keys::Choices names = {"automatic", "none"};
    std::string description = "The first one marks and stops. `automatic` is the sharpest that "
                              "applies; `none` suits uniform refinement.";
    for (const Estimator &estimator : all_estimators)
    {
      names.push_back(estimator.name);
      description += " `" + estimator.name + "`: " + estimator.summary;
    }
    keys.section("Estimation");
    keys.list("Estimators", p.estimators, names, description);
    keys.number("Descent steps", p.descent_steps, {0, 100000},
                "CG steps that sharpen the bounds. Automatic: as many as narrow them; for "
                "`certificate` only 5 or 10 if upper / lower is then at most 1.1.");
    keys.choice("Vertex weights", p.vertex_weights, vertex_weights.words(),
                "How the continuous potential averages the solution: by the root of A's largest "
                "eigenvalue, or equally.");
    keys.list("Recovery", p.recovery, recovery_methods.words(),
              "Superconvergent quantities to compute.");
  }

  std::vector<Plan>
  make_plans(const EstimationParameters &parameters, const RunDescription &run)
  {
    for (const std::string &name : parameters.estimators)
      for (const Estimator &estimator : all_estimators)
        if (estimator.name == name)
          check_applies(estimator, run);
    if (run.goals.empty())
      return {plan_for(nullptr, parameters, run)};
    std::vector<Plan> plans;
    plans.reserve(run.goals.size());
    for (const PosedGoal &goal : run.goals)
      plans.push_back(plan_for(&goal, parameters, run));
    return plans;
  }

  ReconstructionSettings
  reconstruction_settings(const EstimationParameters &parameters)
  {
    return {vertex_weights.meaning_of(parameters.vertex_weights), parameters.descent_steps};
  }
} // namespace midside
