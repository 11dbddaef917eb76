#pragma once

#include "quadrature/rounding.h"
#include "quadrature/rule.h"

namespace midside
{
  /**
   * Of a rule's integral of one component: the rule's own error, and the rounding of its sum and of
   * the measure, which is @p of_measure relatively.
   */
  inline double
  integral_error(const QuadratureRule &rule, const double of_measure, const unsigned int component)
  {
    return rule.error.of_components[component] +
           (rounding_of_sums + of_measure) * rule.absolute_integral(component);
  }

  inline double
  error_on_edge(const QuadratureRule &rule,
                const CellGeometry &cell,
                const unsigned int edge,
                const unsigned int component = 0)
  {
    return integral_error(rule, CellRounding(cell).of_length(cell.edge(edge)), component);
  }
} // namespace midside
