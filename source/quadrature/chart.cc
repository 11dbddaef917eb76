#include "quadrature/chart.h"

#include "quadrature/curved_subcell.h"
#include "quadrature/root.h"

namespace midside
{
  Taylor
  interpolated(const std::array<double, 4> &v, const Coordinates &local)
  {
    const double lower = v[1] - v[0];
    const double upper = v[3] - v[2];
    const Taylor plane =
      ((v[0] + v[1]) + (v[2] + v[3])) / 4 +
      ((lower + upper) / 4 * local[0] + ((v[2] - v[0]) + (v[3] - v[1])) / 4 * local[1]);
    return upper == lower ? plane : plane + (upper - lower) / 4 * (local[0] * local[1]);
  }

  Taylor
  interpolated(const Subcell::Corners &corners,
               const unsigned int component,
               const Coordinates &local)
  {
    return interpolated({{corners[0][component], corners[1][component], corners[2][component],
                          corners[3][component]}},
                        local);
  }

  Parametrisation
  parametrised(const Subcell::Corners &corners,
               const Coordinates &local,
               const double radius,
               const Taylor &pinned)
  {
    return {interpolated(corners, 0, local), interpolated(corners, 1, local), pinned, radius};
  }

  Parametrisation
  parametrised(const Subcell &subcell,
               const Coordinates &local,
               const double radius,
               const Taylor &pinned)
  {
    Parametrisation points = parametrised(subcell.corners, local, radius, pinned);
    if (subcell.is_curved())
      add_curves(subcell, local, points);
    return points;
  }

  Taylor
  jacobian_determinant(const Subcell &subcell, const Coordinates &local)
  {
    if (subcell.is_curved())
      return curved_stretch(subcell, local);
    std::array<double, 4> at_corners{};
    for (unsigned int v = 0; v < 4; ++v)
      at_corners[v] = determinant(subcell.cell->jacobian(subcell.units[v]));
    return interpolated(at_corners, local);
  }

  Expansion
  expand_on(const Subcell &subcell,
            const Program &function,
            const double first_radius,
            const double second_radius)
  {
    return expand(function, enclose(function, subcell.closure()),
                  parametrised(subcell, polydisc(first_radius, second_radius),
                               std::max(first_radius, second_radius)))[function.results[0]];
  }

  Interval
  range_by_samples(const std::function<double(double)> &function, const double tail)
  {
    constexpr double lebesgue_constant = 3.1; // of interpolation at so many Chebyshev points
    Interval seen = Interval::empty();
    for (int i = 0; i < n_range_samples; ++i)
      seen.include(function(std::cos(pi * (i + 0.5) / n_range_samples)));
    const double radius = lebesgue_constant * seen.width() / 2 + (1 + lebesgue_constant) * tail;
    return {seen.middle() - radius, seen.middle() + radius};
  }

  Chart::Chart(const Subcell &subcell,
               std::shared_ptr<const Program> function,
               const Interval &limits)
    : subcell(subcell)
    , function(std::move(function))
    , limits(limits)
  {}

  std::optional<Chart>
  Chart::of(const Subcell &subcell, std::shared_ptr<const Program> function, const Interval &limits)
  {
    Chart chart(subcell, std::move(function), limits);
    if (!chart.expand_function() || !(chart.least_slope() > chart.slope / 4) ||
        !chart.find_strips())
      return std::nullopt;
    return chart;
  }

  bool
  Chart::expand_function()
  {
    for (const double radius : {2.5, 8., 30., 200.})
    {
      const Expansion e = expand_on(subcell, *function, radius, radius);
      if (!std::isfinite(e.remainder) || e.rough > 0)
        break;
      if (remainders.empty())
      {
        direction = std::abs(e.linear[1]) > std::abs(e.linear[0]) ? 1 : 0;
        orientation = e.linear[direction] < 0 ? -1 : 1;
        slope = std::abs(e.linear[direction]) / radius;
        const double area = square(radius);
        u = {e.value,
             {{slope, e.linear[1 - direction] / radius}},
             {{e.quadratic[direction == 0 ? 0 : 2] / area, orientation * e.quadratic[1] / area,
               e.quadratic[direction == 0 ? 2 : 0] / area}}};
        rounding = e.rounding;
      }
      remainders.emplace_back(e.remainder == 0 ? infinity : radius,
                              e.remainder / std::pow(radius, 3));
      if (e.remainder == 0)
        break;
    }
    return !remainders.empty();
  }

  double
  Chart::cubic(const double radius) const
  {
    // Within half the radius, the terms of degree 3 also bound the first two derivatives.
    for (const auto &[reach, factor] : remainders)
      if (2 * radius <= reach)
        return factor;
    return infinity;
  }

  double
  Chart::slope_change(const double s_radius, const double t_radius) const
  {
    const double radius = std::max(s_radius, t_radius);
    return 2 * std::abs(u.quadratic[0]) * s_radius + std::abs(u.quadratic[1]) * t_radius +
           3 * cubic(radius) * square(radius);
  }

  bool
  Chart::is_roomy() const
  {
    return slope_change(2.5, 1.5) <= slope / 2;
  }

  Point
  Chart::local(const double s, const double t) const
  {
    const double along = (1 + orientation * s) / 2;
    const double across = (1 + t) / 2;
    return direction == 0 ? Point(along, across) : Point(across, along);
  }

  double
  Chart::at(const double s, const double t) const
  {
    return (*function)(subcell.evaluation_point(local(s, t)));
  }

