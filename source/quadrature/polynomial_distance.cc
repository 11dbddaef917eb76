#include "quadrature/polynomial_distance.h"

#include "formula/specialisation.h"
#include "quadrature/chart.h"

namespace midside
{
  PolynomialDistance
  polynomial_distance(const CellGeometry &cell, const Formula &tensor, const double highest)
  {
    Subcell subcell(cell);
    std::shared_ptr<const Program> program = tensor.program();
    const Ranges ranges = specialise(program, subcell.core());
    const double least_determinant = cell.determinants().low;
    const double size = highest / least_determinant;
    if (!subcell.is_distorted() && !subcell.is_curved() &&
        std::all_of(program->results.begin(), program->results.end(),
                    [&](const unsigned int step) { return is_nearly_constant(ranges[step]); }))
      return {0, 0, size};

    // A triangle's unit coordinates are those of the parallelogram that it is half of.
    if (cell.is_triangle())
    {
      subcell.units[3] = {1, 1};
      subcell.corners[3] = cell.straight().map(subcell.units[3]);
    }

    // The distance is multiplied with a lift, which is small itself.
    constexpr double near_enough = 1e-7;
    // The Taylor terms beyond the degree k add up to radius^-(k + 1) times the remainder at most.
    PolynomialDistance best{0, size / 2, size};
    for (const double radius : {40., 6., 2., 1.3})
    {
      const Coordinates local = polydisc(radius, radius);
      const Expansions expansions = expand(*program, ranges, parametrised(subcell, local, radius));
      const Taylor weight = reciprocal(jacobian_determinant(subcell, local));
      for (const unsigned int degree : {4, 8, 12})
      {
        const auto of_entry = [&](const unsigned int c) {
          const Expansion &a = expansions[program->results[c]];
          const double tail =
            a.norm() == 0 ? 0 : (a * weight).remainder * std::pow(radius, -1. - degree);
          return tail + (a.rough + a.rounding) / least_determinant;
        };
        const double distance = std::max(of_entry(0), of_entry(2)) + of_entry(1);
        if (std::isfinite(of_entry(0) + of_entry(2)) && distance < best.distance / 2)
          best = {degree, distance, size};
        if (best.distance <= near_enough * size)
          return best;
      }
    }
    return best;
  }
} // namespace midside
