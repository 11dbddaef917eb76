#pragma once

#include "fe/element.h"
#include "geometry/gauss.h"

namespace midside
{
  /**
   * A functional as a quadrature rule: calls visit(unit point, point in the plane, weight). A mean
   * takes @p n_points Gauss points in each direction. @p i is the number of the unknown, which for
   * an edge mean is also that of the edge.
   */
  template <typename Visitor>
  void
  for_points_of(const Functional functional,
                const Element &element,
                const CellGeometry &cell,
                const unsigned int i,
                const unsigned int n_points,
                const Visitor &visit)
  {
    if (functional == Functional::point_value)
    {
      const Point node = element.node(i);
      visit(node, cell.map(node), 1.);
    }
    else if (functional == Functional::edge_mean)
      for (const GaussPoint &q : gauss(n_points))
        visit(cell.unit_on_edge(i, q.t), cell.on_edge(i, q.t), q.weight);
    else
      for_gauss_points(cell, n_points + points_for_curves(cell),
                       [&](const Point &unit, const double weight) {
                         visit(unit, cell.map(unit), weight / cell.area());
                       });
  }
} // namespace midside
