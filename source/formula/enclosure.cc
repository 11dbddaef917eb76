#include "formula/enclosure.h"

#include <optional>

namespace midside
{
  namespace
  {
    Range
    spanning(const double a, const double b)
    {
      // An overflow keeps its sign, so that 1 / (1 + exp(1000)) is small.
      constexpr double largest = std::numeric_limits<double>::max();
      if (std::isunordered(a, b))
        return {{-infinity, infinity}};
      return {{std::min({a, b, largest}), std::max({a, b, -largest})}};
    }

    Range
    anything()
    {
      return spanning(-infinity, infinity);
    }

    Range
    linear(const std::array<double, 4> &corners)
    {
      if (!std::isfinite(corners[0] + corners[1] + corners[2] + corners[3]))
        return anything();
      const auto [low, high] = std::minmax({corners[0], corners[1], corners[2], corners[3]});
      return {{low, high}, true, corners};
    }

    Range
    constant(const double value)
    {
      return std::isfinite(value) ? Range{{value, value}, true, {{value, value, value, value}}}
                                  : anything();
    }

    template <typename Operator>
    Range
    by_corners(const Range &a, const Range &b, const Operator &op)
    {
      return linear({{op(a.corners[0], b.corners[0]), op(a.corners[1], b.corners[1]),
                      op(a.corners[2], b.corners[2]), op(a.corners[3], b.corners[3])}});
    }

    /** Of two linear functions with the same level lines, such as -x and x: a parabola. */
    std::optional<Range>
    parallel_product(const Range &a, const Range &b)
    {
      const auto [lowest, highest] = std::minmax_element(a.corners.begin(), a.corners.end());
      const double first = b.corners[lowest - a.corners.begin()];
      const double rise = b.corners[highest - a.corners.begin()] - first;
      for (unsigned int v = 0; v < 4; ++v)
        if (!(std::abs(first + (a.corners[v] - a.low) / a.width() * rise - b.corners[v]) <=
              few_roundings * b.magnitude()))
          return std::nullopt;
      const auto at = [&](const double t) { return (a.low + t * a.width()) * (first + t * rise); };
      const double apex =
        rise == 0 ? 0 : std::clamp(-(a.low / a.width() + first / rise) / 2, 0., 1.);
      const auto [low, high] =
        std::minmax({at(0), at(apex), a.high * b.corners[highest - a.corners.begin()]});
      return spanning(low, high);
    }

