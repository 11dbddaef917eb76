#pragma once

#include "import/curves.h"

namespace midside
{
  /** A curve of a model, and what a mesher has made of it. */
  struct MeshedCurve
  {
    Curve curve;
    /** In order; two at least. */
    std::vector<CurveNode> nodes;
    /** How many surfaces of the model it bounds; 1 if it is embedded in one. */
    unsigned int n_surfaces = 0;
    bool is_straight = false;
  };

  /**
   * A mesher sees only chords. So it loses a lens whose two sides have one chord, and a hole or
   * an inner curve that lies between a curve and its chord. Returns smaller sizes for the edges of
   * all that is lost.
   */
  std::vector<SizeRequest>
  find_lost_edges(const RawMesh &mesh, const std::vector<MeshedCurve> &curves);
} // namespace midside
