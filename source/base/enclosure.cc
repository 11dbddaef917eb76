// Formula::enclose(): the steps of a formula in interval arithmetic.

#include "base/formula.h"

#include <boost/container/small_vector.hpp>

#include <algorithm>

namespace midside
{
  namespace
  {
    using CornerValues = std::array<double, 4>;

    /** What is known of one step on the region. */
    struct Range : Interval
    {
      bool rough = false;
      Switches undecided = 0;
      /** Linear steps keep their corner values, so that "x < y" is decided beside a diagonal edge.
       */
      bool linear = false;
      CornerValues corners{};
    };

    using Ranges = boost::container::small_vector<Range, 64>;

    Range
    spanning(const double a, const double b)
    {
      if (std::isunordered(a, b))
        return {{-infinity, infinity}, true};
      return {{std::min(a, b), std::max(a, b)}};
    }

    Range
    anything()
    {
      return spanning(std::nan(""), 0);
    }

    Range
    linear(const CornerValues &corners)
    {
      const auto [low, high] = std::minmax_element(corners.begin(), corners.end());
      Range range = spanning(*low, *high);
      range.linear = true;
      range.corners = corners;
      return range;
    }

    Range
    constant(const double value)
    {
      return linear({{value, value, value, value}});
    }

    Range
    flagged(Range range, const bool rough, const Switches undecided = 0)
    {
      range.rough = range.rough || rough;
      range.undecided |= undecided;
      return range;
    }

    Range
    inheriting(const Range &range, const Range &from)
    {
      return flagged(range, from.rough, from.undecided);
    }

    double
    distance_to_zero(const Interval &a)
    {
      return std::max({a.low, -a.high, 0.});
    }

    /** +1 or -1 if the sign is fixed, but for zeros at the end of the range; else 0. */
    int
    sign_of(const Interval &a)
    {
      if (a.high <= 0)
        return -1;
      return a.low >= 0 ? 1 : 0;
    }

