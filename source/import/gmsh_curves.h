#pragma once

#include "import/brep_knots.h"
#include "import/lost_curves.h"
#include "import/raw_geometry.h"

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
    GmshCurves(const Path &scratch, const CoordinatePlane &plane);

    /** From the @p nodes on it. Nothing if these make no edge. */
    std::optional<MeshedCurve>
    meshed(int entity,
           const RawMesh &mesh,
           const std::set<unsigned int> &nodes,
           const NodeOfTag &node_of_tag) const;

    /** The share of its true length that Gmsh sees when it meshes a curve. */
    double
    share_of_length(int entity) const;

  private:
    CoordinatePlane plane;
    /** By entity: as in MeshedCurve. */
    std::map<int, unsigned int> n_surfaces;
    std::map<int, double> shares_of_length;
    /** The model's points at which no curve ends, as a spline's inner control points are. */
    std::vector<Point> free_points;
    /** OpenCASCADE moves a spline without its control points, but it can export the knots. */
    std::optional<BrepKnots> knots;
  };
} // namespace midside
