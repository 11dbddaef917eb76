#include "formula/specialisation.h"

#include "formula/step_rounding.h"

namespace midside
{
  namespace
  {
    /** Both hold on a line y = 0. There the sign of the zero chooses, as it does at a point. */
    void
    choose_sides_of_angles(std::shared_ptr<const Program> &program,
                           const ConvexSet &set,
                           Ranges &ranges)
    {
      for (unsigned int i = 0; i < program->steps.size(); ++i)
        if (const Step &step = program->steps[i];
            step.operation == Operation::atan2 && ranges[step.level()].magnitude() == 0)
        {
          const double y = program->run({set.corners[0], set.normal})[step.level()];
          auto chosen = std::make_shared<Program>(*program);
          chosen->steps[i].branches = std::signbit(y) ? Interval{0, 0} : Interval{1, 1};
          program = chosen;
          ranges = enclose(*program, set);
        }
    }

    /** A coordinate keeps its last digits, which a difference may bring out. */
    bool
    becomes_constant(const Range &range)
    {
      return range.width() == 0 || (!range.is_linear && is_nearly_constant(range));
    }

    bool
    is_decided(const Step &step, const Ranges &ranges)
    {
      return step.operation == Operation::select
               ? ranges[step.arguments[0]].width() == 0
               : step.is_switch() && possible_branches(step, ranges).width() == 0;
    }

    /** Rewrites a decided step. Returns the earlier step that takes its place, if one does. */
    unsigned int
    take_branch(Step &step, const Ranges &ranges)
    {
      const auto [a, b, c] = step.arguments;
      if (step.operation == Operation::select)
        return ranges[a].low == 0 ? c : b;
      const double branch = possible_branches(step, ranges).low;
      if (step.operation == Operation::minimum)
        return branch > 0 ? b : a;
      if (step.operation == Operation::abs && branch > 0)
        return a;
      step = step.operation == Operation::abs
               ? Step{{Operation::subtract}, {{0, a, 0}}}
               : Step{smooth_angle(step, ranges[b], branch), {{a, b, 0}}};
      return no_index;
    }

    /**
     * Whether one rounding can stand for the step's all over the set. That of a cancelled 0 times
     * 1 / r^2 cannot: it has to be taken panel by panel, so the step stays.
     */
    bool
    has_even_rounding(const Step &step,
                      const std::vector<Step> &earlier,
                      const double rounding,
                      const Range &range)
    {
      return rounding <= few_roundings * range.magnitude() + underflow ||
             std::all_of(step.arguments.begin(), step.arguments.end(), [&](const unsigned int i) {
               return earlier[i].operation == Operation::constant;
             });
    }
  } // namespace

  Ranges
  specialise(std::shared_ptr<const Program> &program, const ConvexSet &set)
  {
    Ranges ranges = enclose(*program, set);
    choose_sides_of_angles(program, set, ranges);
    const auto is_new_constant = [&](const unsigned int i) {
      return becomes_constant(ranges[i]) && program->steps[i].operation != Operation::constant;
    };
    const auto n_steps = static_cast<unsigned int>(ranges.size());
    unsigned int first = 1;
    while (first < n_steps && !is_new_constant(first) && !is_decided(program->steps[first], ranges))
      ++first;
    if (first == n_steps)
      return ranges;

    auto simpler = std::make_shared<Program>(*program);
    std::vector<unsigned int> substitute(n_steps, no_index);
    StepRounding rounding(*program, ranges);
    const auto redirect = [&](unsigned int &index) {
      index = substitute[index] == no_index ? index : substitute[index];
    };
    for (unsigned int i = first; i < n_steps; ++i)
    {
      Step &step = simpler->steps[i];
      std::for_each(step.arguments.begin(), step.arguments.end(), redirect);
      const Range &range = ranges[i];
      if (is_new_constant(i) && has_even_rounding(step, simpler->steps, rounding.of(i), range))
      {
        step = {{Operation::constant, range.width() == 0 ? range.low : range.middle()}, {}, range};
        step.rounding = rounding.of(i);
      }
      else if (is_decided(step, ranges))
        substitute[i] = take_branch(step, ranges);
    }
    std::for_each(simpler->results.begin(), simpler->results.end(), redirect);
    const std::vector<unsigned int> kept = simpler->prune();
    for (std::size_t i = 0; i < kept.size(); ++i)
      ranges[i] = ranges[kept[i]];
    ranges.resize(kept.size());
    program = simpler;
    return ranges;
  }
} // namespace midside
