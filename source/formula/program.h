#pragma once

#include "formula/expression.h"

#include <boost/container/small_vector.hpp>

#include <array>

namespace midside
{
  /** Where a formula is evaluated. The sign of a zero y tells phi = 0 from phi = 2 pi. */
  struct EvaluationPoint
  {
    Point x;
    Vector2 normal;
    /** Operation::along */
    double along = 0;
  };

  /**
   * One operation on the results of earlier steps.
   *
   * A switch is a step with branches: a comparison, abs, min, floor, or an angle. Which branch
   * holds depends on one other step, its level: the branch is floor(level) for floor, and else 1 or
   * 0 as the level is positive or not.
   */
  struct Step : Instruction
  {
    std::array<unsigned int, 3> arguments{};
    /**
     * Those that are still possible, once the set has been cut along the level. For a constant that
     * stands for values which underflow: their range.
     */
    Interval branches{-infinity, infinity};
    /** For a constant that stands for other steps: the rounding that they had. */
    double rounding = 0;

    bool
    can_jump() const
    {
      return operation == Operation::positive || operation == Operation::floor;
    }

    bool
    is_switch() const
    {
      return can_jump() || operation == Operation::abs || operation == Operation::minimum ||
             operation == Operation::atan2;
    }

    unsigned int
    level() const
    {
      return arguments[operation == Operation::minimum ? 2 : 0];
    }

    double
    branch_at(const double level) const
    {
      if (operation == Operation::floor)
        return std::floor(level);
      return level > 0 ? 1 : 0;
    }
  };

  /** Expressions as one list of steps, in which each common part occurs once. */
  struct Program
  {
    using Registers = boost::container::small_vector<double, 128>;
    using Results = std::vector<unsigned int>;

    Program() = default;
    explicit Program(const std::vector<Expression> &expressions);

    /** Step 0 is the constant 0, which stands in for missing arguments. */
    std::vector<Step> steps;
    Results results;
    /** A step whose values the caller knows better than its arguments tell; 0 if there is none. */
    unsigned int pinned = 0;

    /** Returns the new step's index. */
    unsigned int
    append(const Instruction &instruction, const unsigned int a = 0, const unsigned int b = 0)
    {
      steps.push_back({instruction, {{a, b, 0}}});
      return steps.size() - 1;
    }

    bool
    has_switches() const
    {
      return std::any_of(steps.begin(), steps.end(), std::mem_fn(&Step::is_switch));
    }

    /** The value of every step. adjust(step, index, value) may change each. */
    template <typename Adjustment>
    Registers
    run(const EvaluationPoint &where, const Adjustment &adjust) const;

    Registers
    run(const EvaluationPoint &where) const;

    /**
     * The values of the first @p n_steps at many @p places, step after step: that of step i at
     * place q is at i * places.size() + q. It looks at each operation once, which is faster than
     * run(). It does not serve curved edges.
     */
    void
    run_all(const std::vector<Point> &places,
            const Vector2 &normal,
            std::size_t n_steps,
            std::vector<double> &values) const;

    /** Of the first result. */
    double
    operator()(const EvaluationPoint &where) const
    {
      return run(where)[results[0]];
    }

    /**
     * Drops the steps that neither the results nor the pinned step need. Returns the old indices of
     * the others.
     */
    std::vector<unsigned int>
    prune();

    /** The program of one step. With a @p variable, that step becomes x. */
    Program
    of_step(unsigned int step, unsigned int variable = 0) const;

    /**
     * For each step, the earliest one of which it is a function of one variable: for sin(x + y)^2
     * that is x + y. 0 for constants.
     */
    std::vector<unsigned int>
    variables() const;
  };

  template <typename Adjustment>
  Program::Registers
  Program::run(const EvaluationPoint &where, const Adjustment &adjust) const
  {
    Registers registers(steps.size(), boost::container::default_init);
    double *result = registers.data();
    for (const Step &step : steps)
    {
      const auto argument = [&](const unsigned int i) { return registers[step.arguments[i]]; };
      switch (step.operation)
      {
        case Operation::constant:
          *result = step.number;
          break;
        case Operation::x:
          *result = where.x[0];
          break;
        case Operation::y:
          *result = where.x[1];
          break;
        case Operation::nx:
          *result = where.normal[0];
          break;
        case Operation::ny:
          *result = where.normal[1];
          break;
        case Operation::along:
          *result = where.along;
          break;
        // The commonest operations skip the call of compute().
        case Operation::add:
          *result = argument(0) + argument(1);
          break;
        case Operation::subtract:
          *result = argument(0) - argument(1);
          break;
        case Operation::multiply:
          *result = argument(0) * argument(1);
          break;
        case Operation::chain:
          *result = argument(0) == 0 || argument(1) == 0 ? 0 : argument(0) * argument(1);
          break;
        default:
          *result = adjust(step, result - registers.data(),
                           compute(step, argument(0), argument(1), argument(2)));
      }
      ++result;
    }
    return registers;
  }
} // namespace midside
