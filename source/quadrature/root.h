#pragma once

#include "base/types.h"

#include <boost/math/tools/toms748_solve.hpp>

namespace midside
{
  /**
   * The zero of a monotone function between @p a and @p b, to rounding or to the given @p accuracy.
   * Without a change of sign, the end that is nearer to it.
   */
  template <typename Callable>
  double
  zero_of(const Callable &f, const double a, const double b, const double accuracy)
  {
    const double at_a = f(a);
    const double at_b = f(b);
    if (!((at_a < 0 && at_b > 0) || (at_a > 0 && at_b < 0)))
      return std::abs(at_a) <= std::abs(at_b) ? a : b;
    const auto is_close = [&](const double low, const double high) {
      return high - low <= accuracy + 2 * epsilon * std::abs(high);
    };
    std::uintmax_t n_steps = 400;
    const auto [low, high] =
      boost::math::tools::toms748_solve(f, a, b, at_a, at_b, is_close, n_steps);
    return (low + high) / 2;
  }
} // namespace midside