    Range
    product(const Range &a, const Range &b)
    {
      const auto times = [](const double p, const double q) {
        return p == 0 || q == 0 ? 0 : p * q;
      };
      if (a.linear && b.linear && (a.width() == 0 || b.width() == 0))
        return linear({{times(a.corners[0], b.corners[0]), times(a.corners[1], b.corners[1]),
                        times(a.corners[2], b.corners[2]), times(a.corners[3], b.corners[3])}});
      const auto [low, high] = std::minmax(
        {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
      return spanning(low, high);
    }

    Range
    sum(const Range &a, const Range &b, const double sign = 1)
    {
      if (a.linear && b.linear)
        return linear({{a.corners[0] + sign * b.corners[0], a.corners[1] + sign * b.corners[1],
                        a.corners[2] + sign * b.corners[2], a.corners[3] + sign * b.corners[3]}});
      return sign > 0 ? spanning(a.low + b.low, a.high + b.high)
                      : spanning(a.low - b.high, a.high - b.low);
    }

    Range
    raised(const Range &a, const double exponent)
    {
      const bool is_polynomial = exponent > 0 && exponent == std::floor(exponent);
      // The signs of the zeros make 1 / [-1, 0] end at minus infinity.
      Range range = spanning(std::pow(a.low == 0 ? 0. : a.low, exponent),
                             std::pow(a.high == 0 ? -0. : a.high, exponent));
      if (a.low < 0 && a.high > 0)
        range = is_polynomial ? spanning(std::min(range.low, 0.), range.high) : anything();
      const double room =
        is_polynomial ? 12 * a.magnitude() / exponent
                      : gentle_reach * distance_to_zero(a) / std::max(1., std::abs(exponent) / 4);
      return flagged(range, a.width() > room);
    }

    Range
    image(const Function &function, const Range &a)
    {
      Range range = spanning(function.value(a.low), function.value(a.high));
      const auto reaches = [&](const double phase) {
        return std::floor((a.high - phase) / (2 * pi)) >= std::ceil((a.low - phase) / (2 * pi));
      };
      if (!function.is_wave && a.low < function.peak && function.peak < a.high)
        range.high = 1;
      if (function.is_wave)
        range = spanning(reaches(function.peak + pi) ? -1 : range.low,
                         reaches(function.peak) ? 1 : range.high);
      return flagged(range, !function.is_gentle(a.low, a.high));
    }

    /** The angles of a convex region, cut where they would pass from @p start + 2 pi to @p start.
     */
    Range
    angle(const Range &x, const Range &y, const double start, const Switches bit)
    {
      const bool use_corners = x.linear && y.linear;
      Interval seen{infinity, -infinity};
      for (unsigned int v = 0; v < 4; ++v)
      {
        const Point p = use_corners ? Point(x.corners[v], y.corners[v])
                                    : Point(v % 2 == 0 ? x.low : x.high, v < 2 ? y.low : y.high);
        if (p[0] == 0 && p[1] == 0)
          continue;
        const double value = start == 0 ? polar_angle(p) : std::atan2(p[1], p[0]);
        seen = {std::min(seen.low, value), std::max(seen.high, value)};
      }
      const bool rough =
        std::hypot(x.width(), y.width()) > 3 * std::hypot(distance_to_zero(x), distance_to_zero(y));
      if (seen.width() > pi * (1 + 1e-12) || seen.low > seen.high)
        return flagged(spanning(start, start + 2 * pi), rough, bit);
      return flagged(spanning(seen.low, seen.high), rough);
    }

    Range
    radius(const Range &x, const Range &y)
    {
      double farthest = 0;
      for (unsigned int v = 0; v < 4; ++v)
        farthest = std::max(farthest, Point(x.corners[v], y.corners[v]).norm());
      const double nearest = Point(distance_to_zero(x), distance_to_zero(y)).norm();
      return flagged(spanning(nearest, farthest), x.width() + y.width() > 4 * nearest);
    }

    Range
    floored(const Range &a, const Switches bit)
    {
      const Range range = spanning(std::floor(a.low), std::floor(a.high));
      return range.width() == 0 ? constant(range.low) : flagged(range, range.width() > 1, bit);
    }

    Range
    looked_up(const ValueTable &table, const Range &column, const Range &row)
    {
      if (!std::isfinite(column.width() + row.width()))
        return anything();
      Interval seen{infinity, -infinity};
      for (int j = 0; j <= row.width(); ++j)
        for (int i = 0; i <= column.width(); ++i)
        {
          const double value = table.at(column.low + i, row.low + j);
          seen = {std::min(seen.low, value), std::max(seen.high, value)};
        }
      return spanning(seen.low, seen.high);
    }

    /** For steps whose result depends on all of their arguments. */
    Range
    combined(const Formula::Step &step, const Range &a, const Range &b)
    {
      switch (step.operation)
      {
        case Operation::add:
          return sum(a, b);
        case Operation::subtract:
          return sum(a, b, -1);
        case Operation::multiply:
        case Operation::chain:
          return product(a, b);
        case Operation::divide:
        {
          const Range reciprocal = b.width() == 0 ? constant(1 / b.low) : raised(b, -1);
          return inheriting(product(a, reciprocal), reciprocal);
        }
        case Operation::power:
          return raised(a, step.node->number);
        case Operation::function:
          return image(*step.node->function, a);
        case Operation::atan2:
          return angle(b, a, -pi, step.bit);
        case Operation::floor:
          return floored(a, step.bit);
        case Operation::lookup:
          return looked_up(*step.node->table, a, b);
        case Operation::abs:
          return sign_of(a) != 0 ? product(constant(sign_of(a)), a)
                                 : flagged(spanning(0, a.magnitude()), false, step.bit);
        case Operation::minimum:
          return flagged(spanning(std::min(a.low, b.low), std::min(a.high, b.high)), false,
                         sign_of(sum(a, b, -1)) == 0 ? step.bit : 0);
        default: // equality
          if (a.width() + b.width() == 0)
            return constant(compute(*step.node, a.low, b.low, 0));
          return distance_to_zero(sum(a, b, -1)) > 1e-12 * (a.magnitude() + b.magnitude())
                   ? constant(0)
                   : spanning(0, 1);
      }
    }

    /** A decision that is settled on the region hides the roughness of what it was made from. */
    Range
    of_step(const Formula::Step &step, const Range &a, const Range &b, const Range &c)
    {
      if (step.operation == Operation::positive)
      {
        // A step that is zero on a part of the region, as max(x, 0) is, does not count as positive.
        const int sign = a.low == 0 && a.high > 0 && !a.linear ? 0 : sign_of(a);
        return sign != 0 ? constant(sign > 0 ? 1 : 0)
                         : flagged(spanning(0, 1), a.rough, a.undecided | step.bit);
      }
      if (step.operation == Operation::select)
      {
        if (distance_to_zero(a) > 0 || a.magnitude() == 0)
          return a.magnitude() == 0 ? c : b;
        const Range either = spanning(std::min(b.low, c.low), std::max(b.high, c.high));
        return inheriting(inheriting(inheriting(either, a), b), c);
      }
      Range range = combined(step, a, b);
      if (range.width() == 0 && step.operation != Operation::atan2)
        return constant(range.low);
      return inheriting(inheriting(range, a), b);
    }

    /** With @p decisions, a switch that is decided there counts as decided. */
    Ranges
    ranges_on(const Formula::Hull &hull,
              const Vector2 &normal,
              const std::vector<Formula::Step> &steps,
              const Ranges *decisions = nullptr)
    {
      const Range x = linear({{hull[0][0], hull[1][0], hull[2][0], hull[3][0]}});
      const Range y = linear({{hull[0][1], hull[1][1], hull[2][1], hull[3][1]}});
      Ranges ranges;
      for (const Formula::Step &step : steps)
      {
        switch (step.operation)
        {
          case Operation::constant:
            ranges.push_back(constant(step.node->number));
            break;
          case Operation::x:
            ranges.push_back(x);
            break;
          case Operation::y:
            ranges.push_back(y);
            break;
          case Operation::nx:
            ranges.push_back(constant(normal[0]));
            break;
          case Operation::ny:
            ranges.push_back(constant(normal[1]));
            break;
          case Operation::r:
            ranges.push_back(radius(x, y));
            break;
          case Operation::phi:
            ranges.push_back(angle(x, y, 0, step.bit));
            break;
          default:
            ranges.push_back(of_step(step, ranges[step.arguments[0]], ranges[step.arguments[1]],
                                     ranges[step.arguments[2]]));
        }
        if (decisions == nullptr || (ranges.back().undecided & step.bit) == 0)
          continue;
        if (const Range &in_core = (*decisions)[ranges.size() - 1];
            (in_core.undecided & step.bit) == 0)
        {
          ranges.back().undecided &= ~step.bit;
          if (step.can_jump())
            ranges.back() = in_core;
        }
      }
      return ranges;
    }
  } // namespace

  Enclosure
  Formula::enclose(const Hull &region, const Hull &core, const Vector2 &normal) const
  {
    Ranges ranges = ranges_on(region, normal, program->steps);
    if (std::any_of(program->results.begin(), program->results.end(),
                    [&](const unsigned int step) { return ranges[step].undecided != 0; }))
    {
      const Ranges in_core = ranges_on(core, normal, program->steps);
      ranges = ranges_on(region, normal, program->steps, &in_core);
    }

    Enclosure enclosure;
    for (unsigned int c = 0; c < n_components(); ++c)
    {
      const Range &range = ranges[program->results[c]];
      enclosure.range[c] = {range.low, range.high};
      enclosure.rough = enclosure.rough || range.rough;
      enclosure.undecided |= range.undecided;
    }
    return enclosure;
  }
} // namespace midside