    Range
    product(const Range &a, const Range &b)
    {
      const auto times = [](const double p, const double q) {
        return p == 0 || q == 0 ? 0 : p * q;
      };
      if (a.is_linear && b.is_linear && (a.width() == 0 || b.width() == 0))
        return by_corners(a, b, times);
      if (a.is_linear && b.is_linear)
        if (const std::optional<Range> range = parallel_product(a, b))
          return *range;
      const auto [low, high] = std::minmax(
        {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
      return spanning(low, high);
    }

    Range
    difference(const Range &a, const Range &b)
    {
      return a.is_linear && b.is_linear ? by_corners(a, b, std::minus<>())
                                        : spanning(a.low - b.high, a.high - b.low);
    }

    Range
    raised(const Step &step, Interval a)
    {
      const double exponent = step.number;
      if (exponent != std::floor(exponent) && a.high >= 0)
        a.low = std::max(a.low, 0.);
      // The signs of the zeros make 1 / [-1, 0] end at minus infinity.
      const Range range = spanning(compute(step, a.low == 0 ? 0. : a.low, 0, 0),
                                   compute(step, a.high == 0 ? -0. : a.high, 0, 0));
      if (a.low >= 0 || a.high <= 0)
        return range;
      if (exponent > 0)
        return spanning(std::min(range.low, 0.), range.high);
      return std::fmod(exponent, 2) == 0 ? spanning(range.low, infinity) : anything();
    }

    Range
    image(const Function &function, const Interval &argument)
    {
      const Interval a = intersection(argument, function.domain);
      if (a.low > a.high)
        return anything();
      if (function.is_wave && !(a.width() < 2 * pi))
        return spanning(-1, 1);
      Range range = spanning(function.value(a.low), function.value(a.high));
      const auto reaches = [&](const double phase) {
        return std::floor((a.high - phase) / (2 * pi)) >= std::ceil((a.low - phase) / (2 * pi));
      };
      if (function.is_wave)
        return spanning(reaches(function.peak + pi) ? -1 : range.low,
                        reaches(function.peak) ? 1 : range.high);
      if (a.low < function.peak && function.peak < a.high)
        return {hull(range, {1, 1})};
      return range;
    }

    /** In a half plane, the extreme angles of a convex set are those of corners. */
    Range
    angles(const Instruction &angle, const Range &y, const Range &x)
    {
      const bool use_corners = x.is_linear && y.is_linear;
      const double side = std::round(std::sin(angle.number));
      Interval seen = Interval::empty();
      for (unsigned int v = 0; v < 4; ++v)
      {
        Point p = use_corners ? Point(x.corners[v], y.corners[v])
                              : Point(v % 2 == 0 ? x.low : x.high, v < 2 ? y.low : y.high);
        p[1] = p[1] * side < 0 ? 0 : p[1];
        if (const double value = compute(angle, p[1], p[0], 0); p[0] != 0 || p[1] != 0)
          seen.include(value);
      }
      return seen.low <= seen.high ? Range{seen}
                                   : spanning(angle.number - pi / 2, angle.number + pi / 2);
    }

    Range
    looked_up(const ValueTable &table, const Interval &column, const Interval &row)
    {
      const auto within = [](const Interval &indices, const std::size_t size) {
        const auto last = static_cast<double>(size - 1);
        return Interval{std::clamp(indices.low, 0., last), std::clamp(indices.high, 0., last)};
      };
      const Interval columns = within(column, table.n_columns);
      const Interval rows = within(row, table.values.size() / table.n_columns);
      Interval seen = Interval::empty();
      for (int j = 0; j <= rows.width(); ++j)
        for (int i = 0; i <= columns.width(); ++i)
        {
          const double value = table.at(columns.low + i, rows.low + j);
          seen.include(value);
        }
      return {seen};
    }

    /** A guess, from points inside the set: such a function may jump or blow up on the rim. */
    Range
    sampled_range(const Step &step, const Range &x, const Range &y)
    {
      const auto at = [](const Range &range, const double s, const double t) {
        const auto &[a, b, c, d] = range.corners;
        return a + s * (b - a) + t * (c - a) + s * t * ((d - c) - (b - a));
      };
      const bool use_corners = x.is_linear && y.is_linear;
      Interval seen = Interval::empty();
      for (const double s : {0.03, 0.41, 0.96})
        for (const double t : {0.05, 0.57, 0.98})
        {
          const double value = compute(step, use_corners ? at(x, s, t) : x.low + s * x.width(),
                                       use_corners ? at(y, s, t) : y.low + t * y.width(), 0);
          if (!std::isfinite(value))
            return anything();
          seen.include(value);
        }
      return {seen};
    }

    Range
    of_switch(const Step &step, const Ranges &ranges)
    {
      const Range &a = ranges[step.arguments[0]];
      const Range &b = ranges[step.arguments[1]];
      const Interval branches = possible_branches(step, ranges);
      const bool is_decided = branches.width() == 0;
      if (step.operation == Operation::abs)
      {
        if (!is_decided)
          return spanning(0, a.magnitude());
        return branches.low > 0 ? a : difference(constant(0), a);
      }
      if (step.operation == Operation::minimum)
      {
        if (!is_decided)
          return spanning(std::min(a.low, b.low), std::min(a.high, b.high));
        return branches.low > 0 ? b : a;
      }
      if (step.operation == Operation::atan2)
        return is_decided ? angles(smooth_angle(step, b, branches.low), a, b)
                          : spanning(step.number - pi, step.number + pi);
      return {branches};
    }

    Range
    of_step(const Step &step, const Ranges &ranges)
    {
      const Range &a = ranges[step.arguments[0]];
      const Range &b = ranges[step.arguments[1]];
      const Range &c = ranges[step.arguments[2]];
      switch (step.operation)
      {
        case Operation::add:
          return a.is_linear && b.is_linear ? by_corners(a, b, std::plus<>())
                                            : spanning(a.low + b.low, a.high + b.high);
        case Operation::subtract:
          return step.arguments[0] == step.arguments[1] ? constant(0) : difference(a, b);
        case Operation::multiply:
        case Operation::chain:
          return step.arguments[0] == step.arguments[1] ? raised({{Operation::power, 2}}, a)
                                                        : product(a, b);
        case Operation::divide: // by a constant
          return a.is_linear ? by_corners(a, b, std::divides<>())
                             : spanning(a.low / b.low, a.high / b.low);
        case Operation::power:
          return raised(step, a);
        case Operation::function:
          return image(*step.function, a);
        case Operation::angle:
          return angles(step, a, b);
        case Operation::lookup:
          return looked_up(*step.table, a, b);
        case Operation::sampled:
          return sampled_range(step, a, b);
        case Operation::select:
          if (a.width() == 0)
            return a.low == 0 ? c : b;
          return {hull(b, c)};
        default:
          return of_switch(step, ranges);
      }
    }

    /**
     * A step that varies too little to show is no constant: a later one may magnify the difference.
     */
    Range
    with_lost_digits(const Step &step, const Range &range, const Ranges &ranges)
    {
      if (range.width() > 0 && range.magnitude() >= underflow)
        return range;
      const Range &a = ranges[step.arguments[0]];
      const Range &b = ranges[step.arguments[1]];
      const bool is_product =
        step.operation == Operation::multiply || step.operation == Operation::chain;
      const bool has_swallowed =
        (step.operation == Operation::add || step.operation == Operation::subtract) &&
        std::min(a.width(), b.width()) == 0;
      if (!(is_product || has_swallowed || step.operation == Operation::function ||
            step.operation == Operation::power) ||
          a.width() + b.width() == 0 || (is_product && (a.magnitude() == 0 || b.magnitude() == 0)))
        return range;
      if (range.magnitude() < underflow)
        return {{-underflow, underflow}};
      const double digit = epsilon * range.magnitude();
      return {{range.low - digit, range.high + digit}};
    }
  } // namespace

  Instruction
  smooth_angle(const Step &step, const Range &x, const double branch)
  {
    if (step.number == 0 ? x.low > 0 : x.high < 0) // clear of the jump
      return {Operation::angle, step.number};
    return {Operation::angle, branch > 0 ? pi / 2 : 2 * step.number - pi / 2};
  }

  Interval
  possible_branches(const Step &step, const Ranges &ranges)
  {
    const Range &level = ranges[step.level()];
    Interval possible{step.branch_at(level.low), step.branch_at(level.high)};
    if (step.operation == Operation::floor)
      possible.high -=
        level.is_linear && level.low < level.high && possible.high == level.high ? 1 : 0;
    // A step that is zero on a part of the set, as max(x, 0) is, does not count as positive.
    else if (level.low == 0 && level.high > 0 &&
             (level.is_linear || step.operation != Operation::positive))
      possible.low = 1;
    if (const Range &x = ranges[step.arguments[1]];
        step.operation == Operation::atan2 && (step.number == 0 ? x.low > 0 : x.high < 0))
      possible = {1, 1};
    return {std::clamp(possible.low, step.branches.low, step.branches.high),
            std::clamp(possible.high, step.branches.low, step.branches.high)};
  }

  Ranges
  enclose(const Program &program, const ConvexSet &set)
  {
    const auto coordinate = [&](const unsigned int d) {
      const auto &corners = set.corners;
      return linear({{corners[0][d], corners[1][d], corners[2][d], corners[3][d]}});
    };
    Ranges ranges;
    ranges.reserve(program.steps.size());
    for (const Step &step : program.steps)
    {
      Range &range = ranges.emplace_back(); // in place, since a copy would wait for its stores
      if (step.operation == Operation::constant)
        range = std::isfinite(step.branches.width()) ? Range{step.branches} : constant(step.number);
      else if (step.operation == Operation::x || step.operation == Operation::y)
        range = coordinate(step.operation == Operation::x ? 0 : 1);
      else if (step.operation == Operation::nx || step.operation == Operation::ny)
      {
        const unsigned int d = step.operation == Operation::nx ? 0 : 1;
        range = {{set.normal[d] - set.normal_spread[d], set.normal[d] + set.normal_spread[d]}};
      }
      else if (step.operation == Operation::along)
        range = {set.along};
      else
        range = with_lost_digits(step, of_step(step, ranges), ranges);
      if (program.pinned != 0 && ranges.size() == program.pinned + 1)
        range = {set.pinned};
      if (range.width() == 0)
        range = constant(range.low);
    }
    return ranges;
  }
} // namespace midside
