#include "formula/expansion.h"

#include "formula/step_rounding.h"

namespace midside
{
  namespace
  {
    /** The degree by whose error an expansion is judged against a plain range. */
    constexpr int typical_degree = 16;

    /** For bounds, in which 0 * infinity = 0. */
    double
    bound_times(const double a, const double b)
    {
      return a == 0 || b == 0 ? 0 : a * b;
    }

    Expansion
    not_analytic(const double rounding = 0)
    {
      return {{0, {}, {}, infinity}, 0, rounding};
    }

    Expansion
    scaled(const double factor, const Expansion &a)
    {
      return {factor * a, std::abs(factor) * a.rough, std::abs(factor) * a.rounding};
    }

    Expansion
    summed(const Expansion &a, const Expansion &b)
    {
      return {a + b, a.rough + b.rough, a.rounding + b.rounding};
    }

    Expansion
    multiplied(const Expansion &a, const Expansion &b)
    {
      const double size_of_a = a.bounds.magnitude() + a.rough;
      const double size_of_b = b.bounds.magnitude();
      return {a * b, bound_times(a.rough, size_of_b) + bound_times(b.rough, size_of_a),
              bound_times(a.rounding, size_of_b + b.rounding) + bound_times(b.rounding, size_of_a)};
    }

    Series
    series_of(const Instruction &f, const double c, const double w)
    {
      return f.operation == Operation::power ? power_series(f.number, c, w)
                                             : f.function->series(c, w);
    }

    /** The largest |f'| on the interval. */
    double
    steepest_slope(const Instruction &f, const Interval &a)
    {
      const bool is_power = f.operation == Operation::power;
      if (!is_power && f.function->steepest != nullptr)
        return f.function->steepest(a.distance_to_zero());
      const bool is_regular =
        is_power ? is_natural(f.number) || a.distance_to_zero() > 0
                 : a.low > f.function->domain.low && a.high < f.function->domain.high;
      if (!is_regular)
        return infinity;
      if (is_power)
        return std::abs(series_of(f, f.number > 1 ? a.magnitude() : a.distance_to_zero(), 0).first);
      return std::max(std::abs(series_of(f, a.low, 0).first),
                      std::abs(series_of(f, a.high, 0).first));
    }

    Expansion
    applied(const Instruction &f, const Expansion &a)
    {
      const double slope = steepest_slope(f, {a.bounds.low - a.rough, a.bounds.high + a.rough});
      // Where the slope is infinite, as that of a root at 0, a rounding still has a finite effect.
      if (!std::isfinite(slope))
        return not_analytic(change_at_ends(f, a.bounds, a.rounding));
      return {composed(compute(f, a.value, 0, 0), series_of(f, a.value, a.variation()), a),
              slope * a.rough, slope * a.rounding};
    }

    /**
     * The angle of (x, y) is that of its value, plus the arctangent of the change across over
     * along.
     */
    Expansion
    angle_of(const Step &step, const Expansion &y, const Expansion &x)
    {
      static const Instruction arctangent{Operation::function, 0, &function_named("atan")};
      const Taylor along = x.value * x + y.value * y;
      Taylor across = x.value * y - y.value * x;
      across.value = 0;
      const Taylor ratio = across * reciprocal(along);
      const double length = std::hypot(x.value, y.value);
      const double distance =
        std::max(std::hypot(x.bounds.distance_to_zero(), y.bounds.distance_to_zero()),
                 length - x.variation() - y.variation()) -
        2 * (x.rough + y.rough);
      if (!(distance > 0))
        return not_analytic();
      return {composed(compute(step, y.value, x.value, 0),
                       series_of(arctangent, 0, ratio.variation()), ratio),
              (x.rough + y.rough) / distance, (x.rounding + y.rounding) / distance};
    }

    Expansion
    of_branch(const Step &step, const Ranges &ranges, const Expansion &a, const Expansion &b)
    {
      const Interval branches = possible_branches(step, ranges);
      if (step.can_jump())
        return not_analytic();
      if (step.operation == Operation::atan2)
        return branches.width() == 0 ? angle_of(step, a, b) : not_analytic();
      if (branches.width() != 0)
        return not_analytic(std::max(a.rounding, b.rounding));
      if (step.operation == Operation::abs)
        return scaled(branches.low > 0 ? 1 : -1, a);
      return branches.low > 0 ? b : a;
    }

