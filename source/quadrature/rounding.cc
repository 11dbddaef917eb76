#include "quadrature/rounding.h"

namespace midside
{
  namespace
  {
    /** rho, which is below 1 if A is positive definite. */
    double
    obliquity(const Values &a)
    {
      return a[1] == 0
               ? 0
               : std::min(std::abs(a[1]) / (std::sqrt(a[0]) * std::sqrt(a[2])), 1 - epsilon);
    }

    Vector2
    by_sizes(const Vector2 &vector)
    {
      return Point(std::abs(vector[0]), std::abs(vector[1]));
    }
  } // namespace

  double
  rounding_of_products(const Values &a)
  {
    return few_roundings * 2 * obliquity(a) / (1 - obliquity(a));
  }

  CellRounding::CellRounding(const CellGeometry &cell)
  {
    const Point both(1, 1);
    const Vector2 extent = by_sizes(cell.corners[1] - cell.corners[0]) +
                           by_sizes(cell.corners[2] - cell.corners[0]) + by_sizes(cell.twist()) +
                           2 * cell.steepness() * both;
    const double blur = cell.is_curved() ? cell.blending().blur() : 0;
    // The two ends of a side may move apart, and a misfit has two fields that each change by D.
    constexpr double ends_and_fields = 4;
    displacement = few_roundings * extent + ends_and_fields * (cell.misplacement + blur * both);
    // The inverse of the Jacobian holds the components of the sides, over det J.
    slopes = Point(extent[1], extent[0]) / cell.determinants().low;
  }

  double
  CellRounding::of_area() const
  {
    return displacement * slopes;
  }

  double
  CellRounding::of_length(const Vector2 &edge) const
  {
    return displacement * by_sizes(edge) / edge.norm_square();
  }

  double
  CellRounding::of_fields(const Values &a) const
  {
    const Point roots(std::sqrt(a[0]), std::sqrt(a[2]));
    // Upper bounds for |A^(-1/2) m| and |A^(1/2) g|.
    const double of_displacement =
      Point(displacement[0] / roots[0], displacement[1] / roots[1]).norm() /
      std::sqrt(1 - obliquity(a));
    return of_displacement * (roots * slopes) + rounding_of_products(a);
  }
} // namespace midside
