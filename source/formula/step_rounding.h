#pragma once

#include "formula/enclosure.h"

namespace midside
{
  /** The most that f changes when an end of the @p argument moves by its @p rounding. */
  double
  change_at_ends(const Instruction &f, const Interval &argument, double rounding);

  /**
   * Estimates how far the range of a step is off, through the rounding of the steps before it.
   *
   * A range is computed in rounded arithmetic. So that of 1 - cos(1e-8 * y) on the line y = 1 is
   * the single value 0, which is wrong in every digit. The coordinates count as exact. Only the
   * steps that are asked for cost any work.
   */
  class StepRounding
  {
  public:
    StepRounding(const Program &program, const Ranges &ranges);

    double
    of(unsigned int step);

  private:
    double
    inherited(const Step &step);

    const Program &program;
    const Ranges &ranges;
    /** By step; negative until it is asked for. */
    boost::container::small_vector<double, 64> known;
  };
} // namespace midside
