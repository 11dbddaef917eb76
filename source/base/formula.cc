#include "base/formula.h"

#include "base/text.h"

#include <midside/base/errors.h>

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <map>

namespace midside
{
  namespace
  {
    using Registers = boost::container::small_vector<double, 128>;

    bool
    has_branches(const Formula::Step &step)
    {
      return step.can_jump() || step.operation == Operation::abs ||
             step.operation == Operation::minimum || step.operation == Operation::phi ||
             step.operation == Operation::atan2;
    }

    const auto unadjusted = [](const Formula::Step & /*step*/,
                               std::size_t /*index*/,
                               const double value) { return value; };

    class Compiler
    {
    public:
      /** Step 0 is the constant 0, which stands in for missing arguments and components. */
      Compiler()
      {
        static const Expression zero;
        add(zero);
      }

      unsigned int
      add(const Expression &e)
      {
        if (const auto known = by_node.find(e.operator->()); known != by_node.end())
          return known->second;
        Formula::Step step{e.operator->(), e->operation, {}, 0};
        for (std::size_t i = 0; i < e->arguments.size(); ++i)
          step.arguments[i] = add(e->arguments[i]);
        // The number is compared as text, because NaN has no place in an order.
        const Content content{e->operation, step.arguments, exact_text(e->number), e->function,
                              e->table.get()};
        const auto [entry, is_new] = by_content.emplace(content, steps.size());
        if (is_new)
        {
          if (has_branches(step))
            step.bit = Switches(1) << (n_switches++ % 64);
          steps.push_back(step);
        }
        return by_node[step.node] = entry->second;
      }

      std::vector<Formula::Step> steps;

    private:
      using Content = std::tuple<Operation,
                                 std::array<unsigned int, 3>,
                                 std::string,
                                 const Function *,
                                 const ValueTable *>;
      std::map<const Expression::Node *, unsigned int> by_node;
      std::map<Content, unsigned int> by_content;
      unsigned int n_switches = 0;
    };
  } // namespace

  double
  polar_angle(const Point &x)
  {
    const double angle = std::atan2(x[1], x[0]);
    return std::signbit(angle) ? angle + 2 * pi : angle;
  }

  Formula::Formula(std::string key, const std::vector<Expression> &components)
  {
    Compiler compiler;
    Program compiled{std::move(key), components, {}, {}, true, {}};
    for (std::size_t c = 0; c < components.size(); ++c)
    {
      compiled.results.at(c) = compiler.add(components[c]);
      compiled.constant = compiled.constant && components[c].is_constant();
    }
    compiled.steps = std::move(compiler.steps);
    program = std::make_shared<Program>(std::move(compiled));
  }

  bool
  Formula::is_zero() const
  {
    return std::all_of(components().begin(), components().end(),
                       [](const Expression &e) { return e.is(0); });
  }

  template <typename Adjustment>
  Values
  Formula::run(const Site &site, double *registers, const Adjustment &adjust) const
  {
    double *result = registers;
    for (const Step &step : program->steps)
    {
      const auto argument = [&](const unsigned int i) { return registers[step.arguments[i]]; };
      switch (step.operation)
      {
        case Operation::constant:
          *result = step.node->number;
          break;
        case Operation::x:
          *result = site.x[0];
          break;
        case Operation::y:
          *result = site.x[1];
          break;
        case Operation::nx:
          *result = site.normal[0];
          break;
        case Operation::ny:
          *result = site.normal[1];
          break;
        case Operation::r:
          *result = site.x.norm();
          break;
        case Operation::phi:
          *result = polar_angle(site.x);
          break;
        // The two commonest operations skip the call of compute().
        case Operation::add:
          *result = argument(0) + argument(1);
          break;
        case Operation::multiply:
          *result = argument(0) * argument(1);
          break;
        default:
          *result = adjust(step, result - registers,
                           compute(*step.node, argument(0), argument(1), argument(2)));
      }
      ++result;
    }
    return {{registers[program->results[0]], registers[program->results[1]],
             registers[program->results[2]]}};
  }

