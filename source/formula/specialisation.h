#pragma once

#include "formula/enclosure.h"

namespace midside
{
  /**
   * Replaces @p program by one that has the same values on the set: without the switches that are
   * decided there, and with constants for the steps that do not vary, which keep their rounding.
   * Returns the ranges of its steps.
   */
  Ranges
  specialise(std::shared_ptr<const Program> &program, const ConvexSet &set);
} // namespace midside
