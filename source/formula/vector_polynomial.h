#pragma once

#include "formula/formula.h"

namespace midside
{
  /** The coefficients of a polynomial with values in the plane, from the constant one upwards. */
  using VectorPolynomial = std::vector<Vector2>;

  /** Its two components at an argument, and their derivatives by that, by Horner's scheme. */
  inline std::pair<std::array<Expression, 2>, std::array<Expression, 2>>
  with_derivative_at(const VectorPolynomial &coefficients, const Expression &argument)
  {
    std::array<Expression, 2> value;
    std::array<Expression, 2> derivative;
    for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c)
      for (const unsigned int d : {0, 1})
      {
        derivative[d] = Expression(Operation::chain, {derivative[d], argument}) + value[d];
        value[d] = Expression(Operation::chain, {value[d], argument}) + (*c)[d];
      }
    return {value, derivative};
  }
} // namespace midside
