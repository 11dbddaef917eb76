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
} // namespace midside
