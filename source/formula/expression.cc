#include "formula/expression.h"

#include <algorithm>
#include <optional>

namespace midside
{
  namespace
  {
    /** What a node reduces to when a constant argument makes the operation idle, if it does. */
    const Expression *
    shortcut(const Operation operation, const std::vector<Expression> &a)
    {
      switch (operation)
      {
        case Operation::add:
          if (a[0].is(0))
            return &a[1];
          [[fallthrough]];
        case Operation::subtract:
          return a[1].is(0) ? a.data() : nullptr;
        case Operation::chain:
          if (a[0].is(0) || a[1].is(0))
            return &a[a[0].is(0) ? 0 : 1];
          [[fallthrough]];
        case Operation::multiply:
          if (a[0].is(1))
            return &a[1];
          [[fallthrough]];
        case Operation::divide:
          return a[1].is(1) ? a.data() : nullptr;
        case Operation::select:
          return a[0].is_constant() && !std::isnan(a[0]->number) ? &a[a[0].is(0) ? 2 : 1] : nullptr;
        default:
          return nullptr;
      }
    }

    double
    raised(const double base, const double exponent)
    {
      if (exponent == 2)
        return base * base;
      if (exponent == -1)
        return 1 / base;
      return exponent == 3 ? base * base * base : std::pow(base, exponent);
    }

    bool
    is_call(const Expression &e, const std::string &name)
    {
      return e->operation == Operation::function && e->function->name == name;
    }

    /**
     * 1 / e, where e is a power of cosh(z), c + exp(z) or 1 + z^2. These are the usual ways to
     * write a thin layer; far from it they overflow, and their derivatives give infinity over
     * infinity.
     */
    std::optional<Expression>
    bounded_reciprocal(const Expression &e)
    {
      const std::vector<Expression> &a = e->arguments;
      if (is_call(e, "cosh"))
        return call("sech", a[0]);
      if (e->operation == Operation::power && e->number > 0)
        if (const std::optional<Expression> base = bounded_reciprocal(a[0]))
          return power(*base, e->number);
      for (std::size_t i = 0; i < a.size(); ++i)
      {
        if (e->operation == Operation::add && a[i].is_constant() && a[i]->number > 0 &&
            is_call(a[1 - i], "exp"))
          return logistic(std::log(a[i]->number) - a[1 - i]->arguments[0]) / a[i];
        if (e->operation == Operation::add && a[i].is(1) &&
            a[1 - i]->operation == Operation::power && a[1 - i]->number == 2)
          return lorentzian(a[1 - i]->arguments[0]);
        if (e->operation == Operation::multiply)
          if (const std::optional<Expression> factor = bounded_reciprocal(a[i]))
            return *factor / a[1 - i];
      }
      return std::nullopt;
    }

    /** Whether its form shows that it is 0 or 1. */
    bool
    is_condition(const Expression &e)
    {
      const std::vector<Expression> &a = e->arguments;
      if (e->operation == Operation::select)
        return is_condition(a[1]) && is_condition(a[2]);
      if (e->operation == Operation::subtract)
        return a[0].is(1) && is_condition(a[1]);
      return e->operation == Operation::positive || e.is(0) || e.is(1);
    }

    double
    sampled_value(const Instruction &instruction, const Point &x)
    {
      const SampledFunction &f = *instruction.sampled;
      f.was_called = true;
      if (instruction.number == 0)
        return f.value(x);
      const Vector2 shift = f.step * Point::unit_vector(instruction.number == 1 ? 0 : 1);
      return (f.value(x + shift) - f.value(x - shift)) / (2 * f.step);
    }
  } // namespace

  double
  ValueTable::at(const double column, const double row) const
  {
    const auto nearest = [](const double index, const std::size_t size) {
      return index > 0 ? static_cast<std::size_t>(std::min(index, static_cast<double>(size - 1)))
                       : 0;
    };
    return values[nearest(row, values.size() / n_columns) * n_columns + nearest(column, n_columns)];
  }

  Expression::Expression(const double constant)
  {
    auto node = std::make_shared<Node>();
    node->number = constant;
    root = std::move(node);
  }

  Expression::Expression(const Operation operation, std::vector<Expression> arguments)
    : Expression(Instruction{operation}, std::move(arguments))
  {}

