// Where to divide a part. Most jumps, kinks and layers are functions of one variable u, such as
// x + y or x^2 + y^2. Cutting along a level of u isolates them with a few parts where halving would
// take thousands: by a straight line where u is linear, and by a slab of a Chart where it is not.

#include "quadrature/splitting.h"

#include "quadrature/root.h"

namespace midside
{
  namespace
  {
    /** Narrower than this many roundings, an interval of a variable is not divided. */
    constexpr double resolved_roundings = 32;

    /** The levels of one variable on a part. On an edge the variable is the own coordinate. */
    class Levels
    {
    public:
      Levels(const EnclosedPart &part, const unsigned int variable)
        : part(part)
        , variable(variable)
        , values(part.piece.is_edge() ? Interval{0, 1} : Interval(part.ranges[variable]))
      {
        if (part.piece.is_edge())
          is_usable = true;
        else if (variable == part.program->pinned)
        {
          is_usable = part.chart.has_value();
          rounding = is_usable ? part.chart->rounding : 0;
        }
        else if (variable != 0)
          examine_function();
      }

      /** Whether the part can be cut along them. */
      bool is_usable = false;

      /**
       * The level of a switch, as a function on a segment that runs through the variable's values.
       */
      std::pair<Program, Region>
      on_segment(const unsigned int level) const
      {
        if (part.piece.is_edge())
          return {part.program->of_step(level), part.piece.region()};
        const Point first(values.low, 0);
        const Point last(values.high, 0);
        return {part.program->of_step(level, variable), {{{first, last, first, last}}, {}}};
      }

      bool
      can_halve() const
      {
        if (part.piece.is_edge())
          return part.piece.can_halve(0);
        return values.width() > resolved_roundings * rounding &&
               (!is_straight() || (part.piece.can_halve(0) && part.piece.can_halve(1)));
      }

      /** How far in x and in y a level moves when its share of the values changes by 1. */
      Vector2
      displacement() const
      {
        const Piece &piece = part.piece;
        Vector2 step = piece.side(0);
        if (!piece.is_edge())
        {
          const auto [first, second] =
            expand_on(piece, function ? *function : *part.level, 1, 1).linear;
          const Vector2 gradient =
            2 * (first * turned(piece.side(1)) - second * turned(piece.side(0)));
          step = values.width() * piece.measure() * (gradient / gradient.norm()) / gradient.norm();
        }
        return std::isfinite(step.norm()) ? Point(std::abs(step[0]), std::abs(step[1])) : Point();
      }

