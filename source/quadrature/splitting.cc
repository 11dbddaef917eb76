// Where to divide a panel. Most jumps, kinks and layers are functions of one variable u, such as
// x + y or x^2 + y^2. Cutting along a level of u isolates them with a few panels where halving
// would take thousands: by a straight line where u is linear, and by a slab of a Chart where it is
// not.

#include "quadrature/splitting.h"

#include "quadrature/root.h"

namespace midside
{
  namespace
  {
    /** Narrower than this many roundings, an interval of a variable is not divided. */
    constexpr double resolved_roundings = 32;

    /** The levels of one variable on a panel. On an edge the variable is the local coordinate. */
    class Levels
    {
    public:
      Levels(const EnclosedPanel &panel, const unsigned int variable)
        : panel(panel)
        , variable(variable)
        , values(panel.subcell.is_edge() ? Interval{0, 1} : Interval(panel.ranges[variable]))
      {
        if (panel.subcell.is_edge())
          is_usable = true;
        else if (variable == panel.program->pinned)
        {
          is_usable = panel.chart.has_value();
          rounding = is_usable ? panel.chart->rounding : 0;
        }
        else if (variable != 0)
          examine_function();
      }

      /** Whether the panel can be cut along them. */
      bool is_usable = false;

      /**
       * The level of a switch, as a function on a segment that runs through the variable's values.
       */
      std::pair<Program, ConvexSet>
      on_segment(const unsigned int level) const
      {
        if (panel.subcell.is_edge())
          return {panel.program->of_step(level), panel.subcell.closure()};
        const Point first(values.low, 0);
        const Point last(values.high, 0);
        return {panel.program->of_step(level, variable), {{{first, last, first, last}}, {}}};
      }

      bool
      can_halve() const
      {
        if (panel.subcell.is_edge())
          return panel.subcell.can_halve(0);
        return values.width() > resolved_roundings * rounding &&
               (!is_straight() || (panel.subcell.can_halve(0) && panel.subcell.can_halve(1)));
      }

      /** How far in x and in y a level moves when its share of the values changes by 1. */
      Vector2
      displacement() const
      {
        const Subcell &subcell = panel.subcell;
        Vector2 step = subcell.side(0);
        if (!subcell.is_edge())
        {
          const auto [first, second] =
            expand_on(subcell, function ? *function : *panel.level, 1, 1).linear;
          const Vector2 gradient = 2 * (first * rotate_clockwise(subcell.side(1)) -
                                        second * rotate_clockwise(subcell.side(0)));
          step =
            values.width() * subcell.measure() * (gradient / gradient.norm()) / gradient.norm();
        }
        return std::isfinite(step.norm()) ? Point(std::abs(step[0]), std::abs(step[1])) : Point();
      }

      /** Appends the panels on one side of the level that lies at a @p share of the values. */
      void
      cut(const double share,
          const bool above,
          const std::shared_ptr<const Program> &program,
          std::vector<Panel> &panels) const
      {
        Panel side = panel;
        side.program = program;
        const double level = values.low + share * values.width();
        if (panel.subcell.is_edge())
          side.subcell = panel.subcell.split(0, share)[above ? 1 : 0];
        else if (is_straight())
        {
          std::array<double, 4> heights = panel.ranges[variable].corners;
          for (double &height : heights)
            height = above ? level - height : height - level;
          for (const Subcell &subcell : panel.subcell.clip(heights))
          {
            side.subcell = subcell;
            panels.push_back(side);
          }
          return;
        }
        else
        {
          auto pinned = std::make_shared<Program>(*program);
          pinned->pinned = variable;
          side.program = pinned;
          side.level = side.level ? side.level : function;
          (above ? side.limits.low : side.limits.high) = level;
        }
        panels.push_back(side);
      }

      Division
      halved() const
      {
        Division division;
        if (can_halve())
          for (const bool above : {false, true})
            cut(0.5, above, panel.program, division.panels);
        return division;
      }

      /** The one in which halving brings a chart nearer: where the variable bends more. */
      unsigned int
      bending_direction() const
      {
        if (!function || panel.level)
          return longer_direction(panel.subcell);
        const Expansion first = expand_on(panel.subcell, *function, 2, 0);
        const Expansion second = expand_on(panel.subcell, *function, 0, 2);
        const auto bend = [](const Expansion &e) { return e.quadratic_norm() + e.remainder; };
        if (first.rough + second.rough > 0 || !(std::abs(bend(first) - bend(second)) > 0))
          return longer_direction(panel.subcell);
        return bend(second) > bend(first) ? 1 : 0;
      }

      double rounding = 0;

    private:
      bool
      is_straight() const
      {
        return panel.ranges[variable].is_linear && panel.subcell.can_clip();
      }

      void
      examine_function()
      {
        function = std::make_shared<Program>(panel.program->of_step(variable));
        if (is_straight())
        {
          is_usable = true;
          rounding = expand_on(panel.subcell, *function, 1, 1).rounding;
        }
        else if (!panel.level)
          if (const auto chart = Chart::of(panel.subcell, function, panel.limits);
              chart && chart->is_roomy())
          {
            is_usable = true;
            values = chart->values;
            rounding = chart->rounding;
          }
      }

