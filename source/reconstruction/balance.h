#pragma once

#include "mesh/mesh.h"

namespace midside
{
  /** Fluxes through the edges of a mesh, and what each cell still lacks for its balance. */
  struct FluxNetwork
  {
    /** For each facet, from its first side to its second. Ranks that share a facet agree on it. */
    std::vector<double> facet_fluxes;
    /** Outward, for each boundary edge. */
    std::vector<double> boundary_fluxes;
    /** For each owned cell: its outflow plus the integral of f. */
    std::vector<double> defects;
  };

  /**
   * Changes the fluxes so that every defect vanishes, whatever the solver left. Defects travel
   * along a spanning tree of well-conducting edges to the boundary edges that are outlets. Without
   * an outlet they must add up to zero. Collective; ranks gather data per piece, not per cell.
   *
   * @p conductivity is given on all cells, @p is_outlet on the boundary edges.
   */
  void
  balance(const Mesh &mesh,
          const std::vector<double> &conductivity,
          const std::vector<bool> &is_outlet,
          FluxNetwork &network);
} // namespace midside
