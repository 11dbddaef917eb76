#pragma once

#include "driver/estimator_list.h"
#include "driver/stopping.h"
#include "postprocess/cycle_results.h"

namespace midside
{
  /** One cycle's results, with what the loop needs to go on. */
  struct Evaluation
  {
    ResultsByGoal results;
    /** Of the first estimator. For a list of goals, the squares are a weighted sum of theirs. */
    std::vector<double> indicators;
    /** They refer to the Cycle. */
    Fields fields;
  };

  /**
   * Runs the estimators on a solved cycle. The results start from what is @p known of the run.
   * @p stopping weighs the goals of a list. Collective.
   */
  Evaluation
  estimate(const std::vector<Plan> &plans,
           const Stopping &stopping,
           CycleResults known,
           Cycle &cycle);

  /** Adds the true errors with their field, and the Peclet number. Collective. */
  void
  postprocess(Cycle &cycle, Evaluation &evaluation);
} // namespace midside
