#pragma once

#include "mesh/coarse_mesh.h"

#include <optional>

namespace midside
{
  /**
   * The indices of two cells that overlap in area, the lower one first, if there are any. The cells
   * must be convex and counter-clockwise, and know which of their edges are boundary.
   *
   * Cells that only touch, as across a crack, do not count, even if the rounding of a mesh file has
   * pushed one slightly into the other.
   */
  std::optional<std::array<unsigned int, 2>>
  find_overlap(const CoarseMesh &mesh);

  /**
   * That goes by the cells' corners. This is a point of the boundary that curves have put inside a
   * cell, if one shows among 32 on each edge. The cells must be valid.
   */
  std::optional<Point>
  find_crossing(const CoarseMesh &mesh);
} // namespace midside
