// Bends for curves that are known only by their points.
#pragma once

#include "geometry/bend.h"

#include <functional>
#include <optional>

namespace midside
{
  /** A curve's point at a value of its parameter. */
  using Curve = std::function<Point(double)>;

  /**
   * Of the polynomial through points at even steps of its parameter, as the nodes on an edge of a
   * cell of higher order are. It is straight if they keep to the chord.
   */
  Bend
  bend_through(const std::vector<Point> &points);

  /** By how much the points between two parameters scatter through rounding. */
  double
  noise_of(const Curve &curve, double first, double last);

  /**
   * The bend of the part between two parameters, by Chebyshev interpolation. Nothing unless it
   * meets the curve to some dozens of times its @p noise, at about 200 points. A part that keeps to
   * its chord is straight, however it is parametrised.
   */
  std::optional<Bend>
  fit_bend(const Curve &curve, double first, double last, double noise);

  /**
   * The parameters at which a part must be split so that each piece has a bend, in order: a
   * spline's knots, or places along a long arc. Nothing if that takes thousands.
   */
  std::optional<std::vector<double>>
  find_knots(const Curve &curve, double first, double last, double noise);
} // namespace midside