      /** Appends the parts on one side of the level that lies at a @p share of the values. */
      void
      cut(const double share,
          const bool above,
          const std::shared_ptr<const Program> &program,
          std::vector<Part> &parts) const
      {
        Part side = part;
        side.program = program;
        const double level = values.low + share * values.width();
        if (part.piece.is_edge())
          side.piece = part.piece.split(0, share)[above ? 1 : 0];
        else if (is_straight())
        {
          std::array<double, 4> heights = part.ranges[variable].corners;
          for (double &height : heights)
            height = above ? level - height : height - level;
          for (const Piece &piece : part.piece.clip(heights))
          {
            side.piece = piece;
            parts.push_back(side);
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
        parts.push_back(side);
      }

      Division
      halved() const
      {
        Division division;
        if (can_halve())
          for (const bool above : {false, true})
            cut(0.5, above, part.program, division.parts);
        return division;
      }

      /** The one in which halving brings a chart nearer: where the variable bends more. */
      unsigned int
      bending_direction() const
      {
        if (!function || part.level)
          return longer_direction(part.piece);
        const Expansion first = expand_on(part.piece, *function, 2, 0);
        const Expansion second = expand_on(part.piece, *function, 0, 2);
        const auto bend = [](const Expansion &e) { return e.quadratic_norm() + e.remainder; };
        if (first.rough + second.rough > 0 || !(std::abs(bend(first) - bend(second)) > 0))
          return longer_direction(part.piece);
        return bend(second) > bend(first) ? 1 : 0;
      }

      double rounding = 0;

    private:
      bool
      is_straight() const
      {
        return part.ranges[variable].is_linear && part.piece.can_clip();
      }

      void
      examine_function()
      {
        function = std::make_shared<Program>(part.program->of_step(variable));
        if (is_straight())
        {
          is_usable = true;
          rounding = expand_on(part.piece, *function, 1, 1).rounding;
        }
        else if (!part.level)
          if (const auto chart = Chart::of(part.piece, function, part.limits);
              chart && chart->is_roomy())
          {
            is_usable = true;
            values = chart->values;
            rounding = chart->rounding;
          }
      }

      const EnclosedPart &part;
      const unsigned int variable;
      Interval values;
      std::shared_ptr<const Program> function;
    };

    /** Cuts where the switch changes its branch, if its level is monotone in the variable. */
    std::optional<Division>
    cut_at_branch(const EnclosedPart &part, const Levels &levels, const unsigned int index)
    {
      const Step &step = part.program->steps[index];
      const auto segment = levels.on_segment(step.level());
      const Program &level = segment.first;
      const Region &region = segment.second;

      // On the segment, the terms beyond the quadratic have a slope below 3 / radius^3 times their
      // norm.
      constexpr double radius = 1.5;
      const Coordinates own = polydisc(radius, 0);
      const Expansion e = expand(level, enclose(level, region),
                                 {interpolated(region.corners, 0, own),
                                  interpolated(region.corners, 1, own),
                                  {},
                                  radius,
                                  levels.rounding})[level.results[0]];
      const double least_slope =
        2 * (std::abs(e.linear[0]) / radius - 2 * std::abs(e.quadratic[0]) / square(radius) -
             3 * e.remainder / std::pow(radius, 3));
      if (!(least_slope > 0.2 * std::abs(e.linear[0])) || e.rough > e.rounding)
        return std::nullopt;

      const Interval branches = possible_branches(step, part.ranges);
      const double upper_branch = std::floor(branches.middle()) + 1;
      const double threshold = step.operation == Operation::floor ? upper_branch : 0;
      if (!(upper_branch - 1 < upper_branch)) // beyond the whole numbers that a double holds
        return std::nullopt;
      const double share = zero_of(
        [&](const double t) {
          return level({between(region.corners[0], region.corners[1], t), region.normal}) -
                 threshold;
        },
        0, 1, 0);
      const double blur = std::min(1., (e.rounding + e.rough) / least_slope);

      // A side that is no wider than the blur goes with the other.
      const Vector2 displacement = levels.displacement();
      const double earlier = displacement * part.piece.blur / (displacement.norm_square() + 1e-300);
      const double thin = std::min(share, 1 - share);
      const bool is_one_sided = thin <= blur + earlier;
      Division division{{}, true, is_one_sided ? 2 * (thin + blur) * part.piece.measure() : 0};
      for (const bool above : {false, true})
      {
        auto program = std::make_shared<Program>(*part.program);
        // A kink and the jump of its derivative have one level, and must be cut at one place.
        for (Step &other : program->steps)
          if (other.is_switch() && other.level() == step.level() &&
              (other.operation == Operation::floor) == (step.operation == Operation::floor))
            other.branches = above == (e.linear[0] > 0) ? Interval{upper_branch, branches.high}
                                                        : Interval{branches.low, upper_branch - 1};
        if (!is_one_sided)
          levels.cut(share, above, program, division.parts);
        else if (above == (share < 0.5))
          division.parts.push_back({part.piece, program, part.level, part.limits});
      }
      const Vector2 shift = blur * displacement;
      for (Part &side : division.parts)
        for (const unsigned int d : {0, 1})
          side.piece.blur[d] = std::max(side.piece.blur[d], shift[d]);
      return division;
    }

    /** The switch to be cut along first, and whether others with curved levels are in its way. */
    std::pair<unsigned int, bool>
    first_switch(const EnclosedPart &part, const std::vector<unsigned int> &variables)
    {
      const std::vector<Step> &steps = part.program->steps;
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
        const bool is_cheap = part.piece.is_edge() || variable == part.program->pinned ||
                              (part.ranges[variable].is_linear && part.piece.can_clip());
        const Range &range = part.ranges[level];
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
    sharp_step(const EnclosedPart &part, unsigned int index)
    {
      constexpr double radius = 1.5;
      const Expansions expansions = part.expand(radius);
      const double damping = std::pow(convergence_ratio(radius), -12);
      const auto error = [&](const unsigned int i) {
        return expansions[i].rough + damping * expansions[i].remainder;
      };
      const auto relative_error = [&](const unsigned int i) {
        return std::isfinite(error(i)) ? error(i) / (expansions[i].bounds.magnitude() + 1e-300)
                                       : infinity;
      };
      const auto is_sharp = [&](const unsigned int i) {
        return !std::isfinite(error(i)) || error(i) > 1e-4 * expansions[i].bounds.width();
      };
      while (index != 0 && index != part.program->pinned)
      {
        const Step &step = part.program->steps[index];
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
  longer_direction(const Piece &piece)
  {
    return piece.side(1).norm_square() > piece.side(0).norm_square() ? 1 : 0;
  }

  Division
  halve(const Part &part, const unsigned int direction)
  {
    Division division;
    const unsigned int d =
      part.piece.can_halve(direction) ? direction : longer_direction(part.piece);
    if (part.piece.can_halve(d) &&
        (d == direction || part.piece.side(d).norm() < 4 * part.piece.side(direction).norm()))
      for (const Piece &half : part.piece.split(d))
        division.parts.push_back({half, part.program, part.level, part.limits});
    return division;
  }

  Division
  divide_at_switch(const EnclosedPart &part)
  {
    const std::vector<unsigned int> variables = part.program->variables();
    const auto [index, is_crowded] = first_switch(part, variables);
    if (is_crowded)
      return halve(part, longer_direction(part.piece));
    const Levels levels(part, variables[part.program->steps[index].level()]);
    if (!levels.is_usable)
      return halve(part, levels.bending_direction());
    std::optional<Division> division = cut_at_branch(part, levels, index);
    return division ? *std::move(division) : levels.halved();
  }

  Division
  divide_at_feature(const EnclosedPart &part,
                    const unsigned int result,
                    const unsigned int direction)
  {
    const unsigned int sharp =
      part.piece.is_edge() ? 0 : sharp_step(part, part.program->results[result]);
    if (sharp == 0)
      return halve(part, direction);
    const Levels levels(part, part.program->variables()[sharp]);
    return levels.is_usable ? levels.halved() : halve(part, levels.bending_direction());
  }
} // namespace midside
