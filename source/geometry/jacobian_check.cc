#include "geometry/jacobian_check.h"

#include "geometry/cell_geometry.h"

namespace midside
{
  namespace
  {
    constexpr unsigned int deepest_piece = 8;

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
        if (depth == deepest_piece || !passes(cell, piece.quarter(child), depth + 1, bounds))
          return false;
      return true;
    }
  } // namespace

  JacobianBounds
  check_jacobian(const CellGeometry &cell)
  {
    JacobianBounds bounds;
    bounds.is_valid = passes(cell, CellGeometry::unit_cell(cell.n_corners), 0, bounds);
    return bounds;
  }
} // namespace midside
