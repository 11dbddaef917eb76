#include "quadrature/rule_rounding.h"

#include "quadrature/rounding.h"

namespace midside
{
  void
  add_rounding_of_tensor(QuadratureRule &rule, const CellGeometry &cell)
  {
    const CellRounding rounding(cell);
    for (const QuadraturePoint &point : rule)
    {
      rule.error.relative = std::max(rule.error.relative, rounding_of_products(point.values));
      rule.error.rounding = std::max(rule.error.rounding, rounding.of_fields(point.values));
    }
  }

  void
  add_misplacement(QuadratureRule &rule,
                   const CellGeometry &cell,
                   const unsigned int edge,
                   const Formula &formula)
  {
    const Vector2 normal = cell.normal(edge);
    const double across = cell.misplacement * Point(std::abs(normal[0]), std::abs(normal[1]));
    if (across == 0 || formula.is_constant())
      return;
    const Vector2 turned = normal + 2 * across / cell.edge(edge).norm() * rotate_clockwise(normal);
    for (const QuadraturePoint &point : rule)
    {
      const EvaluationPoint where{point.x, normal};
      const Values values = formula.unchecked(where);
      if (!is_finite(values) || !is_finite(formula.unchecked({point.x, turned})))
        continue;
      // With the same branches: a condition such as nx > 0 does not flip on the exact edge.
      const Values after_turn = formula.limit({point.x, turned}, where);
      const Values of_place = formula.rounding(where);
      for (unsigned int c = 0; c < max_components; ++c)
      {
        const double change = std::abs(after_turn[c] - values[c]) + of_place[c];
        rule.error.of_components[c] += point.weight * change;
        rule.error.of_derived[c] += point.weight * change * (2 * std::abs(values[c]) + change);
      }
    }
  }
} // namespace midside