    Expansion
    from_arguments(const Step &step, const Ranges &ranges, const Expansions &earlier)
    {
      const Expansion &a = earlier[step.arguments[0]];
      const Expansion &b = earlier[step.arguments[1]];
      const Expansion &c = earlier[step.arguments[2]];
      switch (step.operation)
      {
        case Operation::add:
          return summed(a, b);
        case Operation::subtract:
          return summed(a, scaled(-1, b));
        case Operation::multiply:
        case Operation::chain:
          return multiplied(a, b);
        case Operation::divide: // by a constant
          return scaled(1 / b.value, a);
        case Operation::power:
        case Operation::function:
          return applied(step, a);
        case Operation::angle:
          return angle_of(step, a, b);
        case Operation::select:
          if (a.bounds.width() == 0)
            return a.bounds.low == 0 ? c : b;
          return not_analytic(std::max(b.rounding, c.rounding));
        default:
          return step.is_switch() ? of_branch(step, ranges, a, b) : not_analytic();
      }
    }

    /** Falls back on the range where that is better, and adds the step's own rounding. */
    void
    complete(Expansion &e, const Interval &range, const double damping)
    {
      const double spread = range.width() / 2;
      // With a margin, lest a zero at the end of the range be rounded away.
      const double variation = e.variation() + e.rough + 2 * (e.rounding + epsilon * e.norm());
      if (!(e.remainder * damping + e.rough <= spread) || !std::isfinite(e.value + variation))
      {
        const double rounding = std::isfinite(e.rounding) ? e.rounding : 0;
        e = std::isfinite(spread) ? Expansion{{range.middle()}, spread, rounding}
                                  : not_analytic(rounding);
        e.bounds = range;
        if (is_nearly_constant(range)) // no division would lower that
          e.rounding += std::exchange(e.rough, 0);
      }
      else
      {
        e.bounds = intersection(range, {e.value - variation, e.value + variation});
        if (e.bounds.low > e.bounds.high) // by rounding
          std::swap(e.bounds.low, e.bounds.high);
      }
      if (const double size = e.bounds.magnitude(); std::isfinite(size))
        e.rounding += epsilon * size;
    }
  } // namespace

  Expansions
  expand(const Program &program, const Ranges &ranges, const Parametrisation &points)
  {
    const double damping = std::pow(convergence_ratio(points.radius), -typical_degree);
    Expansions expansions;
    expansions.reserve(program.steps.size());
    for (const Step &step : program.steps)
    {
      const Range &range = ranges[expansions.size()];
      Expansion e;
      if (step.operation == Operation::x)
        e = {points.x, 0, points.rounding};
      else if (step.operation == Operation::y)
        e = {points.y};
      else if (points.on_curve != nullptr &&
               (step.operation == Operation::nx || step.operation == Operation::ny))
        e = {(*points.on_curve)[step.operation == Operation::nx ? 0 : 1], 0, few_roundings};
      else if (points.on_curve != nullptr && step.operation == Operation::along)
        e = {(*points.on_curve)[2]};
      else if (step.arguments[0] + step.arguments[1] == 0) // constants, and the normal
        e = range.width() == 0 ? Expansion{{range.low}, 0, step.rounding}
                               : not_analytic(step.rounding);
      else
        e = from_arguments(step, ranges, expansions);
      if (program.pinned != 0 && expansions.size() == program.pinned)
        e = {points.pinned, 0, e.rounding};
      complete(e, range, damping);
      expansions.push_back(e);
    }
    return expansions;
  }

  Expansions
  expand_at(const Program &program, const EvaluationPoint &where)
  {
    Assert(program.pinned == 0, dealii::ExcInternalError());
    return expand(program, enclose(program, ConvexSet::of_point(where)),
                  {{where.x[0]}, {where.x[1]}});
  }
} // namespace midside
