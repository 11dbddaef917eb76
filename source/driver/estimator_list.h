#pragma once

#include "driver/cycle.h"
#include "estimators/estimate.h"
#include "parameters/keys.h"

#include <midside/estimators/estimation_parameters.h>

namespace midside
{
  /** An entry in the list of estimators. */
  struct Estimator
  {
    std::string name;
    std::string summary;
    /** Why it cannot serve the run; empty if it can. */
    std::string (*obstacle)(const RunDescription &run);
    // These hand it the parts of a solved cycle that it asks for, and are collective. It has one of
    // the first two.
    Estimate (*of_energy)(Cycle &cycle);
    Estimate (*of_goal)(Cycle &cycle, DualProblem &dual_problem) = nullptr;
    /** Makes what its bounds for all goals rest on, and returns the fields of that. */
    Fields (*prepare)(Cycle &cycle) = nullptr;
  };

  /** The estimators for one goal, or for a run without any. The first one marks and stops. */
  struct Plan
  {
    const PosedGoal *goal;
    std::vector<Estimator> estimators;
    /** If `automatic` has taken dwr. */
    std::string why_estimated{};
  };

  void
  declare(Keys &keys, EstimationParameters &p);

  /**
   * One for each goal, and at least one, with the estimators that the parameters name. An
   * InputError gives the reason if one does not apply.
   */
  std::vector<Plan>
  make_plans(const EstimationParameters &parameters, const RunDescription &run);

  ReconstructionSettings
  reconstruction_settings(const EstimationParameters &parameters);
} // namespace midside
