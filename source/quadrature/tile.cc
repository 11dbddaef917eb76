#include "quadrature/tile.h"

#include "geometry/gauss.h"
#include "quadrature/curved_subcell.h"

namespace midside
{
  namespace
  {
    /**
     * Of the radii within which the integrands are tried. Larger ones damp faster, until M grows.
     */
    constexpr double first_radius = 3;
    constexpr std::array<double, 3> larger_radii = {{10, 60, 1e4}};
    constexpr std::array<double, 2> smaller_radii = {{1.35, 1.9}};
    /** On a fine mesh, one of these serves both directions at once. */
    constexpr std::array<double, 2> radii_for_both = {{24, 5}};

    /**
     * By how much a polynomial on the cell can exceed its largest value there, at complex unit
     * coordinates (Bernstein and Walsh; Baran for triangles).
     */
    double
    polynomial_growth(const Subcell &subcell, const Coordinates &local, const unsigned int degree)
    {
      const Taylor a = interpolated(subcell.units, 0, local);
      const Taylor b = interpolated(subcell.units, 1, local);
      if (subcell.cell->is_triangle())
        return std::pow(
          convergence_ratio(std::max(a.norm() + b.norm() + (-1 + (a + b)).norm(), 1.)), degree);
      const auto in_one = [](const Taylor &unit) {
        const Taylor z = -1 + 2 * unit;
        return convergence_ratio(
          std::min(std::hypot(1, z.norm()), std::max(std::abs(z.value), 1.) + z.variation()));
      };
      return std::pow(in_one(a) * in_one(b), degree);
    }

    PerIntegrand
    lesser(PerIntegrand a, const PerIntegrand &b)
    {
      std::transform(a.begin(), a.end(), b.begin(), a.begin(),
                     [](const double p, const double q) { return std::min(p, q); });
      return a;
    }

    /** Their bilinear function is the density, or on a curved subcell at least that. */
    std::array<double, 4>
    corner_densities(const Subcell &subcell)
    {
      const double stretch = subcell.is_curved() ? largest_stretch(subcell) : 0;
      std::array<double, 4> densities{};
      for (unsigned int v = 0; v < 4; ++v)
      {
        const Point corner = CellGeometry::unit_corner(v);
        densities[v] =
          subcell.is_curved() ? stretch * subcell.unit_density(corner) : subcell.density(corner);
      }
      return densities;
    }

    /**
     * What P brings beside its polynomial on a distorted cell, where it may be one over det J^2.
     */
    struct RationalFactor
    {
      RationalFactor(const Subcell &subcell, const Coordinates &local)
      {
        const double at_centre = jacobian_determinant(subcell, {}).value;
        inverse = at_centre * reciprocal(jacobian_determinant(subcell, local));
        polynomial_size = square(subcell.cell->determinants().high / at_centre);
      }

      /** 1 / det J, in units of its value at the subcell's centre. */
      Taylor inverse;
      /** The polynomial's size over that of P, in these units. */
      double polynomial_size;
    };
  } // namespace

  Tile::Tile(const EnclosedPanel &panel,
             const Chart::Strip *strip,
             const RuleRequest &request,
             const PerIntegrand &enough)
    : measure(panel.subcell.is_curved()
                ? largest_stretch(panel.subcell) * panel.subcell.unit_density({0.5, 0.5})
                : panel.subcell.measure())
    , n_directions(panel.subcell.is_edge() ? 1 : 2)
    , degree(request.degree)
    , discount(request.discount)
  {
    const Subcell &subcell = panel.subcell;
    double blurred = subcell.blurred_measure();
    if (strip != nullptr)
    {
      this->strip = *strip;
      has_curved_end = strip->is_curved[0] || strip->is_curved[1];
      const std::array<double, 4> densities = corner_densities(subcell);
      const double per_width =
        *std::max_element(densities.begin(), densities.end()) * strip->across.width() / 4;
      const double slope = panel.chart->least_slope();
      measure =
        per_width * (has_curved_end ? std::min(2., panel.chart->values.width() / slope) : 2);
      blurred += has_curved_end ? 2 * per_width * panel.chart->rounding / slope : 0;
    }
    // The shells of a singularity may be thinner than the blur, and yet hold no more than
    // themselves.
    blurred = std::min(blurred, measure);
    for (unsigned int d = 0; d < n_directions && !has_curved_end; ++d)
      local_degrees[d] =
        subcell.local_degree(degree, strip != nullptr && panel.chart->direction == 1 ? 1 - d : d);

    for (unsigned int i = 0; i < index_of_one; ++i)
      magnitude[i] = panel.ranges[panel.program->results[i]].magnitude();
    magnitude[index_of_one] = 1;
    rounding.fill(infinity);

    find_bounds(panel, enough);
    for (unsigned int i = 0; i < n_integrands; ++i)
      rounding[i] = (std::isfinite(rounding[i]) ? 2 * rounding[i] * measure : 0) +
                    (std::isfinite(magnitude[i]) ? magnitude[i] * blurred : 0);
  }

