#pragma once

#include "geometry/bend.h"

namespace midside
{
  /** A vector function of the unit coordinates at one point, by components. */
  template <typename Number>
  struct Displacement
  {
    std::array<Number, 2> value{};
    /** By each unit coordinate. */
    std::array<std::array<Number, 2>, 2> derivatives{};
  };

  /**
   * What a cell's curved edges add to the map of its corners: for each, b phi(tau), with
   *
   *   b = t (1 - t) (1 - depth),  tau = 2 t - 1     on the square (Gordon and Hall),
   *   b = l_a l_b,                tau = l_b - l_a   on the triangle (Szabo and Babuska).
   *
   * Here t runs along the edge and depth away from it, and l_a and l_b are the barycentric
   * coordinates of its ends. b vanishes on the other edges, so neighbours agree on each edge. Both
   * blends are smooth, which keeps the order of quadratic functions on the cell.
   */
  struct Blending
  {
    unsigned int n_corners;
    /** By edge. */
    std::array<Bend, 4> bends;

    /** For a double, Lanes or a Taylor series. */
    template <typename Number>
    Displacement<Number>
    at(const Number &x, const Number &y) const;

    /** Of the image of a segment in the unit cell. */
    Bend
    along(const Point &start, const Point &end) const;

    /** Bounds the derivative in the direction of any difference of two unit corners. */
    double
    steepness() const;

    /** Bounds the degree of J's entries: in each unit coordinate, or in all on a triangle. */
    unsigned int
    degree() const;

    /** The largest of the bends'. */
    double
    blur() const;

  private:
    struct AffineFactor
    {
      double constant;
      double of_x;
      double of_y;

      template <typename Number>
      Number
      operator()(const Number &x, const Number &y) const
      {
        return constant + (of_x * x + of_y * y);
      }
    };

    /** b is the product of the three, and tau is the second less the first. */
    const std::array<AffineFactor, 3> &
    factors(unsigned int edge) const;
  };

  template <typename Number>
  Displacement<Number>
  Blending::at(const Number &x, const Number &y) const
  {
    Displacement<Number> sum;
    for (unsigned int e = 0; e < n_corners; ++e)
    {
      if (bends[e].is_straight())
        continue;
      const auto &[first, second, third] = factors(e);
      const Number l_a = first(x, y);
      const Number l_b = second(x, y);
      const Number nearness = third(x, y);
      const Number b = l_a * l_b * nearness;
      const auto [phi, phi_slope] = bends[e].phi(l_b - l_a);
      sum.value = {{sum.value[0] + b * phi[0], sum.value[1] + b * phi[1]}};
#pragma GCC unroll 2
      for (unsigned int j = 0; j < 2; ++j)
      {
        const auto slope = [j](const AffineFactor &f) { return j == 0 ? f.of_x : f.of_y; };
        const Number b_slope =
          (slope(first) * l_b + slope(second) * l_a) * nearness + slope(third) * (l_a * l_b);
        const Number b_tau_slope = (slope(second) - slope(first)) * b;
        std::array<Number, 2> &column = sum.derivatives[j];
        column = {{column[0] + b_slope * phi[0] + b_tau_slope * phi_slope[0],
                   column[1] + b_slope * phi[1] + b_tau_slope * phi_slope[1]}};
      }
    }
    return sum;
  }
} // namespace midside
