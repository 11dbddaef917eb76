#include "quadrature/ranges.h"

#include "base/made_once.h"
#include "formula/specialisation.h"
#include "formula/step_rounding.h"
#include "quadrature/panel.h"

#include <deque>

namespace midside
{
  namespace
  {
    std::shared_ptr<const Program>
    without_decided_switches(const Formula &formula, const Subcell &subcell)
    {
      std::shared_ptr<const Program> program = formula.program();
      if (program->has_switches())
        specialise(program, subcell.core());
      return program;
    }

    bool
    has_jumps(const Program &program)
    {
      return std::any_of(program.steps.begin(), program.steps.end(), [](const Step &step) {
        return step.can_jump() || step.operation == Operation::atan2;
      });
    }

    /** A range, and how far rounding may have moved its ends. */
    std::pair<Interval, double>
    rounded_range(const Program &program, const Subcell &subcell, const unsigned int component)
    {
      const Ranges ranges = enclose(program, subcell.closure());
      const unsigned int step = program.results[component];
      return {ranges[step], StepRounding(program, ranges).of(step)};
    }

    std::array<Subcell, 2>
    halves_of(const Subcell &subcell)
    {
      const bool is_tall = !subcell.is_edge() && subcell.side(1).norm() > subcell.side(0).norm();
      return subcell.split(is_tall ? 1 : 0);
    }

    /**
     * A lower bound for a continuous formula, from its value at a corner and the ranges of its
     * @p slopes. Unlike a range, it shows that x - x^2 is not negative beside x = 0.
     */
    double
    least_by_slopes(const Program &program, const Program &slopes, const Subcell &subcell)
    {
      if (subcell.is_edge() && subcell.is_curved()) // the slopes miss the turn of the normal
        return -infinity;
      const ConvexSet set = subcell.closure();
      const Ranges ranges = enclose(slopes, set);
      double best = -infinity;
      for (unsigned int v = 0; v < 4; ++v)
      {
        const EvaluationPoint start = subcell.evaluation_point(CellGeometry::unit_corner(v));
        double fall = 0;
        for (const Point &end : set.corners)
        {
          double change = 0;
          for (const unsigned int d : {0, 1})
          {
            const Range &slope = ranges[slopes.results[d]];
            if (!std::isfinite(slope.width()))
              return -infinity;
            change +=
              std::min(slope.low * (end[d] - start.x[d]), slope.high * (end[d] - start.x[d]));
          }
          fall = std::min(fall, change);
        }
        best = std::max(best, program(start) + fall);
      }
      return best;
    }

    /** Its gap falls with the cube of the size, also where terms cancel all along a wall. */
    double
    least_by_expansion(const std::shared_ptr<const Program> &program, const Subcell &subcell)
    {
      const EnclosedPanel panel({subcell, program});
      return panel.expand(1)[panel.program->results[0]].bounds.low;
    }

    /** A coarse enclosure may divide by zero where the formula does not. */
    Interval
    finite_range(const Program &program,
                 const Subcell &subcell,
                 const unsigned int component,
                 const unsigned int n_halvings)
    {
      const auto [range, rounding] = rounded_range(program, subcell, component);
      if (std::isfinite(range.width() + rounding))
        return {range.low - rounding, range.high + rounding};
      if (n_halvings == 0)
        return {-infinity, infinity};
      Interval all = Interval::empty();
      for (const Subcell &half : halves_of(subcell))
        if (all.high < infinity)
          all = hull(all, finite_range(program, half, component, n_halvings - 1));
      return all;
    }
  } // namespace

  Interval
  range_on(const Formula &formula, const Subcell &subcell, const unsigned int component)
  {
    constexpr unsigned int max_halvings = 24;
    if (!formula.is_constant())
      return finite_range(*without_decided_switches(formula, subcell), subcell, component,
                          max_halvings);
    const double value = formula.unchecked({})[component];
    return {value, value};
  }

  Interval
  range_from_inside(const Formula &formula, const CellGeometry &cell, const unsigned int edge)
  {
    return rounded_range(*without_decided_switches(formula, Subcell(cell)), Subcell(cell, edge), 0)
      .first;
  }

  bool
  may_jump_on(const Formula &formula, const Subcell &subcell)
  {
    return has_jumps(*without_decided_switches(formula, subcell));
  }

  std::optional<SignFailure>
  find_sign_failure(const Formula &formula,
                    const Subcell &subcell,
                    const std::function<double()> &harmless,
                    const double allowance)
  {
    using Kind = SignFailure::Kind;
    if (formula.is_constant() && formula({})[0] >= 0)
      return std::nullopt;
    constexpr unsigned int max_parts = 20000;
    const std::shared_ptr<const Program> program = without_decided_switches(formula, subcell);
    std::optional<Program> slopes;
    // Breadth first, so that a negative value is found before the work runs out.
    std::deque<Subcell> parts = {subcell};
    for (unsigned int n_parts = 1; !parts.empty(); ++n_parts, parts.pop_front())
    {
      const Subcell &part = parts.front();
      const auto [range, rounding] = rounded_range(*program, part, 0);
      const bool is_bounded = std::isfinite(range.width() + rounding);
      if (is_bounded && range.low >= 0)
        continue;
      const EvaluationPoint where = part.evaluation_point(typical_place);
      const double noise = allowance + formula.rounding(where)[0] + as_good_as_zero;
      const bool is_negative = (*program)(where) < -noise;
      const auto suffices = [&, rounding = rounding](const double least) {
        return is_bounded && (least >= 0 || ((!is_negative || least >= -(noise + rounding)) &&
                                             least >= -harmless()));
      };
      if (suffices(range.low))
        continue;
      const Expression &value = formula.components()[0];
      if (!has_jumps(*program) &&
          suffices(least_by_slopes(
            *program,
            made_once(slopes, std::vector{value.derivative(1, 0), value.derivative(0, 1)}), part)))
        continue;
      if (is_negative)
        return SignFailure{Kind::negative, where.x};
      if (!has_jumps(*program) && suffices(least_by_expansion(program, part)))
        continue;
      if (n_parts >= max_parts)
        return SignFailure{is_bounded ? Kind::sign_unproven : Kind::bound_unproven, where.x};
      for (const Subcell &half : halves_of(part))
        parts.push_back(half);
    }
    return std::nullopt;
  }
} // namespace midside