  Values
  Formula::checked(const Values &values, const Site &site) const
  {
    if (!std::isfinite(values[0] + values[1] + values[2]))
      throw InputError(key(), std::string("the formula") +
                                (std::isfinite(values[0]) ? ", or its derivative," : "") +
                                " is not finite (NaN or infinity) at " + short_text(site.x) + ".");
    return values;
  }

  Values
  Formula::operator()(const Site &site) const
  {
    return checked(unchecked(site), site);
  }

  Values
  Formula::unchecked(const Site &site) const
  {
    Registers registers(program->steps.size(), boost::container::default_init);
    return run(site, registers.data(), unadjusted);
  }

  Values
  Formula::noise(const Site &site) const
  {
    const Site moved{{site.x[0] * (1 + 2 * epsilon), site.x[1] * (1 - 3 * epsilon)}, site.normal};
    if (switches(site) != switches(moved))
      return {};
    Registers registers(program->steps.size());
    const Values floored =
      run(site, registers.data(), [](const Step &step, std::size_t /*index*/, const double value) {
        return step.operation == Operation::function && step.node->function->dies_away
                 ? std::max(value, 1e-30)
                 : value;
      });
    const Values values = unchecked(site);
    Values change = unchecked(moved);
    for (unsigned int c = 0; c < max_components; ++c)
    {
      change[c] = std::isfinite(change[c] - values[c]) ? std::abs(change[c] - values[c]) : 0;
      // In a quotient of two such exponentials, their tails are the data.
      if (const double tail = std::abs(floored[c] - values[c]); tail < 1e-18)
        change[c] += tail;
    }
    return change;
  }

  std::vector<Formula>
  Formula::switch_gradients(const Switches switches) const
  {
    std::vector<Formula> result;
    for (std::size_t i = 0; i < program->steps.size(); ++i)
      if (const Step &step = program->steps[i]; (step.bit & switches) != 0)
      {
        if (program->gradients.count(i) == 0)
        {
          const std::vector<Expression> &a = step.node->arguments;
          Expression level = step.operation == Operation::phi ? Expression(Operation::y) : a[0];
          if (step.operation == Operation::minimum)
            level = a[0] - a[1];
          program->gradients.emplace(
            i, Formula(key(), {level.derivative(1, 0), level.derivative(0, 1)}));
        }
        result.push_back(program->gradients.at(i));
      }
    return result;
  }

  Values
  Formula::limit(const Site &site, const Site &nearby) const
  {
    Registers frozen(program->steps.size());
    Registers registers(program->steps.size());
    const Values near = run(nearby, frozen.data(), unadjusted);
    const Values values = run(site, registers.data(),
                              [&](const Step &step, const std::size_t index, const double value) {
                                return step.can_jump() ? frozen[index] : value;
                              });
    // As for r^2 log(r) at the origin, 0 * infinity and 0 / 0 may have a limit.
    return checked(std::isnan(values[0] + values[1] + values[2]) ? near : values, site);
  }

  Switches
  Formula::switches(const Site &site) const
  {
    Registers registers(program->steps.size(), boost::container::default_init);
    run(site, registers.data(), unadjusted);
    Switches state = 0;
    for (std::size_t i = 0; i < registers.size(); ++i)
    {
      const Step &step = program->steps[i];
      if (step.bit == 0)
        continue;
      const double value = registers[i];
      bool is_on = value != 0;
      if (step.operation == Operation::phi)
        is_on = value > pi;
      else if (step.operation == Operation::atan2)
        is_on = value > 0;
      else if (step.operation == Operation::floor)
        is_on = std::fmod(value, 2) != 0;
      else if (step.operation == Operation::abs || step.operation == Operation::minimum)
        is_on = value == registers[step.arguments[0]];
      state ^= is_on ? step.bit : 0;
    }
    return state;
  }
} // namespace midside
