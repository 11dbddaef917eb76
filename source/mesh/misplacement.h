#pragma once

#include "mesh/triangulation.h"

namespace midside
{
  /** How far rounding alone may have put a new vertex from its place between two others. */
  inline double
  largest_misplacement(const Point &start, const Point &end)
  {
    return 16 * epsilon * std::max(start.norm(), end.norm());
  }

  /** The vertex between the two halves of a face. */
  unsigned int
  middle_vertex(const Triangulation::face_iterator &face);

  /**
   * By vertex: how far it has to move in x and in y, at most, for the cells to tile the start
   * mesh's regions exactly.
   *
   * Refinement rounds each new vertex. Most may lie anywhere. But a hanging one belongs in the
   * middle of its edge, and one on the boundary or between regions belongs on that line.
   */
  std::vector<Vector2>
  misplacements(const Triangulation &triangulation, const std::vector<Point> &vertices);
} // namespace midside
