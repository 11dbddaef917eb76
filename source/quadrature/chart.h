#pragma once

#include "formula/expansion.h"
#include "quadrature/subcell.h"

#include <optional>

namespace midside
{
  /** Local coordinates that run over [-1, 1], as functions of two complex variables. */
  using Coordinates = std::array<Taylor, 2>;

  /** The whole subcell, within the given radius in each direction. */
  inline Coordinates
  polydisc(const double first, const double second)
  {
    return {{{0, {{first, 0}}}, {0, {{0, second}}}}};
  }

  /** The bilinear function with these values at a subcell's corners. */
  Taylor
  interpolated(const std::array<double, 4> &values, const Coordinates &local);
  Taylor
  interpolated(const Subcell::Corners &corners, unsigned int component, const Coordinates &local);

  /** The points between these corners. @p radius is the larger of those of the coordinates. */
  Parametrisation
  parametrised(const Subcell::Corners &corners,
               const Coordinates &local,
               double radius,
               const Taylor &pinned = {});

  /** The same for a subcell, which may be curved. */
  Parametrisation
  parametrised(const Subcell &subcell,
               const Coordinates &local,
               double radius,
               const Taylor &pinned = {});

  /** det J of the subcell's cell. */
  Taylor
  jacobian_determinant(const Subcell &subcell, const Coordinates &local);

  /** Of the first result of a program that has no pinned step. */
  Expansion
  expand_on(const Subcell &subcell,
            const Program &function,
            double first_radius,
            double second_radius);

  constexpr int n_range_samples = 24;

  /**
   * Holds the values of an analytic function on [-1, 1], if a polynomial of a degree below
   * n_range_samples is within @p tail of it. Unlike a Taylor series, it sees terms cancel, as those
   * of r do along a circle.
   */
  Interval
  range_by_samples(const std::function<double(double)> &function, double tail);

  /**
   * The slab of a subcell between two level curves of a function u, as the images of squares (R. I.
   * Saye, SIAM J. Sci. Comput. 37, 2015).
   *
   * u rises along one local coordinate, s, so each curve is a graph over the other, t. The slab is
   * split into strips of t wherever a curve leaves through a side. Saye's rule needs no more; its
   * error bound needs the graphs in the complex plane, where a contraction encloses them.
   */
  class Chart
  {
  public:
    /** Its two ends in s are level curves or sides of the subcell. */
    struct Strip
    {
      Interval across;
      std::array<bool, 2> is_curved;
      /** The ends of its middle line. */
      Interval middle{};
    };

    /** A strip as a function of two complex variables: from end to end, and across. */
    struct Map
    {
      Coordinates local;
      Taylor level;
      /** The distance from end to end, in s. */
      Taylor width;
    };

    /**
     * Nothing unless u is shown to be analytic and monotone, on the subcell and on those two sides.
     */
    static std::optional<Chart>
    of(const Subcell &subcell, std::shared_ptr<const Program> function, const Interval &limits);

    std::vector<Strip> strips;
    /** Of u on the slab. */
    Interval values;
    double rounding = 0;
    /** The local coordinate that s is. */
    unsigned int direction = 0;

    /**
     * Whether the curves are so straight that their graphs are analytic well beyond the subcell.
     */
    bool
    is_roomy() const;

    /** The least rise of u with s. */
    double
    least_slope() const
    {
      return slope - slope_change(1, 1);
    }

    /** In the subcell's local coordinates, which run over (0, 1). */
    Point
    local(double s, double t) const;

    /** Of the strip's line at @p t. */
    Interval
    ends(const Strip &strip, double t) const;

    /** Nothing if the curves cannot be enclosed within these radii. */
    std::optional<Map>
    map(const Strip &strip, double along_radius, double across_radius) const;

  private:
    Chart(const Subcell &subcell, std::shared_ptr<const Program> function, const Interval &limits);

    bool
    expand_function();
    bool
    find_strips();
    /** Whether the side at @p s is a level curve, up to what is then added to `rounding`. */
    bool
    keeps_level(double s);

    double
    at(double s, double t) const;

    /**
     * Where |s|, |t| <= radius, the terms of u beyond the quadratic are below this times radius^3.
     */
    double
    cubic(double radius) const;

    /** Bounds how far the derivative of u by s is from its value at the centre. */
    double
    slope_change(double s_radius, double t_radius) const;

    /** u(s, t) less its value at the values of s and t. */
    Taylor
    change(const Taylor &s, const Taylor &t) const;

    /** s on a level curve, from its place @p s at the value of @p t. */
    std::optional<Taylor>
    graph(double s, const Taylor &t) const;

    Subcell subcell;
    std::shared_ptr<const Program> function;
    Interval limits;
    double orientation = 1;
    /** The quadratic part of u in s and t, and its derivative by s at the centre. */
    Taylor u;
    double slope = 0;
    /** Radii, each with the remainder of u there over its cube. */
    std::vector<std::pair<double, double>> remainders;
  };
} // namespace midside
