// The functions of formulas. Each tail bounds the Taylor series by a geometric or an exponential
// one.

#include "formula/expression.h"

#include <cmath>

namespace midside
{
  namespace
  {
    const double erf_factor = 2 / std::sqrt(pi);

    /** sin(pi) is 0, not 1e-16: beside a singular factor, such noise would look like data. */
    double
    snapped(const double wave, const double angle)
    {
      return std::abs(wave) <= 2 * epsilon * std::abs(angle) ? 0 : wave;
    }

    /** The sum of q^k over k >= 3. */
    double
    geometric_tail(const double q)
    {
      return q >= 0 && q < 1 ? q * q * q / (1 - q) : infinity;
    }

    /** At least e^c times the sum of w^k / k! over k >= 3. */
    double
    exponential_tail(const double c, const double w)
    {
      return std::exp(c + w) * std::min(1., w * w * w / 6);
    }

    /**
     * Of tanh and of sech. They are sums of simple fractions, with poles at the odd multiples of i
     * pi / 2; and away from 0 they are geometric series in exp(-rate |a|).
     */
    double
    hyperbolic_tail(const double c, const double w, const double rate)
    {
      const double distance = std::hypot(c, pi / 2);
      const double other_poles = std::min(0.055, 0.5 / std::pow(std::abs(c), 3));
      const double by_poles =
        (2 / distance + other_poles * std::pow(distance, 3)) * geometric_tail(w / distance);
      const double q = std::exp(rate * (w - std::abs(c)));
      if (q >= 1)
        return by_poles;
      const double sum_with_cubes = q * (1 + 4 * q + q * q) / square(square(1 - q));
      return std::min({by_poles, 2 * q / (1 - q), std::pow(rate * w, 3) / 3 * sum_with_cubes});
    }

    Series
    negated(const Series &series)
    {
      return {-series.first, -series.second, series.tail};
    }

    Series
    sin_series(const double c, const double w)
    {
      return {std::cos(c), -std::sin(c) / 2, exponential_tail(0, w)};
    }

    Series
    cos_series(const double c, const double w)
    {
      return {-std::sin(c), -std::cos(c) / 2, exponential_tail(0, w)};
    }

    Series
    exp_series(const double c, const double w)
    {
      const double value = std::exp(c);
      return {value, value / 2, exponential_tail(c, w)};
    }

    Series
    log_series(const double c, const double w)
    {
      return {1 / c, -0.5 / square(c), c > 0 ? geometric_tail(w / c) / 3 : infinity};
    }

    Series
    sqrt_series(const double c, const double w)
    {
      return power_series(0.5, c, w);
    }

    Series
    sinh_series(const double c, const double w)
    {
      return {std::cosh(c), std::sinh(c) / 2, exponential_tail(std::abs(c), w)};
    }

    Series
    cosh_series(const double c, const double w)
    {
      return {std::sinh(c), std::cosh(c) / 2, exponential_tail(std::abs(c), w)};
    }

    Series
    tanh_series(const double c, const double w)
    {
      const double slope = 1 / square(std::cosh(c));
      return {slope, -slope * std::tanh(c), hyperbolic_tail(c, w, 2)};
    }

    Series
    sech_series(const double c, const double w)
    {
      const double value = 1 / std::cosh(c);
      return {-value * std::tanh(c), value * (0.5 - square(value)), hyperbolic_tail(c, w, 1)};
    }

    Series
    logistic_series(const double c, const double w)
    {
      const Series half = tanh_series(c / 2, w / 2);
      return {half.first / 4, half.second / 8, half.tail / 2};
    }

    Series
    asin_series(const double c, const double w)
    {
      const double slope = 1 / std::sqrt((1 - c) * (1 + c));
      const double distance = 1 - std::abs(c);
      return {slope, c * std::pow(slope, 3) / 2,
              distance > 0 ? slope * distance * geometric_tail(w / distance) / 3 : infinity};
    }

    Series
    acos_series(const double c, const double w)
    {
      return negated(asin_series(c, w));
    }

    Series
    atan_series(const double c, const double w)
    {
      const double slope = 1 / (1 + c * c);
      return {slope, -c * square(slope),
              geometric_tail(w * std::sqrt(slope)) / std::max(3., std::abs(c))};
    }

    /** Its derivative generates Legendre's polynomials, which are at most 1. */
    Series
    asinh_series(const double c, const double w)
    {
      const double slope = 1 / std::hypot(1., c);
      return {slope, -c * std::pow(slope, 3) / 2, geometric_tail(w * slope) / 3};
    }

    /**
     * Its coefficients are sin((k + 1) theta) / distance^(k + 1), where the poles are seen under
     * theta.
     */
    Series
    lorentzian_series(const double c, const double w)
    {
      const double value = 1 / (1 + c * c);
      const double q = w * std::sqrt(value);
      const double sines = std::min(1., (4 + q / std::abs(1 - q)) / std::abs(c));
      return {-2 * c * square(value), (3 - 4 * value) * square(value),
              sines * std::sqrt(value) * geometric_tail(q)};
    }

    Series
    erf_series(const double c, const double w)
    {
      const double slope = erf_factor * std::exp(-c * c);
      const double growth = (2 * std::abs(c) + w) * w;
      return {slope, -c * slope,
              erf_factor * w / 3 * std::exp(growth - c * c) *
                std::min(1., w * w + square(growth) / 2)};
    }

