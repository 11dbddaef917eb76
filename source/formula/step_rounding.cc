#include "formula/step_rounding.h"

namespace midside
{
  double
  change_at_ends(const Instruction &f, const Interval &argument, const double rounding)
  {
    double largest = 0;
    for (const double end : {argument.low, argument.high})
      for (const double moved : {end - rounding, end + rounding})
        if (const double change = std::abs(compute(f, moved, 0, 0) - compute(f, end, 0, 0));
            std::isfinite(change))
          largest = std::max(largest, change);
    return largest;
  }

  StepRounding::StepRounding(const Program &program, const Ranges &ranges)
    : program(program)
    , ranges(ranges)
    , known(ranges.size(), -1)
  {}

  double
  StepRounding::of(const unsigned int step)
  {
    if (known[step] >= 0)
      return known[step];
    const Step &own = program.steps[step];
    const bool is_exact = own.is_switch() || own.operation == Operation::select ||
                          own.operation == Operation::lookup || own.arguments == Step().arguments;
    const double sum = inherited(own) + (is_exact ? 0 : epsilon * ranges[step].magnitude());
    // An infinite range tells nothing of the rounding, as in 0 times it.
    return known[step] = std::isfinite(sum) ? sum : 0;
  }

  double
  StepRounding::inherited(const Step &step)
  {
    const auto [a, b, c] = step.arguments;
    switch (step.operation)
    {
      case Operation::constant:
        return step.rounding;
      case Operation::add:
        return of(a) + of(b);
      case Operation::subtract:
        return a == b ? 0 : of(a) + of(b);
      case Operation::multiply:
      case Operation::chain:
        return of(a) * (ranges[b].magnitude() + of(b)) + of(b) * ranges[a].magnitude();
      case Operation::divide: // by a constant
        return of(a) / ranges[b].magnitude();
      case Operation::power:
      case Operation::function:
        return change_at_ends(step, ranges[a], of(a));
      case Operation::angle:
      case Operation::atan2:
        return (of(a) + of(b)) / std::hypot(ranges[a].magnitude(), ranges[b].magnitude());
      case Operation::abs:
        return of(a);
      case Operation::minimum:
        if (const Interval branches = possible_branches(step, ranges); branches.width() == 0)
          return of(branches.low > 0 ? b : a);
        return std::max(of(a), of(b));
      case Operation::select:
        if (ranges[a].width() == 0)
          return of(ranges[a].low == 0 ? c : b);
        return std::max(of(b), of(c));
      default: // a coordinate, a decision, or a table's entry
        return 0;
    }
  }
} // namespace midside
