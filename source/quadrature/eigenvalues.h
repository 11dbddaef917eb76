#pragma once

#include "formula/formula.h"

namespace midside
{
  /** Of the symmetric tensor a11, a12, a22. */
  Interval
  eigenvalues(const Values &a);

  /**
   * The same for the value @p a that a formula has at @p x; an InputError unless both are positive.
   */
  Interval
  checked_eigenvalues(const Formula &tensor, const Values &a, const Point &x);
} // namespace midside