    Series
    erfc_series(const double c, const double w)
    {
      return negated(erf_series(c, w));
    }

    double
    always_one(double /*distance*/)
    {
      return 1;
    }

    double
    sech(const double a)
    {
      return 1 / std::cosh(a);
    }

    /** For a function whose slope falls to both sides of 0. */
    template <Series (*series)(double, double)>
    double
    slope_at(const double distance)
    {
      return std::abs(series(distance, 0).first);
    }

    Expression
    erf_slope(const Expression &a)
    {
      return erf_factor * call("exp", -power(a, 2));
    }

    Expression
    asin_slope(const Expression &a)
    {
      return power(1 - power(a, 2), -0.5);
    }
  } // namespace

  Series
  power_series(const double exponent, const double c, const double w)
  {
    const double p = exponent;
    if (p == 2)
      return {2 * c, 1, 0};
    const double third = std::abs(p * (p - 1) * (p - 2)) / 6;
    const double lowered = p == -1 ? 1 / (c * c * c) : std::pow(c, p - 2);
    Series series{p * lowered * c, p * (p - 1) / 2 * lowered, infinity};
    if (c != 0 && !std::isnormal(lowered))
      return series;
    if (is_natural(p))
      series.tail = third * w * w * w * std::pow(std::abs(c) + w, p - 3);
    else if (const double q = w / std::abs(c); q < 1)
    {
      // From the third on, no binomial coefficient exceeds the one before by more than this ratio.
      const double ratio = std::max(1., std::abs(p - 3) / 4);
      const double sum =
        ratio * q < 0.9 || ratio == 1 ? 1 / (1 - ratio * q) : std::pow(1 - q, -std::abs(p - 3));
      series.tail = third * std::abs(lowered) * w * w * q * sum;
    }
    return series;
  }

  const std::vector<Function> &
  functions()
  {
    using E = const Expression &;
    constexpr Interval real{-infinity, infinity};
    constexpr double monotone = std::numeric_limits<double>::quiet_NaN();
    // clang-format off
    static const std::vector<Function> all = {
      {"sin",  [](double a) { return snapped(std::sin(a), a); },
               [](E a) { return call("cos", a); },                     sin_series,  always_one, real, pi / 2, true},
      {"cos",  [](double a) { return snapped(std::cos(a), a); },
               [](E a) { return -call("sin", a); },                    cos_series,  always_one, real, 0, true},
      {"sech", sech, [](E a) { return -call("sech", a) * call("tanh", a); }, sech_series, sech, real, 0, false, true},
      {"exp",  std::exp,  [](E a) { return call("exp", a); },          exp_series,  nullptr, real, monotone, false, true},
      {"log",  std::log,  [](E a) { return 1 / a; },                   log_series,  nullptr, {0, infinity}},
      {"sqrt", std::sqrt, [](E a) { return 0.5 / call("sqrt", a); },   sqrt_series, nullptr, {0, infinity}},
      {"sinh", std::sinh, [](E a) { return call("cosh", a); },         sinh_series},
      {"cosh", std::cosh, [](E a) { return call("sinh", a); },         cosh_series, nullptr, real, 0},
      {"tanh", std::tanh, [](E a) { return power(call("sech", a), 2); }, tanh_series, slope_at<tanh_series>},
      {"asin", std::asin, asin_slope,                                  asin_series, nullptr, {-1, 1}},
      {"acos", std::acos, [](E a) { return -asin_slope(a); },          acos_series, nullptr, {-1, 1}},
      {"atan", std::atan, [](E a) { return lorentzian(a);          },   atan_series, slope_at<atan_series>},
      {"asinh", std::asinh, [](E a) { return power(1 + power(a, 2), -0.5); }, asinh_series, slope_at<asinh_series>},
      {"erf",  std::erf,  erf_slope,                                   erf_series,  slope_at<erf_series>},
      {"erfc", std::erfc, [](E a) { return -erf_slope(a); },           erfc_series, slope_at<erf_series>}};
    // clang-format on
    return all;
  }

  Expression
  logistic(const Expression &a)
  {
    static const Function function{"logistic",
                                   [](const double z) { return 1 / (1 + std::exp(-z)); },
                                   [](const Expression &z) { return logistic(z) * logistic(-z); },
                                   logistic_series, slope_at<logistic_series>};
    return Expression(Instruction{Operation::function, 0, &function}, {a});
  }

  Expression
  lorentzian(const Expression &a)
  {
    static const Function function{
      "lorentzian",
      [](const double z) { return 1 / (1 + z * z); },
      [](const Expression &z) { return -2 * z * power(lorentzian(z), 2); },
      lorentzian_series,
      [](const double distance) { return 2 * std::pow(1 + square(distance), -1.5); },
      {-infinity, infinity},
      0};
    return Expression(Instruction{Operation::function, 0, &function}, {a});
  }

  const Function &
  function_named(const std::string &name)
  {
    const auto found = std::find_if(functions().begin(), functions().end(),
                                    [&](const Function &f) { return f.name == name; });
    AssertThrow(found != functions().end(), dealii::ExcInternalError());
    return *found;
  }
} // namespace midside
