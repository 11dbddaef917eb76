#pragma once

#include "quadrature/panel.h"
#include "quadrature/request.h"

namespace midside
{
  /**
   * The image of a square, on which one tensor-product Gauss rule is used, with that rule's error.
   *
   * The error is the sum of one for each direction. If g is analytic and below M in the ellipse
   * with the ratio rho, polynomials of degree k come within e = 2 M rho^-k / (rho - 1) of it
   * (Bernstein). A rule with positive weights that is exact for these times P then errs by 2 e |P|
   * times the measure at most. Between curves P is no polynomial, and counts as a part of g.
   */
  class Tile
  {
  public:
    using Orders = std::array<unsigned int, 2>;

    /**
     * The whole subcell, or one @p strip of its chart. Looks no further once @p enough is within
     * reach of a few points.
     */
    Tile(const EnclosedPanel &panel,
         const Chart::Strip *strip,
         const RuleRequest &request,
         const PerIntegrand &enough);

    /** An upper bound. */
    double measure = 0;
    /** Of each integrand. */
    PerIntegrand magnitude{};
    /** The error that the rounding of the values and the places adds. */
    PerIntegrand rounding{};

    /** Of the rule with the most points; infinite if an integrand could not be bounded. */
    PerIntegrand
    least_error(unsigned int direction) const;
    PerIntegrand
    least_error() const;

    /**
     * Appends the rule with the fewest points that meets @p allowed, or does nearly as well as any.
     * Returns its error. The points have no values yet.
     */
    PerIntegrand
    append_points(const Subcell &subcell,
                  const Chart *chart,
                  const PerIntegrand &allowed,
                  QuadraturePoints &points) const;

  private:
    /** For one direction. All are multiplied with the measure. */
    struct Bound
    {
      double ratio = 0; ///< rho
      /** M, for polynomials of degree 2 and more, and for lower ones. */
      PerIntegrand beyond_quadratic{};
      PerIntegrand beyond_constant{};
      /** The error that no number of points lowers: of what is known only by its range. */
      PerIntegrand rough{};
    };

    void
    find_bounds(const EnclosedPanel &panel, const PerIntegrand &enough);

    /** Neither the integral nor a rule can exceed half of this. */
    PerIntegrand
    whole_charge() const;

    /** Also lowers the magnitudes and the roundings to what these radii show. */
    Bound
    bound_within(const EnclosedPanel &panel, double first_radius, double second_radius);
    Bound
    best_bound(const EnclosedPanel &panel, unsigned int direction, const PerIntegrand &enough);

    PerIntegrand
    error_of(const Bound &bound, unsigned int direction, unsigned int n_points, double share) const;

    /** As it is held against the aim. */
    PerIntegrand
    error_of(const Bound &bound, const unsigned int direction, const unsigned int n_points) const
    {
      return error_of(bound, direction, n_points, discount);
    }

    unsigned int
    fewest_points(unsigned int direction) const;
    unsigned int
    most_points(unsigned int direction) const;

    std::optional<Chart::Strip> strip;
    /** Whether the strip ends at a level curve. */
    bool has_curved_end = false;
    unsigned int n_directions;
    unsigned int degree;
    double discount;
    /** Of the polynomial factor in each direction. */
    Orders local_degrees{};
    std::array<Bound, 2> bounds;
  };
} // namespace midside
