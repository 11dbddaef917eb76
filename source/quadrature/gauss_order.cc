#include "quadrature/gauss_order.h"

#include "quadrature/curved_subcell.h"

namespace midside
{
  namespace
  {
    constexpr double aim_for_gradients = 1e-11; // well below the solver's error

    std::optional<GaussOrder>
    on_curved_cell(const CellGeometry &cell, unsigned int degree)
    {
      degree += 2 * cell.blending().degree();
      constexpr unsigned int most_points = 40;
      std::optional<GaussOrder> best;
      for (const double radius : {1.5, 2.5, 5., 15., 60.})
      {
        const Taylor determinant = curved_stretch(Subcell(cell), polydisc(radius, radius));
        const double least = determinant.value - determinant.variation();
        if (!(least > 0))
          break;
        // Bernstein's bound in each of the two directions, for 1 / det J below 1 / least.
        const double ratio = convergence_ratio(radius);
        GaussOrder order = GaussOrder::for_polynomials(degree);
        order.relative_error = 8 * cell.determinants().high / least / (ratio - 1) *
                               std::pow(ratio, degree + 2. - 2 * order.n_points);
        for (; order.relative_error > aim_for_gradients; ++order.n_points)
          order.relative_error /= square(ratio);
        if (order.n_points <= (best ? best->n_points : most_points))
          best = order;
      }
      return best;
    }
  } // namespace

  std::optional<GaussOrder>
  GaussOrder::for_gradients(const CellGeometry &cell, const unsigned int degree)
  {
    if (cell.is_curved())
      return on_curved_cell(cell, degree);
    GaussOrder order = for_polynomials(degree);
    if (cell.twist().norm_square() == 0)
      return order;

    constexpr unsigned int max_extra_points = 12;
    const double distortion = std::max(cell.distortion(), epsilon);
    const double ratio = convergence_ratio(1 / distortion);
    order.relative_error = 4 * std::sqrt((1 + distortion) / (1 - distortion)) / (ratio - 1);
    for (unsigned int spare = 2 * order.n_points - 1 - degree; spare > 0; --spare)
      order.relative_error /= ratio;
    for (unsigned int n_extra = 0; !(order.relative_error <= aim_for_gradients); ++n_extra)
    {
      if (n_extra == max_extra_points)
        return std::nullopt;
      ++order.n_points;
      order.relative_error /= square(ratio);
    }
    return order;
  }
} // namespace midside
