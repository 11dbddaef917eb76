#pragma once

#include "import/brep_knots.h"
#include "import/curves.h"

#include <set>
#include <unordered_map>

namespace midside
{
  /** The numbers in a RawMesh of Gmsh's nodes. */
  using NodeOfTag = std::unordered_map<std::size_t, unsigned int>;

  /** The curves of the script that Gmsh has open. */
  class GmshCurves
  {
  public:
    /** Writes a file into the @p scratch directory. */
    explicit GmshCurves(const Path &scratch);

    /** With what its type tells about it, and its probes. */
    Curve
    curve(int entity, const RawMesh &mesh, const std::vector<CurveNode> &nodes) const;

    /** The @p nodes on a curve, with their parameters. */
    static std::vector<CurveNode>
    in_order(int entity,
             const RawMesh &mesh,
             std::set<unsigned int> nodes,
             const NodeOfTag &node_of_tag);

  private:
    /** The model's points at which no curve ends, as a spline's inner control points are. */
    std::vector<Point> free_points;
    /** OpenCASCADE moves a spline without its control points, but it can export the knots. */
    std::optional<BrepKnots> knots;
  };
} // namespace midside