  Expression::Expression(const Instruction &instruction, std::vector<Expression> arguments)
  {
    const std::vector<Expression> &a = arguments;
    const auto number = [&](const std::size_t i) { return i < a.size() ? a[i]->number : 0; };
    if (!a.empty() && std::all_of(a.begin(), a.end(), std::mem_fn(&Expression::is_constant)))
      *this = compute(instruction, number(0), number(1), number(2));
    else if (const Expression *simpler = shortcut(instruction.operation, a))
      *this = *simpler;
    else
      root = std::make_shared<Node>(Node{instruction, std::move(arguments)});
  }

  double
  compute(const Instruction &instruction, const double a, const double b, const double c)
  {
    // Decisions pass NaN on, so that it is reported and not taken for "false".
    const auto decided = [&](const double result) {
      return std::isunordered(a, b) ? a + b : result;
    };
    switch (instruction.operation)
    {
      case Operation::add:
        return a + b;
      case Operation::subtract:
        return a - b;
      case Operation::multiply:
        return a * b;
      case Operation::chain:
        return a == 0 || b == 0 ? 0 : a * b;
      case Operation::divide:
        return a / b;
      case Operation::power:
        return raised(a, instruction.number);
      case Operation::function:
        return instruction.function->value(a);
      case Operation::atan2:
      {
        // The sign of a zero tells the two sides of the jump apart.
        const double angle = std::atan2(a, b);
        return instruction.number != 0 && std::signbit(angle) ? angle + 2 * pi : angle;
      }
      case Operation::angle:
      {
        const double angle = std::atan2(a, b);
        return angle + 2 * pi * std::round((instruction.number - angle) / (2 * pi));
      }
      case Operation::abs:
        return std::abs(a);
      case Operation::minimum:
        return decided(std::min(a, b));
      case Operation::floor:
        return std::floor(a);
      case Operation::positive:
        return decided(a > 0 ? 1 : 0);
      case Operation::select:
        return std::isnan(a) ? a : std::array{c, b}[a != 0 ? 1 : 0];
      case Operation::lookup:
        return instruction.table->at(a, b);
      case Operation::sampled:
        return sampled_value(instruction, {a, b});
      default:
        return instruction.number;
    }
  }

  Expression
  operator+(const Expression &a, const Expression &b)
  {
    return Expression(Operation::add, {a, b});
  }

  Expression
  operator-(const Expression &a, const Expression &b)
  {
    return Expression(Operation::subtract, {a, b});
  }

  Expression
  operator-(const Expression &a)
  {
    return -1 * a;
  }

  Expression
  operator*(const Expression &a, const Expression &b)
  {
    return Expression(Operation::multiply, {a, b});
  }

  Expression
  operator/(const Expression &a, const Expression &b)
  {
    const std::optional<Expression> reciprocal = bounded_reciprocal(b);
    return reciprocal ? a * *reciprocal : Expression(Operation::divide, {a, b});
  }

  Expression
  power(const Expression &base, const Expression &exponent)
  {
    if (!exponent.is_constant())
      return call("exp", exponent * call("log", base));
    if (exponent.is(0))
      return 1;
    if (exponent.is(1))
      return base;
    if (const auto reciprocal = exponent->number < 0 ? bounded_reciprocal(base) : std::nullopt)
      return power(*reciprocal, -exponent->number);
    return Expression(Instruction{Operation::power, exponent->number}, {base});
  }

  Expression
  positive(const Expression &a)
  {
    return Expression(Operation::positive, {a});
  }

  Expression
  select(const Expression &condition, const Expression &a, const Expression &b)
  {
    return Expression(
      Operation::select,
      {is_condition(condition) ? condition : positive(Expression(Operation::abs, {condition})), a,
       b});
  }

  Expression
  equal(const Expression &a, const Expression &b)
  {
    const auto size = [](const Expression &e) { return Expression(Operation::abs, {e}); };
    constexpr double twelve_digits = 1e-12; // so that x == 0.3 holds on a grid line
    return 1 - positive(size(a - b) - twelve_digits * maximum(size(a), size(b)));
  }

  Expression
  maximum(const Expression &a, const Expression &b)
  {
    return -Expression(Operation::minimum, {-a, -b});
  }

  Expression
  call(const std::string &name, const Expression &argument)
  {
    return Expression(Instruction{Operation::function, 0, &function_named(name)}, {argument});
  }
} // namespace midside
