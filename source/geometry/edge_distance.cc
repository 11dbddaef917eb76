#include "geometry/edge_distance.h"

namespace midside
{
  namespace
  {
    /** The least (y . Q y)^(1/2) on the segment from @p a to @p b. */
    double
    least_on_segment(const Vector2 &a, const Vector2 &b, const Matrix2 &form)
    {
      const Vector2 step = b - a;
      const double t = std::clamp(-(a * form * step) / (step * form * step), 0., 1.);
      const Vector2 y = std::isnan(t) ? a : a + t * step;
      return std::sqrt(std::max(y * form * y, 0.));
    }
  } // namespace

  double
  nearest_place(const CellGeometry &cell,
                const unsigned int edge,
                const Point &x,
                const Interval &range)
  {
    constexpr unsigned int n_samples = 8;
    constexpr unsigned int n_steps = 12; // of Gauss and Newton; one is exact on a straight edge
    const bool is_curved = cell.is_curved(edge);
    double t = 0;
    for (unsigned int i = 1; i <= n_samples && is_curved; ++i)
      if (const double other = 1. * i / n_samples;
          x.distance(cell.on_edge(edge, other)) < x.distance(cell.on_edge(edge, t)))
        t = other;
    for (unsigned int step = 0; step < (is_curved ? n_steps : 1); ++step)
    {
      const Vector2 tangent = cell.tangent(edge, t);
      t = std::clamp(t + (x - cell.on_edge(edge, t)) * tangent / tangent.norm_square(), range.low,
                     range.high);
    }
    return t;
  }

  double
  least_distance(const CellGeometry &cell,
                 const unsigned int edge,
                 const Point &x,
                 const Matrix2 &form)
  {
    // A part of the length h in t keeps within h^2 / 8 times the second derivative of its chord.
    double second_derivative = 0;
    if (cell.is_curved(edge))
    {
      const std::vector<Vector2> powers = cell.blending().bends[edge].tangent(cell.edge(edge));
      for (unsigned int k = 1; k < powers.size(); ++k)
        second_derivative += 2 * k * std::sqrt(powers[k] * form * powers[k]);
    }
    constexpr double accuracy = 0.02;
    constexpr double shortest = 1e-8; // its sag is that of rounding
    double least = infinity;
    for (std::vector<Interval> parts = {{0, 1}}; !parts.empty();)
    {
      const Interval part = parts.back();
      parts.pop_back();
      const double sag = second_derivative * square(part.width()) / 8;
      const double of_chord =
        least_on_segment(cell.on_edge(edge, part.low) - x, cell.on_edge(edge, part.high) - x, form);
      if (sag <= accuracy * of_chord || part.width() < shortest)
        least = std::min(least, std::max(of_chord - sag, 0.));
      else
        parts.insert(parts.end(), {{part.low, part.middle()}, {part.middle(), part.high}});
    }
    return least;
  }

  bool
  passes_through(const CellGeometry &cell,
                 const unsigned int edge,
                 const Point &x,
                 const double rounding)
  {
    if (cell.is_curved(edge))
      return cell.on_edge(edge, nearest_place(cell, edge, x, continued_edge)).distance(x) <=
             rounding;
    const Vector2 start = cell.on_edge(edge, 0) - x;
    const Vector2 end = cell.on_edge(edge, 1) - x;
    return std::abs(cross(start, end)) <= rounding * (start.norm() + end.norm());
  }
} // namespace midside
