// A mesher that sees only chords may make cells that fold once their edges are bent. These cures
// change the cells, and never the domain or its regions.
#pragma once

#include "mesh/coarse_mesh.h"

#include <optional>

namespace midside
{
  /** One that cannot be a cell of the start mesh, if there is any. */
  std::optional<CellGeometry>
  find_invalid_cell(const CoarseMesh &mesh);

  /**
   * Splits each invalid cell into triangles around its centre, if these are valid. That cures an
   * angle of 180 degrees, as between two edges on one circle. Returns how many were split.
   */
  unsigned int
  split_flat_corners(CoarseMesh &mesh);

  /**
   * Where a curve bulges through a thin cell, the straight edges beside it are bent likewise, and
   * so on through a layer of cells. Those between the @p regions, which are by cell, stay.
   */
  void
  bend_thin_layers(CoarseMesh &mesh, const std::vector<unsigned int> &regions);
} // namespace midside
