#pragma once

#include "mesh/mesh.h"

namespace midside
{
  /**
   * The facets between cells whose regions @p differ. A hanging edge counts with both halves or
   * with none, so that the coarse cell can take its edge as a whole: on a caller's mesh, the two
   * fine cells may lie in different regions. Collective.
   */
  std::vector<Facet>
  interfaces(const Mesh &mesh, const std::function<bool(unsigned int, unsigned int)> &differ);
} // namespace midside
