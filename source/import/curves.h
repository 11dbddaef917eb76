#pragma once

#include "geometry/curve_fitting.h"
#include "import/raw_mesh.h"

namespace midside
{
  /** A node of a mesh on a curve. */
  struct CurveNode
  {
    unsigned int node;
    double parameter;
  };

  /** Makes the edges of a RawMesh follow parametrised curves. */
  class CurveFollower
  {
  public:
    CurveFollower(RawMesh &mesh, const Path &file)
      : mesh(mesh)
      , file(file)
    {}

    /**
     * Bends the edges between the @p nodes, which are in order. A polynomial cannot follow a spline
     * across a knot, so an edge is split there, unless an inner node is near enough to move to it.
     */
    void
    follow(const Curve &curve, std::vector<CurveNode> nodes);

    /** Splits the cells and lines whose edges were split. */
    void
    finish();

  private:
    void
    place(const Curve &curve, const CurveNode &node);
    void
    split_cell(RawMesh::Item cell);
    /** From @p start to @p end, without these. */
    std::vector<unsigned int>
    nodes_between(unsigned int start, unsigned int end) const;

    RawMesh &mesh;
    const Path &file;
    /** By the two ends of an edge, in the curve's direction. */
    std::map<std::pair<unsigned int, unsigned int>, std::vector<unsigned int>> inserted;
  };

  /** Whether some edge between the @p nodes is no part of the curve. */
  bool
  leaves_chords(const Curve &curve, const std::vector<CurveNode> &nodes);
} // namespace midside
