#pragma once

#include "base/interval.h"
#include "base/types.h"

#include <array>

namespace midside
{
  /** The ranges of x and of y. */
  using Box = std::array<Interval, 2>;

  template <typename Points>
  Box
  bounding_box(const Points &points)
  {
    Box box = {{Interval::empty(), Interval::empty()}};
    for (const Point &point : points)
      for (const unsigned int d : {0, 1})
        box[d].include(point[d]);
    return box;
  }

  /** In deal.II's order. */
  inline std::array<Point, 4>
  corners_of(const Box &box)
  {
    const auto [x, y] = box;
    return {{{x.low, y.low}, {x.high, y.low}, {x.low, y.high}, {x.high, y.high}}};
  }
} // namespace midside
