#include "problem/problem.h"

#include "formula/vector_polynomial.h"
#include "geometry/gauss.h"
#include "geometry/hull.h"

namespace midside
{
  double
  Operator::largest_weight(const CellGeometry &cell) const
  {
    return is_axisymmetric ? weight({box_around(cell)[0].high, 0}) : 1;
  }

  double
  Operator::volume(const CellGeometry &cell) const
  {
    if (!is_axisymmetric)
      return cell.area();
    double sum = 0;
    for_gauss_points(cell, 2 + points_for_curves(cell), [&](const Point &unit, const double area) {
      sum += area * weight(cell.map(unit));
    });
    return sum;
  }

  BoundaryData::BoundaryData(const std::string &key, const Expression &expression)
    : value(key, {expression})
    , with_slope(
        key,
        {expression, expression.derivative(-Expression(Operation::ny), Expression(Operation::nx))})
  {}

  Expression
  BoundaryData::derivative_along(const CellGeometry &cell, const unsigned int edge) const
  {
    const Expression tau = 2 * Expression(Operation::along) - 1;
    const auto [tangent, change] =
      with_derivative_at(cell.blending().bends[edge].tangent(cell.edge(edge)), tau);
    const Expression turn = 2 * (tangent[0] * change[1] - tangent[1] * change[0]) /
                            (power(tangent[0], 2) + power(tangent[1], 2));
    return value.components()[0].derivative(tangent[0], tangent[1], turn);
  }
} // namespace midside