  void
  Tile::find_bounds(const EnclosedPanel &panel, const PerIntegrand &enough)
  {
    if (largest_ratio(whole_charge(), enough) <= 1)
    {
      bounds[0] = bounds[1] = {infinity, {}, {}, whole_charge()};
      return;
    }
    if (!has_curved_end &&
        panel.program->has_switches()) // it is cut before long, and not worth more
    {
      bounds[0] = bounds[1] = bound_within(panel, first_radius, first_radius);
      return;
    }
    const auto suffices = [&](const Bound &bound, const unsigned int d) {
      return d >= n_directions ||
             largest_ratio(error_of(bound, d, fewest_points(d) + 3), enough) <= 0.5;
    };
    for (std::size_t i = 0; i < radii_for_both.size() && panel.subcell.is_whole && !strip; ++i)
      if (const Bound bound = bound_within(panel, radii_for_both[i], radii_for_both[i]);
          suffices(bound, 0) && suffices(bound, 1))
      {
        bounds[0] = bounds[1] = bound;
        return;
      }
    for (unsigned int d = 0; d < n_directions; ++d)
      bounds[d] = best_bound(panel, d, enough);
  }

  PerIntegrand
  Tile::whole_charge() const
  {
    PerIntegrand charge = magnitude;
    for (double &entry : charge)
      entry *= 2 * measure;
    return charge;
  }

  Tile::Bound
  Tile::bound_within(const EnclosedPanel &panel,
                     const double first_radius,
                     const double second_radius)
  {
    const Subcell &subcell = panel.subcell;
    const double radius = std::max(first_radius, second_radius);
    Bound bound{convergence_ratio(radius)};
    std::optional<Chart::Map> map = Chart::Map{polydisc(first_radius, second_radius), {}, {}};
    if (strip)
      map = panel.chart->map(*strip, first_radius, second_radius);
    if (!map)
    {
      bound.rough.fill(infinity);
      return bound;
    }
    const Coordinates &local = map->local;
    const Expansions expansions =
      expand(*panel.program, panel.ranges, parametrised(subcell, local, radius, map->level));

    std::optional<RationalFactor> rational;
    if (subcell.is_distorted())
      rational.emplace(subcell, local);
    std::optional<CurvedFactor> of_curves;
    if (subcell.is_curved())
      of_curves.emplace(subcell, local);
    double scale = measure;
    if (has_curved_end)
      scale = polynomial_growth(subcell, local, degree) * map->width.norm() *
              strip->across.width() / 4 * interpolated(corner_densities(subcell), local).norm();
    scale *= rational ? rational->polynomial_size : 1;
    scale *= of_curves ? of_curves->polynomial_size : 1;

    const Expansion one{{1}, 0, 0, {1, 1}};
    for (unsigned int i = 0; i < n_integrands; ++i)
    {
      const Expansion &g = i == index_of_one ? one : expansions[panel.program->results[i]];
      magnitude[i] = std::min(magnitude[i], g.bounds.magnitude());
      // The rounding of a rough step is a poor estimate, which division improves.
      const double rough = g.rough > 0 ? g.rough + g.rounding : 0;
      if (rough == 0 && std::isfinite(g.remainder))
        rounding[i] = std::min(rounding[i], g.rounding);
      if (g.norm() == 0 && g.rough == 0)
        continue;
      Taylor weighted = rational ? g * rational->inverse : Taylor(g);
      if (of_curves)
        weighted = of_curves->times(g);
      bound.beyond_quadratic[i] = scale * (has_curved_end ? weighted.norm() : weighted.remainder);
      bound.beyond_constant[i] = scale * (has_curved_end ? weighted.norm() : weighted.variation());
      bound.rough[i] = std::isfinite(bound.beyond_constant[i]) ? 2 * measure * rough : infinity;
    }
    return bound;
  }

