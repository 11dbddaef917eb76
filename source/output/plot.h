#pragma once

#include "base/types.h"

namespace midside
{
  /** A plot over a logarithmic x axis, as inline SVG with its legend. */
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
    bool is_logarithmic = true;
    std::vector<Curve> curves;
    /** A dashed line, not counted in the axes' ranges. */
    Curve reference;

    /** Leaves out the points that the axes cannot show; empty if none is left. */
    std::string
    html() const;
  };
} // namespace midside
