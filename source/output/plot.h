#pragma once

#include "base/types.h"

namespace midside
{
  /** One of a dozen colours that are easy to tell apart, as CSS. */
  std::string
  ink_of(std::size_t index);

  /** The largest of 1, 2 and 5 times a power of ten that is at most @p limit. */
  double
  round_step(double limit);

  /** A plot as inline SVG with its legend. */
  struct Plot
  {
    struct Curve
    {
      std::string name;
      std::vector<Point> points;
      /** If given, the area between the two is filled. */
      std::vector<Point> other_edge;
    };

    std::string x_label = "cells";
    /** Then x is logarithmic, and each point has a dot. Else a line breaks where it has no value.
     */
    bool is_over_cells = true;
    /** Of y. */
    bool is_logarithmic = true;
    std::vector<Curve> curves;
    /** A dashed line, not counted in the axes' ranges. */
    Curve reference;

    /** Leaves out the points that the axes cannot show; empty if none is left. */
    std::string
    figure(const std::string &title, const std::string &caption) const;
  };
} // namespace midside