      const EnclosedPanel &panel;
      const unsigned int variable;
      Interval values;
      std::shared_ptr<const Program> function;
    };

    std::shared_ptr<const Program>
    with_branches(const Program &program, const Step &step, const Interval &branches)
    {
      auto limited = std::make_shared<Program>(program);
      // A kink and the jump of its derivative have one level, and must be cut at one place.
      for (Step &other : limited->steps)
        if (other.is_switch() && other.level() == step.level() &&
            (other.operation == Operation::floor) == (step.operation == Operation::floor))
          other.branches = branches;
      return limited;
    }

    /** For a level that hardly changes along a curved edge: the switch's one branch. */
    std::optional<double>
    branch_on_curve(const EnclosedPanel &panel, const Step &step)
    {
      constexpr double radius = 4;
      const Program level = panel.program->of_step(step.level());
      const Expansion e = expand_on(panel.subcell, level, radius, 0);
      if (e.rough > 0 || !std::isfinite(e.remainder))
        return std::nullopt;
      const Interval range = range_by_samples(
        [&](const double t) {
          return level(panel.subcell.evaluation_point({(1 + t) / 2, 0}));
        },
        e.remainder * std::pow(radius, -n_range_samples));
      constexpr double n_roundings = 64;
      const double noise = n_roundings * e.rounding;
      // On its own level, the two branches of a kink agree.
      const bool is_kink = step.operation == Operation::abs || step.operation == Operation::minimum;
      if (step.branch_at(range.low - noise) == step.branch_at(range.high + noise) ||
          (is_kink && range.magnitude() <= noise))
        return step.branch_at(range.middle());
      return std::nullopt;
    }

    /** Cuts where the switch changes its branch, if its level is monotone in the variable. */
    std::optional<Division>
    cut_at_branch(const EnclosedPanel &panel, const Levels &levels, const unsigned int index)
    {
      const Step &step = panel.program->steps[index];
      const auto segment = levels.on_segment(step.level());
      const Program &level = segment.first;
      const ConvexSet &set = segment.second;

      // On the segment, the terms beyond the quadratic have a slope below 3 / radius^3 times their
      // norm.
      constexpr double radius = 1.5;
      const bool is_on_curve = panel.subcell.is_edge() && panel.subcell.is_curved();
      Parametrisation points = is_on_curve
                                 ? parametrised(panel.subcell, polydisc(radius, 0), radius)
                                 : parametrised(set.corners, polydisc(radius, 0), radius);
      points.rounding = levels.rounding;
      const Expansion e = expand(level, enclose(level, set), points)[level.results[0]];
      const double least_slope =
        2 * (std::abs(e.linear[0]) / radius - 2 * std::abs(e.quadratic[0]) / square(radius) -
             3 * e.remainder / std::pow(radius, 3));
      constexpr double clearly_monotone = 0.2; // else rounding would blur the cut too much
      if (!(least_slope > clearly_monotone * std::abs(e.linear[0])) || e.rough > e.rounding)
        return std::nullopt;

      const Interval branches = possible_branches(step, panel.ranges);
      const double upper_branch = std::floor(branches.middle()) + 1;
      const double threshold = step.operation == Operation::floor ? upper_branch : 0;
      if (!(upper_branch - 1 < upper_branch)) // beyond the whole numbers that a double holds
        return std::nullopt;
      const double share = zero_of(
        [&](const double t) {
          return level(is_on_curve ? panel.subcell.evaluation_point({t, 0})
                                   : EvaluationPoint{between(set.corners[0], set.corners[1], t),
                                                     set.normal}) -
                 threshold;
        },
        0, 1, 0);
      const double blur = std::min(1., (e.rounding + e.rough) / least_slope);

      // A side that is no wider than the blur goes with the other.
      const Vector2 displacement = levels.displacement();
      const double earlier =
        displacement * panel.subcell.blur / (displacement.norm_square() + underflow);
      const double thin = std::min(share, 1 - share);
      const bool is_one_sided = thin <= blur + earlier;
      Division division{{}, true, is_one_sided ? 2 * (thin + blur) * panel.subcell.measure() : 0};
      for (const bool above : {false, true})
      {
        const auto program =
          with_branches(*panel.program, step,
                        above == (e.linear[0] > 0) ? Interval{upper_branch, branches.high}
                                                   : Interval{branches.low, upper_branch - 1});
        if (!is_one_sided)
          levels.cut(share, above, program, division.panels);
        else if (above == (share < 0.5))
          division.panels.push_back({panel.subcell, program, panel.level, panel.limits});
      }
      const Vector2 shift = blur * displacement;
      for (Panel &side : division.panels)
        for (const unsigned int d : {0, 1})
          side.subcell.blur[d] = std::max(side.subcell.blur[d], shift[d]);
      return division;
    }