  Tile::Bound
  Tile::best_bound(const EnclosedPanel &panel,
                   const unsigned int direction,
                   const PerIntegrand &enough)
  {
    const auto within = [&](const double radius) {
      return direction == 0 ? bound_within(panel, radius, 1) : bound_within(panel, 1, radius);
    };
    const auto error_ratio = [&](const Bound &bound, const unsigned int n_points) {
      PerIntegrand allowed = enough;
      for (unsigned int i = 0; i < n_integrands; ++i)
        allowed[i] += std::isfinite(magnitude[i]) ? epsilon * magnitude[i] * measure : 0;
      return largest_ratio(error_of(bound, direction, n_points), allowed);
    };
    const unsigned int few = has_curved_end ? 6 : fewest_points(direction) + 2;
    const unsigned int most = most_points(direction);

    Bound best = within(first_radius);
    if (error_ratio(best, most) > 1)
      for (const double radius : smaller_radii)
      {
        const Bound other = within(radius);
        if (error_ratio(other, most) < error_ratio(best, most))
          best = other;
        if (largest_ratio(other.rough, enough) > 1) // only division will mend that
          break;
      }
    if (best.ratio < convergence_ratio(first_radius))
      return best;
    for (const double radius : larger_radii)
    {
      if (error_ratio(best, few - 1) <= 1)
        break;
      const Bound other = within(radius);
      if (!(error_ratio(other, few) < error_ratio(best, few)) ||
          error_ratio(other, most) > std::max(1., error_ratio(best, most)))
        break;
      best = other;
    }
    return best;
  }

  unsigned int
  Tile::fewest_points(const unsigned int direction) const
  {
    return has_curved_end ? 2 : local_degrees[direction] / 2 + 1;
  }

  unsigned int
  Tile::most_points(const unsigned int direction) const
  {
    // Beyond these numbers, dividing the panel is cheaper than more points.
    return has_curved_end ? 14 + degree : fewest_points(direction) + (n_directions == 1 ? 14 : 11);
  }

  PerIntegrand
  Tile::error_of(const Bound &bound,
                 const unsigned int direction,
                 const unsigned int n_points,
                 const double share) const
  {
    // 4 M rho^-k / (rho - 1), where k is what the rule's degree of exactness has to spare beyond P.
    Assert(2 * n_points > local_degrees[direction], dealii::ExcInternalError());
    const unsigned int spare = 2 * n_points - 1 - local_degrees[direction];
    double factor = share * 4 / (bound.ratio - 1);
    double damping = 1 / bound.ratio;
    for (unsigned int k = spare; k > 0; k /= 2, damping *= damping)
      factor *= k % 2 == 1 ? damping : 1;
    PerIntegrand error = bound.rough;
    for (unsigned int i = 0; i < n_integrands; ++i)
      if (std::isfinite(error[i]))
        error[i] += factor * (spare < 2 ? bound.beyond_constant[i] : bound.beyond_quadratic[i]);
    return error;
  }

  PerIntegrand
  Tile::least_error(const unsigned int direction) const
  {
    return direction < n_directions ? error_of(bounds[direction], direction, most_points(direction))
                                    : PerIntegrand{};
  }

  PerIntegrand
  Tile::least_error() const
  {
    PerIntegrand error = least_error(0);
    add(error, least_error(1));
    return lesser(error, whole_charge());
  }

  PerIntegrand
  Tile::append_points(const Subcell &subcell,
                      const Chart *chart,
                      const PerIntegrand &allowed,
                      QuadraturePoints &points) const
  {
    constexpr double not_worth_points = 0.02;
    if (largest_ratio(whole_charge(), allowed) <= not_worth_points)
      return whole_charge();

    PerIntegrand error{};
    Orders orders = {{1, 1}};
    for (unsigned int d = 0; d < n_directions; ++d)
    {
      PerIntegrand goal = least_error(d);
      for (unsigned int i = 0; i < n_integrands; ++i)
        goal[i] = std::max(2 * goal[i], (allowed[i] + rounding[i]) / 2);
      // What is charged as rough is still worth a point more: other callers want the value.
      orders[d] = fewest_points(d) + (bounds[d].rough == PerIntegrand{} ? 0 : 1);
      while (orders[d] < most_points(d) &&
             largest_ratio(error_of(bounds[d], d, orders[d]), goal) > 1)
        ++orders[d];
      add(error, error_of(bounds[d], d, orders[d], 1));
    }

    if (!strip)
      subcell.append_points(gauss(orders[0]), gauss(orders[1]), points);
    else
      for (const GaussPoint &b : gauss(orders[1]))
      {
        const double t = strip->across.low + b.t * strip->across.width();
        const Interval ends = chart->ends(*strip, t);
        for (const GaussPoint &a : gauss(orders[0]))
          points.push_back(subcell.quadrature_point(chart->local(ends.low + a.t * ends.width(), t),
                                                    a.weight * b.weight * ends.width() *
                                                      strip->across.width() / 4));
      }
    return lesser(error, whole_charge());
  }
} // namespace midside
