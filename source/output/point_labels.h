#pragma once

#include "geometry/box.h"

namespace midside
{
  /** A named dot on a picture. */
  struct Label
  {
    /** From the top left corner, in shares of the picture's width and height. */
    Point place;
    std::string name;
    /** A boundary's lowest value, which gets a square. */
    bool is_lowest;
  };

  /**
   * The dots, each with its name on the side where that hides least of the others. The report has
   * no script, so sizes are guessed for a wide screen.
   */
  std::string
  html_of(const std::vector<Label> &labels, double aspect_ratio);
} // namespace midside
