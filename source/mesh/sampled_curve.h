#pragma once

#include "mesh/coarse_mesh.h"

#include <optional>

namespace midside
{
  /** What shows that the user may have meant a curved domain, and not the mesh's polygon. */
  struct Outline
  {
    std::optional<Point> sampled_curve;
    bool has_dropped_curves = false;
    /** Of a caller's triangulation. */
    bool has_manifolds = false;
  };

  /**
   * A vertex at which straight edges of the boundary, or between regions, look like the chords of a
   * curve: several in a row turn a little, the same way and by similar angles.
   */
  std::optional<Point>
  find_sampled_curve(const CoarseMesh &mesh);
} // namespace midside