  bool
  Chart::find_strips()
  {
    std::vector<double> breaks = {-1, 1};
    Interval reached = Interval::empty();
    for (const double s : {-1., 1.})
    {
      const double first = at(s, -1);
      const double last = at(s, 1);
      const double bend = std::abs(u.quadratic[2]) + 1.5 * cubic(1);
      const bool is_monotone = std::abs(u.linear[1] + s * u.quadratic[1]) >= 2 * bend ||
                               (subcell.is_curved() && keeps_level(s));
      const double bulge = is_monotone ? 0 : std::abs(u.quadratic[2]) + 2 * cubic(1);
      const Interval on_side{std::min(first, last) - bulge, std::max(first, last) + bulge};
      reached = hull(reached, on_side);
      for (const double limit : {limits.low, limits.high})
        if (on_side.low < limit && limit < on_side.high)
        {
          if (!is_monotone)
            return false;
          breaks.push_back(
            zero_of([&](const double t) { return at(s, t) - limit; }, -1, 1, epsilon));
        }
    }
    values = intersection(reached, limits);
    std::sort(breaks.begin(), breaks.end());
    for (std::size_t i = 1; i < breaks.size(); ++i)
    {
      const Interval across{breaks[i - 1], breaks[i]};
      const Interval on_line{at(-1, across.middle()), at(1, across.middle())};
      if (across.width() > 0 && intersection(on_line, limits).width() > 0)
        strips.push_back({across, {{(limits.low > on_line.low), (limits.high < on_line.high)}}});
    }
    for (Strip &strip : strips)
      strip.middle = ends(strip, strip.across.middle());
    return true;
  }

  // As for r < 1 beside an arc of the unit circle.
  bool
  Chart::keeps_level(const double s)
  {
    double tail = infinity;
    for (const auto &[radius, factor] : remainders)
      tail = std::min(tail, factor * std::pow(radius, 3 - n_range_samples));
    const double change =
      range_by_samples([&](const double t) { return at(s, t); }, tail).width() / 2;
    const double of_place =
      rounding + 4 * slope * subcell.cell->blending().blur() / subcell.thickness();
    constexpr double n_roundings = 16;
    if (!(change <= n_roundings * of_place))
      return false;
    rounding = of_place + change;
    return true;
  }

  Interval
  Chart::ends(const Strip &strip, const double t) const
  {
    const auto reaching = [&](const double level) {
      return zero_of([&](const double s) { return at(s, t) - level; }, -1, 1, 2 * epsilon);
    };
    return {strip.is_curved[0] ? reaching(limits.low) : -1,
            strip.is_curved[1] ? reaching(limits.high) : 1};
  }

  Taylor
  Chart::change(const Taylor &s, const Taylor &t) const
  {
    const auto [ss, st, tt] = u.quadratic;
    Taylor result = slope * s + u.linear[1] * t + s * (ss * s + st * t) + tt * (t * t);
    result.value = 0;
    const double radius = std::max({s.norm(), t.norm(), 1.});
    result.remainder += 3 * cubic(radius) * square(radius) * std::max(s.variation(), t.variation());
    return result;
  }

  std::optional<Taylor>
  Chart::graph(const double s, const Taylor &t) const
  {
    // The tangent misses the level by a residual. s -> s - (u(s, t) - level) / slope contracts, and
    // so has its fixed point within the residual over the least slope.
    const auto [ss, st, tt] = u.quadratic;
    const double tangent =
      -(u.linear[1] + st * s + 2 * tt * t.value) / (slope + 2 * ss * s + st * t.value);
    Taylor curve = tangent * t;
    curve.value = s;
    const double residual = change(curve, t).norm();
    const auto distance = [&](const double trial) {
      const double least = slope - slope_change(std::max(curve.norm() + trial, 1.), t.norm());
      return least > 0 ? residual / least : infinity;
    };
    constexpr double margin = 1.6; // the least slope falls as the disc grows, so try a larger one
    const double trial = margin * distance(0);
    if (!std::isfinite(trial) || !(distance(trial) <= trial))
      return std::nullopt;
    curve.remainder = distance(trial);
    return curve;
  }

  std::optional<Chart::Map>
  Chart::map(const Strip &strip, const double along_radius, const double across_radius) const
  {
    const Taylor t{strip.across.middle(), {{0, across_radius * strip.across.width() / 2}}};
    const Taylor share{0.5, {{along_radius / 2, 0}}};
    std::array<Taylor, 2> s;
    std::array<Taylor, 2> level;
    for (const unsigned int end : {0, 1})
    {
      const double place = end == 0 ? strip.middle.low : strip.middle.high;
      const std::optional<Taylor> curve = strip.is_curved[end] ? graph(place, t) : Taylor{place};
      if (!curve)
        return std::nullopt;
      s[end] = *curve;
      level[end] = strip.is_curved[end] ? Taylor{end == 0 ? limits.low : limits.high}
                                        : at(place, t.value) + change(s[end], t);
    }

    // By the mean value theorem, which keeps the width of a thin slab apart from its place.
    const double reach = std::max({s[0].norm(), s[1].norm(), 1.});
    Taylor width{2};
    if (strip.is_curved[0] || strip.is_curved[1])
    {
      const double least = slope - slope_change(reach, t.norm());
      if (!(least > 0))
        return std::nullopt;
      width = (level[1] - level[0]) * Taylor{1 / slope, {}, {}, 1 / least - 1 / slope};
    }
    const Taylor along = s[0] + share * width;

    // u differs from the line between its end values by a second divided difference.
    const double radius = std::max({reach, along.norm(), t.norm()});
    Taylor on_line = level[0] + share * (level[1] - level[0]);
    on_line.remainder += (1 + square(along_radius)) / 4 * square(width.norm()) *
                         (std::abs(u.quadratic[0]) + 3 * cubic(radius) * radius);
    Map map{{{orientation * along, t}}, on_line, width};
    if (direction == 1)
      std::swap(map.local[0], map.local[1]);
    return map;
  }
} // namespace midside
