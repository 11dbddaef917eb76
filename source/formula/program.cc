#include "formula/program.h"

#include <cstring>
#include <map>
#include <unordered_map>

namespace midside
{
  namespace
  {
    class Compiler
    {
    public:
      explicit Compiler(std::vector<Step> &steps)
        : steps(steps)
      {
        emit({Operation::constant, 0});
      }

      unsigned int
      add(const Expression &e)
      {
        if (const auto known = by_node.find(e.operator->()); known != by_node.end())
          return known->second;
        Arguments arguments{};
        for (std::size_t i = 0; i < e->arguments.size(); ++i)
          arguments[i] = add(e->arguments[i]);
        if (e->operation == Operation::power && e->arguments[0]->operation == Operation::r)
          return by_node[e.operator->()] = power_of_radius(e->number);
        return by_node[e.operator->()] = lowered(*e.operator->(), arguments);
      }

    private:
      using Arguments = std::array<unsigned int, 3>;

      unsigned int
      power_of_radius(const double exponent)
      {
        const auto squared = [&](const Operation coordinate) {
          return emit({Operation::power, 2}, {emit({coordinate})});
        };
        const unsigned int sum =
          emit({Operation::add}, {squared(Operation::x), squared(Operation::y)});
        if (exponent == 1)
          return emit({Operation::function, 0, &function_named("sqrt")}, {sum});
        return exponent == 2 ? sum : emit({Operation::power, exponent / 2}, {sum});
      }

      /** Spells out the operations that enclosures need not know. */
      unsigned int
      lowered(const Instruction &instruction, const Arguments &a)
      {
        switch (instruction.operation)
        {
          case Operation::r:
            return power_of_radius(1);
          case Operation::phi:
            return emit({Operation::atan2, pi}, {emit({Operation::y}), emit({Operation::x})});
          case Operation::minimum:
            return emit(instruction, {a[0], a[1], emit({Operation::subtract}, {a[0], a[1]})});
          case Operation::divide:
            if (steps[a[1]].operation != Operation::constant)
              return emit({Operation::multiply}, {a[0], emit({Operation::power, -1}, {a[1]})});
            [[fallthrough]];
          default:
            return emit(instruction, a);
        }
      }

      unsigned int
      emit(const Instruction &instruction, const Arguments &arguments = {})
      {
        // The number is compared by its bits, because NaN has no place in an order.
        std::uint64_t bits = 0;
        std::memcpy(&bits, &instruction.number, sizeof(bits));
        const Content content{arguments,
                              instruction.operation,
                              bits,
                              instruction.function,
                              instruction.table.get(),
                              instruction.sampled};
        const auto [entry, is_new] = by_content.emplace(content, steps.size());
        if (is_new)
          steps.push_back({instruction, arguments});
        return entry->second;
      }

      using Content = std::tuple<Arguments,
                                 Operation,
                                 std::uint64_t,
                                 const Function *,
                                 const ValueTable *,
                                 const SampledFunction *>;
      std::vector<Step> &steps;
      std::unordered_map<const Expression::Node *, unsigned int> by_node;
      std::map<Content, unsigned int> by_content;
    };
  } // namespace

  Program::Program(const std::vector<Expression> &expressions)
  {
    Compiler compiler(steps);
    for (const Expression &expression : expressions)
      results.push_back(compiler.add(expression));
    prune();
  }

  Program::Registers
  Program::run(const EvaluationPoint &where) const
  {
    return run(where, [](const Step & /*step*/, std::size_t /*index*/, const double value) {
      return value;
    });
  }

  void
  Program::run_all(const std::vector<Point> &places,
                   const Vector2 &normal,
                   const std::size_t n_steps,
                   std::vector<double> &values) const
  {
    const std::size_t n = places.size();
    values.resize(n_steps * n);
    for (std::size_t i = 0; i < n_steps; ++i)
    {
      const Step &step = steps[i];
      double *result = values.data() + i * n;
      const auto argument = [&](const unsigned int k) {
        return values.data() + step.arguments[k] * n;
      };
      const double *a = argument(0);
      const double *b = argument(1);
      const double *c = argument(2);
      switch (step.operation)
      {
        case Operation::constant:
          std::fill_n(result, n, step.number);
          break;
        case Operation::x:
        case Operation::y:
          std::transform(
            places.begin(), places.end(), result,
            [d = step.operation == Operation::x ? 0 : 1](const Point &x) { return x[d]; });
          break;
        case Operation::nx:
        case Operation::ny:
          std::fill_n(result, n, normal[step.operation == Operation::nx ? 0 : 1]);
          break;
        case Operation::add:
          std::transform(a, a + n, b, result, std::plus<>());
          break;
        case Operation::multiply:
          std::transform(a, a + n, b, result, std::multiplies<>());
          break;
        default:
          for (std::size_t q = 0; q < n; ++q)
            result[q] = compute(step, a[q], b[q], c[q]);
      }
    }
  }

  std::vector<unsigned int>
  Program::prune()
  {
    std::vector<unsigned int> new_index(steps.size(), no_index);
    new_index[0] = new_index[pinned] = 0;
    for (const unsigned int result : results)
      new_index[result] = 0;
    for (std::size_t i = steps.size() - 1; i > 0; --i)
      if (new_index[i] == 0)
        for (const unsigned int argument : steps[i].arguments)
          new_index[argument] = 0;

    std::vector<unsigned int> kept;
    std::vector<Step> needed;
    for (unsigned int i = 0; i < steps.size(); ++i)
      if (new_index[i] == 0)
      {
        new_index[i] = kept.size();
        kept.push_back(i);
      }
    needed.reserve(kept.size());
    for (const unsigned int i : kept)
      for (unsigned int &argument : needed.emplace_back(std::move(steps[i])).arguments)
        argument = new_index[argument];
    steps = std::move(needed);
    for (unsigned int &result : results)
      result = new_index[result];
    pinned = new_index[pinned];
    return kept;
  }

  Program
  Program::of_step(const unsigned int step, const unsigned int variable) const
  {
    Program part;
    part.steps.assign(steps.begin(), steps.begin() + step + 1);
    part.results = {step};
    if (variable != 0)
      part.steps[variable] = {{Operation::x}};
    part.prune();
    return part;
  }

  std::vector<unsigned int>
  Program::variables() const
  {
    std::vector<unsigned int> variable(steps.size());
    for (unsigned int i = 1; i < steps.size(); ++i)
    {
      if (steps[i].operation == Operation::x || steps[i].operation == Operation::y)
        variable[i] = i;
      for (const unsigned int argument : steps[i].arguments)
        if (const unsigned int other = variable[argument]; other != 0)
          variable[i] = variable[i] == 0 || variable[i] == other ? other : i;
    }
    return variable;
  }
} // namespace midside
