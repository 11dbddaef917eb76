#pragma once

#include "driver/setup.h"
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

  /** Runs the estimators on a solved cycle. Collective. */
  Evaluation
  estimate(const Setup &setup, Cycle &cycle, unsigned int number);

  /** Adds the true errors, the recoveries and their fields. Collective. */
  void
  postprocess(Setup &setup, Cycle &cycle, Evaluation &evaluation);
} // namespace midside