    /** The switch to be cut along first, and whether others with curved levels are in its way. */
    std::pair<unsigned int, bool>
    first_switch(const EnclosedPanel &panel, const std::vector<unsigned int> &variables)
    {
      const std::vector<Step> &steps = panel.program->steps;
      std::vector<bool> has_branches(steps.size());
      unsigned int best = 0;
      double best_rank = infinity;
      bool is_crowded = false;
      for (unsigned int i = 1; i < steps.size(); ++i)
      {
        const auto [a, b, c] = steps[i].arguments;
        has_branches[i] =
          steps[i].is_switch() || has_branches[a] || has_branches[b] || has_branches[c];
        const unsigned int level = steps[i].level();
        if (!steps[i].is_switch() || has_branches[level])
          continue;
        // Cuts that need no new chart come first, and of these the most central, which halves the
        // work.
        const unsigned int variable = variables[level];
        const bool is_cheap = panel.subcell.is_edge() || variable == panel.program->pinned ||
                              (panel.ranges[variable].is_linear && panel.subcell.can_clip());
        const Range &range = panel.ranges[level];
        const double offset =
          steps[i].operation == Operation::floor ? 0 : std::abs(range.middle()) / range.width();
        const double rank = (is_cheap ? 0 : 2) + (offset < 1 ? offset : 1);
        is_crowded = is_crowded || (best != 0 && variable != variables[steps[best].level()]);
        if (rank < best_rank)
        {
          best = i;
          best_rank = rank;
        }
      }
      return {best, is_crowded && best_rank >= 2};
    }

    /** The step whose sharp feature spoils a result, found by following the largest error; or 0. */
    unsigned int
    sharp_step(const EnclosedPanel &panel, unsigned int index)
    {
      constexpr double radius = 1.5;
      const Expansions expansions = panel.expand(radius);
      constexpr int typical_degree = 12;
      constexpr double sharp_error = 1e-4; // of a step's variation
      const double damping = std::pow(convergence_ratio(radius), -typical_degree);
      const auto error = [&](const unsigned int i) {
        return expansions[i].rough + damping * expansions[i].remainder;
      };
      const auto relative_error = [&](const unsigned int i) {
        return std::isfinite(error(i)) ? error(i) / (expansions[i].bounds.magnitude() + underflow)
                                       : infinity;
      };
      const auto is_sharp = [&](const unsigned int i) {
        return !std::isfinite(error(i)) || error(i) > sharp_error * expansions[i].bounds.width();
      };
      while (index != 0 && index != panel.program->pinned)
      {
        const Step &step = panel.program->steps[index];
        const auto [a, b, c] = step.arguments;
        if (step.operation == Operation::add || step.operation == Operation::subtract)
          index = error(a) >= error(b) ? a : b;
        else if (step.operation == Operation::multiply || step.operation == Operation::chain)
          index = relative_error(a) >= relative_error(b) ? a : b;
        else if (step.operation == Operation::divide || is_sharp(a) || !is_sharp(index))
          index = a;
        else
          return index;
      }
      return 0;
    }
  } // namespace

  unsigned int
  longer_direction(const Subcell &subcell)
  {
    return subcell.side(1).norm_square() > subcell.side(0).norm_square() ? 1 : 0;
  }

  Division
  halve(const Panel &panel, const unsigned int direction)
  {
    Division division;
    const unsigned int d =
      panel.subcell.can_halve(direction) ? direction : longer_direction(panel.subcell);
    if (panel.subcell.can_halve(d) &&
        (d == direction || panel.subcell.side(d).norm() < 4 * panel.subcell.side(direction).norm()))
      for (const Subcell &half : panel.subcell.split(d))
        division.panels.push_back({half, panel.program, panel.level, panel.limits});
    return division;
  }

  Division
  divide_at_switch(const EnclosedPanel &panel)
  {
    const std::vector<unsigned int> variables = panel.program->variables();
    const auto [index, is_crowded] = first_switch(panel, variables);
    if (is_crowded)
      return halve(panel, longer_direction(panel.subcell));
    const Step &step = panel.program->steps[index];
    if (panel.subcell.is_edge() && panel.subcell.is_curved())
      if (const std::optional<double> branch = branch_on_curve(panel, step))
        return {{{panel.subcell, with_branches(*panel.program, step, {*branch, *branch})}}, true};
    const Levels levels(panel, variables[step.level()]);
    if (!levels.is_usable)
      return halve(panel, levels.bending_direction());
    std::optional<Division> division = cut_at_branch(panel, levels, index);
    return division ? *std::move(division) : levels.halved();
  }

  Division
  divide_at_feature(const EnclosedPanel &panel,
                    const unsigned int result,
                    const unsigned int direction)
  {
    const unsigned int sharp =
      panel.subcell.is_edge() ? 0 : sharp_step(panel, panel.program->results[result]);
    if (sharp == 0)
      return halve(panel, direction);
    const Levels levels(panel, panel.program->variables()[sharp]);
    return levels.is_usable ? levels.halved() : halve(panel, levels.bending_direction());
  }
} // namespace midside
