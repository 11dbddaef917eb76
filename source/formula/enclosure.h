#pragma once

#include "formula/program.h"

namespace midside
{
  /** Below this, a value has lost its digits. */
  constexpr double underflow = 1e-300;
  /** An exponential that has underflowed still counts as 0 after a factor of up to 1e15. */
  constexpr double as_good_as_zero = 1e15 * underflow;
  /** Values that differ relatively by less may be one value, computed in two ways. */
  constexpr double few_roundings = 8 * epsilon;

  /** A convex set: the hull of its corners, which may repeat. */
  struct ConvexSet
  {
    std::array<Point, 4> corners;
    Vector2 normal;
    /** The set is the part of that hull where the program's pinned step has these values. */
    Interval pinned{-infinity, infinity};
    /** How far each component of the normal may be from the given one. */
    Vector2 normal_spread{};
    /** Operation::along */
    Interval along{};

    static ConvexSet
    of_point(const EvaluationPoint &where)
    {
      return {{{where.x, where.x, where.x, where.x}},
              where.normal,
              {-infinity, infinity},
              {},
              {where.along, where.along}};
    }
  };

  /** The values of one step on a set, by interval arithmetic and up to rounding. */
  struct Range : Interval
  {
    /** Linear steps keep their corner values, so that "x < y" is decided beside a diagonal edge. */
    bool is_linear = false;
    std::array<double, 4> corners{};
  };

  using Ranges = boost::container::small_vector<Range, 64>;

  /** Where a function's argument leaves its domain, the range is that of the rest. */
  Ranges
  enclose(const Program &program, const ConvexSet &set);

  /** Those that a switch may take on the set. */
  Interval
  possible_branches(const Step &step, const Ranges &ranges);

  /** The smooth angle that an atan2 step is on one of its branches, given the range of its x. */
  Instruction
  smooth_angle(const Step &step, const Range &x, double branch);

  /** Whether its values differ by no more than their rounding. */
  inline bool
  is_nearly_constant(const Interval &range)
  {
    return range.magnitude() <= underflow ||
           (range.width() <= few_roundings * range.magnitude() && std::isfinite(range.width()));
  }
} // namespace midside
