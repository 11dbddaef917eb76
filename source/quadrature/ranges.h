// The size and the sign of a scalar formula, by interval arithmetic. A jump within rounding of a
// subcell's rim is taken to lie on the rim.

#pragma once

#include "quadrature/subcell.h"

#include <functional>
#include <optional>

namespace midside
{
  /** Holds all values of one component. It is infinite if no bound is found. */
  Interval
  range_on(const Formula &formula, const Subcell &subcell, unsigned int component = 0);

  /** On an edge, for the limits from inside its cell. A condition may change just on the edge. */
  Interval
  range_from_inside(const Formula &formula, const CellGeometry &cell, unsigned int edge);

  /** Whether the formula has a condition that may change on the subcell. */
  bool
  may_jump_on(const Formula &formula, const Subcell &subcell);

  /** Why a formula is not known to be bounded and at least 0. */
  struct SignFailure
  {
    enum class Kind
    {
      negative,
      sign_unproven,
      bound_unproven
    };

    Kind kind;
    Point place;
  };

  /**
   * Divides the subcell until enclosures show that the formula is nowhere below what the caller
   * knows to be @p harmless, which is asked only if it matters. A value refutes the sign if
   * rounding does not explain it, in the formula or by a further @p allowance.
   */
  std::optional<SignFailure>
  find_sign_failure(const Formula &formula,
                    const Subcell &subcell,
                    const std::function<double()> &harmless,
                    double allowance = 0);
} // namespace midside
