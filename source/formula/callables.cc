#include "formula/callables.h"

#include <numeric>

namespace midside
{
  namespace
  {
    Expression
    floor_of(const Expression &a)
    {
      return Expression(Operation::floor, {a});
    }

    Expression
    least_of(const Expression &a, const Expression &b)
    {
      return Expression(Operation::minimum, {a, b});
    }

    template <typename Combine>
    Expression
    combined(const Arguments &a, const Combine &combine)
    {
      return std::accumulate(a.begin() + 1, a.end(), a[0], combine);
    }

    std::map<std::string, Callable>
    make_callables()
    {
      const auto plain = [](const Operation operation, const std::size_t n) {
        return Callable{n, [=](const Arguments &a) { return Expression(operation, a); }};
      };
      constexpr std::size_t many = Callable::any_number;
      using A = const Arguments &;
      std::map<std::string, Callable> all = {
        {"abs", plain(Operation::abs, 1)},
        {"floor", plain(Operation::floor, 1)},
        {"atan2", plain(Operation::atan2, 2)},
        {"if", {3, [](A a) { return select(a[0], a[1], a[2]); }}},
        {"min", {many, [](A a) { return combined(a, least_of); }}},
        {"max", {many, [](A a) { return combined(a, maximum); }}},
        {"sum", {many, [](A a) { return combined(a, std::plus<>()); }}},
        {"avg", {many, [](A a) { return combined(a, std::plus<>()) / double(a.size()); }}},
        {"ceil", {1, [](A a) { return -floor_of(-a[0]); }}},
        // Both round to the nearest; halves go up in one, and away from 0 in the other.
        {"rint", {1, [](A a) { return floor_of(a[0] + 0.5); }}},
        {"int",
         {1,
          [](A a) { return select(positive(a[0]), floor_of(a[0] + 0.5), -floor_of(0.5 - a[0])); }}},
        {"sign", {1, [](A a) { return positive(a[0]) - positive(-a[0]); }}},
        {"pow", {2, [](A a) { return power(a[0], a[1]); }}},
        {"tan", {1, [](A a) { return call("sin", a[0]) / call("cos", a[0]); }}},
        {"cot", {1, [](A a) { return call("cos", a[0]) / call("sin", a[0]); }}},
        {"sec", {1, [](A a) { return 1 / call("cos", a[0]); }}},
        {"csc", {1, [](A a) { return 1 / call("sin", a[0]); }}},
        // These forms lose no digits to cancellation where the value is small.
        {"acosh", {1, [](A a) { return 2 * call("asinh", call("sqrt", (a[0] - 1) / 2)); }}},
        {"atanh",
         {1, [](A a) { return call("asinh", a[0] / call("sqrt", (1 - a[0]) * (1 + a[0]))); }}},
        {"ln", {1, [](A a) { return call("log", a[0]); }}},
        {"log2", {1, [](A a) { return call("log", a[0]) / std::log(2.); }}},
        {"log10", {1, [](A a) { return call("log", a[0]) / std::log(10.); }}}};
      for (const Function &function : functions())
        all[function.name] = {1, [&function](A a) { return call(function.name, a[0]); }};
      // Stored parameter files may have constants of these names.
      for (const char *name :
           {"sum", "avg", "rint", "int", "cot", "sec", "csc", "asinh", "acosh", "atanh"})
        all.at(name).is_reserved = false;
      return all;
    }
  } // namespace

  const std::map<std::string, Callable> &
  callables()
  {
    static const auto all = make_callables();
    return all;
  }
} // namespace midside
