#include "quadrature/rule_rounding.h"

#include "quadrature/rounding.h"

namespace midside
{
  void
  add_rounding_of_tensor(QuadratureRule &rule, const CellGeometry &cell)
  {
    const CellRounding rounding(cell);
    bool has_seen_scalar = false;
    for (const QuadraturePoint &point : rule)
    {
      // The rounding is the same for all multiples of a tensor.
      if (point.values[1] == 0 && point.values[0] == point.values[2] &&
          std::exchange(has_seen_scalar, true))
        continue;
      rule.error.relative = std::max(rule.error.relative, rounding_of_products(point.values));
      rule.error.rounding = std::max(rule.error.rounding, rounding.of_fields(point.values));
    }
  }

  double
  turn_of_curve(const CellGeometry &cell, const unsigned int edge)
  {
    // By Markov's inequality for a polynomial that is off by the blur.
    return cell.is_curved(edge) ? 2 * square(cell.blending().degree() + 1) *
                                    cell.blending().blur() / cell.edge(edge).norm()
                                : 0;
  }

  EdgeRounding::EdgeRounding(const Formula &formula,
                             const CellGeometry &cell,
                             const unsigned int edge)
    : formula(formula)
    , cell(cell)
    , edge(edge)
  {
    if (formula.is_constant())
      return;
    const Vector2 normal = cell.normal(edge, 0.5);
    const double across = cell.misplacement * Point(std::abs(normal[0]), std::abs(normal[1]));
    turn =
      (2 * across / cell.edge(edge).norm() + turn_of_curve(cell, edge)) * rotate_clockwise(normal);
    if (!cell.is_curved(edge) && (normal[0] == 0 || normal[1] == 0))
      return;
    for (const Step &step : formula.program()->steps)
      if (step.operation == Operation::nx || step.operation == Operation::ny)
      {
        const unsigned int d = step.operation == Operation::nx ? 0 : 1;
        spread[d] = cell.is_curved(edge) ? turn.norm() + 2 * epsilon
                                         : std::abs(turn[d]) + 2 * epsilon * std::abs(normal[d]);
      }
  }

  Values
  EdgeRounding::of_normal(const EvaluationPoint &where) const
  {
    const Values values = formula.unchecked(where);
    Values change{};
    if (spread != Vector2())
    {
      ConvexSet set = ConvexSet::of_point(where);
      set.normal_spread = spread;
      const Ranges ranges = enclose(*formula.program(), set);
      for (unsigned int c = 0; c < max_components; ++c)
      {
        const Range &range = ranges[formula.program()->results[c]];
        change[c] = std::max(range.high - values[c], values[c] - range.low);
      }
    }
    else if (const EvaluationPoint turned{where.x, where.normal + turn, where.along};
             is_finite(values) && is_finite(formula.unchecked(turned)))
    {
      // Beside an edge along an axis, it is mostly a hanging corner that is misplaced. So
      // conditions such as nx > 0 keep their branch.
      const Values moved = formula.limit(turned, where);
      for (unsigned int c = 0; c < max_components; ++c)
        change[c] = std::abs(moved[c] - values[c]);
    }
    // On a singularity itself, it is the rule's own error that counts.
    return is_finite(change) ? change : Values{};
  }

  Values
  EdgeRounding::at(const Point &x, const double along) const
  {
    if (turn == Vector2() && spread == Vector2())
      return {};
    const EvaluationPoint where{x, cell.normal(edge, along), along};
    Values change = of_normal(where);
    const Values of_place = turn != Vector2() ? formula.rounding(where) : Values{};
    for (unsigned int c = 0; c < max_components; ++c)
      change[c] += of_place[c];
    return change;
  }

  void
  EdgeRounding::add_to(QuadratureRule &rule) const
  {
    for (const QuadraturePoint &point : rule)
    {
      const Values change = at(point.x, point.along);
      for (unsigned int c = 0; c < max_components; ++c)
      {
        rule.error.of_components[c] += point.weight * change[c];
        rule.error.of_derived[c] +=
          point.weight * change[c] * (2 * std::abs(point.values[c]) + change[c]);
      }
    }
  }
} // namespace midside
