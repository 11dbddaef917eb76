#include "quadrature/rounding.h"

namespace midside
{
  namespace
  {
    /** |m|, by component. */
    Vector2
    displacement(const CellGeometry &cell)
    {
      Vector2 largest;
      for (const Point &corner : cell.corners)
        for (const unsigned int i : {0, 1})
          largest[i] = std::max(largest[i], std::abs(corner[i]));
      return few_roundings * largest;
    }

    /** g. The inverse of the Jacobian holds the components of the sides, over det J. */
    Vector2
    unit_slopes(const CellGeometry &cell)
    {
      const Vector2 first = cell.corners[1] - cell.corners[0];
      const Vector2 second = cell.corners[2] - cell.corners[0];
      const Vector2 twist = cell.twist();
      const auto extent = [&](const unsigned int i) {
        return std::abs(first[i]) + std::abs(second[i]) + std::abs(twist[i]);
      };
      return Point(extent(1), extent(0)) / cell.determinants().low;
    }

    /** rho, which is below 1 if A is positive definite. */
    double
    obliquity(const Values &a)
    {
      return a[1] == 0
               ? 0
               : std::min(std::abs(a[1]) / (std::sqrt(a[0]) * std::sqrt(a[2])), 1 - epsilon);
    }
  } // namespace

  double
  rounding_of_area(const CellGeometry &cell)
  {
    return displacement(cell) * unit_slopes(cell);
  }

  double
  rounding_of_length(const CellGeometry &cell, const unsigned int edge)
  {
    const Vector2 along = cell.edge(edge);
    return displacement(cell) * Point(std::abs(along[0]), std::abs(along[1])) / along.norm_square();
  }

  double
  rounding_of_products(const Values &a)
  {
    return few_roundings * 2 * obliquity(a) / (1 - obliquity(a));
  }

  double
  rounding_of_fields(const CellGeometry &cell, const Values &a)
  {
    const Point roots(std::sqrt(a[0]), std::sqrt(a[2]));
    const Vector2 m = displacement(cell);
    // Upper bounds for |A^(-1/2) m| and |A^(1/2) g|.
    const double of_displacement =
      Point(m[0] / roots[0], m[1] / roots[1]).norm() / std::sqrt(1 - obliquity(a));
    const double of_slopes = roots * unit_slopes(cell);
    return of_displacement * of_slopes + rounding_of_products(a);
  }
} // namespace midside
