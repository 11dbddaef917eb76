#include "geometry/jacobian_check.h"

#include "geometry/gauss.h"

namespace midside
{
  namespace
  {
    constexpr unsigned int deepest_piece = 8;
    /** Up to this depth, pieces are cheaper than Chebyshev points. */
    constexpr unsigned int cheap_depth = 5;

    /** From a certain depth on, speed counts for more than sharp bounds. */
    double
    acceptable_change(const unsigned int depth)
    {
      return depth < 4 ? 0.25 : 0.75;
    }

    double
    condition_number(const Matrix2 &matrix)
    {
      const double half_sum = matrix.norm_square() / (2 * determinant(matrix));
      return half_sum + std::sqrt(std::max(square(half_sum) - 1, 0.));
    }

    /** rho */
    double
    relative_change(const CellGeometry &cell, const CellGeometry &piece, const Matrix2 &inverse)
    {
      const Point centre = piece.centre();
      double radius = 0;
      for (const Point &corner : piece.corners)
        radius = std::max(radius, corner.distance_square(centre));
      double sum = (inverse * cell.twist()).norm();
      for (const Bend &bend : cell.blending().bends)
        for (unsigned int k = 0; k < bend.coefficients.size(); ++k)
          sum += (8 * k + 3) * (inverse * bend.coefficients[k]).norm();
      return std::sqrt(radius) * sum;
    }

    bool
    passes(const CellGeometry &cell,
           const CellGeometry &piece,
           const unsigned int depth,
           const unsigned int last_depth,
           JacobianBounds &bounds)
    {
      const Matrix2 jacobian = cell.jacobian(piece.centre());
      const double at_centre = determinant(jacobian);
      if (!(at_centre > 0))
        return false;
      if (const double rho = relative_change(cell, piece, invert(jacobian));
          rho <= acceptable_change(depth))
      {
        bounds.determinants =
          hull(bounds.determinants, {at_centre * square(1 - rho), at_centre * square(1 + rho)});
        bounds.condition =
          std::max(bounds.condition, condition_number(jacobian) * (1 + rho) / (1 - rho));
        return true;
      }
      for (unsigned int child = 0; child < 4; ++child)
        if (depth == last_depth ||
            !passes(cell, piece.quarter(child), depth + 1, last_depth, bounds))
          return false;
      return true;
    }

    JacobianBounds
    by_pieces(const CellGeometry &cell, const unsigned int last_depth)
    {
      JacobianBounds bounds;
      bounds.is_valid =
        passes(cell, CellGeometry::unit_cell(cell.n_corners), 0, last_depth, bounds);
      return bounds;
    }

    /**
     * A polynomial of degree n exceeds its largest size at m n Chebyshev points by the factor
     * 1 / cos(pi / 2 m) at most, in each direction (H. Ehlich and K. Zeller, Math. Z. 86, 1964).
     */
    JacobianBounds
    by_chebyshev_points(const CellGeometry &cell, const unsigned int m)
    {
      std::vector<double> places(std::size_t{m} * 2 * cell.blending().degree());
      for (unsigned int i = 0; i < places.size(); ++i)
        places[i] = square(std::sin(pi * (i + 0.5) / static_cast<double>(2 * places.size())));
      Interval determinants = Interval::empty();
      Interval squares = Interval::empty();
      for (const double b : places)
        for (const double a : places)
        {
          const Matrix2 jacobian = cell.jacobian(unit_from_square(cell, a, b));
          determinants.include(determinant(jacobian));
          squares.include(jacobian.norm_square());
        }
      const auto widened = [&](const Interval &seen) {
        const double radius = seen.width() / 2 / square(std::cos(pi / (2 * m)));
        return Interval{seen.middle() - radius, seen.middle() + radius};
      };
      const Interval range = widened(determinants);
      return {range.low > determinants.low / 2 && determinants.low > 0, range,
              widened(squares).high / range.low};
    }
  } // namespace

  JacobianBounds
  check_jacobian(const CellGeometry &cell)
  {
    JacobianBounds bounds = by_pieces(cell, cheap_depth);
    for (const unsigned int m : {2, 5})
      if (!bounds.is_valid)
        bounds = by_chebyshev_points(cell, m);
    return bounds.is_valid ? bounds : by_pieces(cell, deepest_piece);
  }
} // namespace midside
