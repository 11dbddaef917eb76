#pragma once

#include "geometry/curve_fitting.h"
#include "import/raw_mesh.h"
#include "import/size_field.h"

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
    follow(Curve curve, std::vector<CurveNode> nodes);

    /**
     * Splits the cells and lines whose edges were split. Returns where a curve folds a cell, or
     * nearly does.
     */
    std::vector<SizeRequest>
    finish();

    /** Where a knot has landed beyond its cell, so that not even the corners make a mesh. */
    std::optional<Point> inverted_cell;

  private:
    void
    place(const Curve &curve, const CurveNode &node);
    void
    bend_edge(const Curve &curve, const CurveNode &start, const CurveNode &end);
    void
    split_cell(RawMesh::Item cell);
    CellGeometry
    geometry(const RawMesh::Item &cell) const;
    /** For half the length of each of its curved edges. */
    void
    request_halving(const RawMesh::Item &cell, std::vector<SizeRequest> &requests) const;
    /** From @p start to @p end, without these. */
    std::vector<unsigned int>
    nodes_between(unsigned int start, unsigned int end) const;

    RawMesh &mesh;
    const Path &file;
    /** By the two ends of an edge, in the curve's direction. */
    std::map<std::pair<unsigned int, unsigned int>, std::vector<unsigned int>> inserted;
  };
} // namespace midside
