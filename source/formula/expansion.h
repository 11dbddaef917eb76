#pragma once

#include "formula/enclosure.h"
#include "formula/taylor.h"

namespace midside
{
  /** One step of a program on a set: an analytic function, and what it leaves out there. */
  struct Expansion : Taylor
  {
    /** Bounds the difference at real points, which arises from steps that are not analytic. */
    double rough = 0;
    /**
     * Estimates how far a computed value is off, through rounding of the position and of the steps.
     */
    double rounding = 0;
    /** The real values: the step's range, or less if the analytic function shows it. */
    Interval bounds{};
  };

  using Expansions = boost::container::small_vector<Expansion, 64>;

  /** A set's points as functions of two variables, whose real values within 1 / radius cover it. */
  struct Parametrisation
  {
    Taylor x;
    Taylor y;
    /** The program's pinned step, if it has one. */
    Taylor pinned{};
    /** The larger, if the variables have one each. */
    double radius = 1;
    /** Of x, beside that of its own size. */
    double rounding = 0;
    /** On a curved edge, where they vary: nx, ny and Operation::along. */
    std::shared_ptr<const std::array<Taylor, 3>> on_curve{};
  };

  /**
   * By how much an ellipse around [-1, 1] within that radius damps each further degree (Bernstein).
   */
  inline double
  convergence_ratio(const double radius)
  {
    return radius + std::sqrt(square(radius) - 1);
  }

  /**
   * Of every step, given their ranges. A step that is not analytic within the radius, or is better
   * described by its range, becomes the middle of that range and is rough by half its width. If
   * that is infinite too, so is the remainder.
   */
  Expansions
  expand(const Program &program, const Ranges &ranges, const Parametrisation &points);

  /** The rounding of every step at one point. */
  Expansions
  expand_at(const Program &program, const EvaluationPoint &where);
} // namespace midside
