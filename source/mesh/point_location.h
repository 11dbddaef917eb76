#pragma once

#include "mesh/coarse_mesh.h"

#include <optional>

namespace midside
{
  /** Where a point lies in a coarse mesh: in a cell, on an edge, or on a vertex. */
  struct PointLocation
  {
    /** One cell's part of the point's neighbourhood. */
    struct Sector
    {
      unsigned int cell;
      /** The unit tangents that bound it, counter-clockwise; equal for a full turn. */
      Vector2 from;
      Vector2 to;
    };

    /** A boundary edge that holds the point. */
    struct OnBoundary
    {
      unsigned int cell;
      /** At which the edge starts. */
      unsigned int corner;
      double along;
    };

    /** On the vertex or the edge, if it was given within `rounding` of one or just outside. */
    Point point;
    /** How far that has moved it. */
    double shift = 0;
    /** Places that are closer to each other than this cannot be told apart here. */
    double rounding = 0;
    std::vector<Sector> sectors;
    std::vector<OnBoundary> boundary_edges;
    /** False on a side of a slit, and where two parts of the domain touch. */
    bool is_one_fan = true;
  };

  /** Empty if the point lies outside the mesh. */
  std::optional<PointLocation>
  locate(const CoarseMesh &mesh, const Point &x);
} // namespace midside
