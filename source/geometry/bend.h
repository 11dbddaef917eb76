#pragma once

#include "base/interval.h"
#include "base/types.h"

#include <array>

namespace midside
{
  /**
   * How a curved edge differs from its chord. With t in (0, 1) and tau = 2 t - 1, the edge is
   *
   *   gamma(t) = chord(t) + t (1 - t) phi(tau),    phi(tau) = sum_k a_k tau^k.
   *
   * Polynomials follow a smooth curve to rounding, and are closed under restriction, so one type
   * serves arcs, splines, second-order cells and all their parts.
   */
  struct Bend
  {
    /** The a_k; none for a straight edge. */
    std::vector<Vector2> coefficients;
    /** How far rounding may have left it from the curve that it stands for. */
    double blur = 0;

    /** The shorter arc between two points that have one distance from the @p centre. */
    static Bend
    of_arc(const Point &start, const Point &end, const Point &centre);

    /** Of the curve sum_k c_k tau^k, whose first two terms do not matter. */
    static Bend
    of_powers(const std::vector<Vector2> &c);

    bool
    is_straight() const
    {
      return coefficients.empty();
    }

    /** gamma(t) - chord(t), and its derivative. */
    Vector2
    offset(double t) const;
    Vector2
    slope(double t) const;

    /** The components of phi and of its derivative by tau, for any type of number. */
    template <typename Number>
    std::array<std::array<Number, 2>, 2>
    phi(const Number &tau) const
    {
      std::array<Number, 2> value{};
      std::array<Number, 2> derivative{};
      for (auto a = coefficients.rbegin(); a != coefficients.rend(); ++a)
      {
        derivative = {{value[0] + derivative[0] * tau, value[1] + derivative[1] * tau}};
        value = {{(*a)[0] + value[0] * tau, (*a)[1] + value[1] * tau}};
      }
      return {{value, derivative}};
    }

    /** Holds the product of phi with a vector. */
    Interval
    range(const Vector2 &direction) const;

    /** The coefficients of gamma' as a polynomial in tau. */
    std::vector<Vector2>
    tangent(const Vector2 &chord) const;

    /** For the same edge, run the other way. */
    Bend
    reversed() const;

    /** Without the last terms, as far as these are below the rounding of the @p chord. */
    Bend
    trimmed(const Vector2 &chord) const;

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int /*version*/)
    {
      archive &coefficients &blur;
    }
  };
} // namespace midside
