#pragma once

#include "mesh/part_ids.h"

namespace midside
{
  /**
   * The active cells of all ranks as a mesh without hanging nodes: a cell that has one becomes a
   * fan of triangles. Collective.
   */
  CoarseMesh
  mesh_of_leaves(const Triangulation &triangulation, const PartIds &ids);
} // namespace midside
