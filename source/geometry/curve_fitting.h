// Bends for curves that are known only by their points.
#pragma once

#include "geometry/bend.h"

#include <functional>
#include <optional>

namespace midside
{
  struct Curve
  {
    /** Its point at a value of its parameter. */
    std::function<Point(double)> at;
    /** By how much rounding makes these scatter. */
    double noise = 0;
    /** Parameters, in order, that leave no room for a feature between them. */
    std::vector<double> probes = {};
    /** Then no part of it is straight, whatever its points look like. */
    bool is_arc = false;
  };

  /**
   * Of the polynomial through points at even steps of its parameter, as the nodes on an edge of a
   * cell of higher order are. It is straight if they keep to the chord.
   */
  Bend
  bend_through(const std::vector<Point> &points);

  /** Curve::noise, as it shows between two parameters. */
  double
  noise_of(const Curve &curve, double first, double last);

  /** Whether the part between two parameters keeps to its chord, as far as coordinates can tell. */
  bool
  is_straight(const Curve &curve, double first, double last);

  /**
   * The bend of such a part, by Chebyshev interpolation. Nothing unless it meets the curve to some
   * dozens of times the noise, at 200 points or more. What it misses is its blur.
   */
  std::optional<Bend>
  fit_bend(const Curve &curve, double first, double last);

  /** The same for a part that runs along its chord at any speed, which its bend then evens out. */
  std::optional<Bend>
  fit_chord(const Curve &curve, double first, double last);

  /**
   * The parameters at which a part must be split so that each piece has a bend, in order: a
   * spline's knots, or places along a long arc. Nothing if that takes thousands.
   */
  std::optional<std::vector<double>>
  find_knots(const Curve &curve, double first, double last);
} // namespace midside
