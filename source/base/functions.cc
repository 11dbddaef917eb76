#include "base/expression.h"

#include <cmath>

namespace midside
{
  namespace
  {
    /** sin(pi) is 0, not 1e-16: beside a singular factor, such noise would look like data. */
    double
    snapped(const double wave, const double angle)
    {
      return std::abs(wave) <= 2 * epsilon * std::abs(angle) ? 0 : wave;
    }

    double
    nearest_to_zero(const double low, const double high)
    {
      return std::max({low, -high, 0.});
    }

    bool
    short_range(const double low, const double high)
    {
      return high - low <= 8;
    }

    bool
    short_or_vanished(const double low, const double high)
    {
      return high - low <= 12 || high < -69;
    }

    bool
    short_or_saturated(const double low, const double high)
    {
      return high - low <= 8 || nearest_to_zero(low, high) > 20;
    }

    bool
    clear_of_zero(const double low, const double high)
    {
      return high - low <= gentle_reach * low;
    }

    bool
    clear_of_one(const double low, const double high)
    {
      return high - low <= gentle_reach * (1 - std::max(-low, high));
    }

    bool
    clear_of_i(const double low, const double high)
    {
      return high - low <= gentle_reach * std::max(1., nearest_to_zero(low, high));
    }

    Expression
    erf_slope(const Expression &a)
    {
      return 2 / std::sqrt(pi) * call("exp", -power(a, 2));
    }

    Expression
    asin_slope(const Expression &a)
    {
      return power(1 - power(a, 2), -0.5);
    }

    Expression
    sinh_slope(const Expression &a)
    {
      return (call("exp", a) + call("exp", -a)) / 2;
    }
  } // namespace

  const std::vector<Function> &
  functions()
  {
    using E = const Expression &;
    constexpr double monotone = std::numeric_limits<double>::quiet_NaN();
    // clang-format off
    static const std::vector<Function> all = {
      {"sin",  [](double a) { return snapped(std::sin(a), a); },
               [](E a) { return call("cos", a); },               short_range, pi / 2, true},
      {"cos",  [](double a) { return snapped(std::cos(a), a); },
               [](E a) { return -call("sin", a); },              short_range, 0, true},
      {"sech", [](double a) { return 1 / std::cosh(a); },
               [](E a) { return -call("sech", a) * call("tanh", a); },
                                                                 short_or_saturated, 0, false, true},
      {"exp",  std::exp,  [](E a) { return call("exp", a); },    short_or_vanished, monotone, false, true},
      {"log",  std::log,  [](E a) { return 1 / a; },                   clear_of_zero,      monotone},
      {"sqrt", std::sqrt, [](E a) { return 0.5 / call("sqrt", a); },   clear_of_zero,      monotone},
      {"sinh", std::sinh, sinh_slope,                                  short_range,        monotone},
      {"tanh", std::tanh, [](E a) { return power(call("sech", a), 2); }, short_or_saturated, monotone},
      {"asin", std::asin, asin_slope,                                  clear_of_one,       monotone},
      {"acos", std::acos, [](E a) { return -asin_slope(a); },          clear_of_one,       monotone},
      {"atan", std::atan, [](E a) { return 1 / (1 + power(a, 2)); },   clear_of_i,         monotone},
      {"erf",  std::erf,  erf_slope,                                   short_or_saturated, monotone},
      {"erfc", std::erfc, [](E a) { return -erf_slope(a); },           short_or_saturated, monotone}};
    // clang-format on
    return all;
  }
} // namespace midside
