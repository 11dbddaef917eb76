#pragma once

#include "import/raw_mesh.h"

namespace midside
{
  /** Which two of a file's three coordinates are x and y. */
  struct CoordinatePlane
  {
    std::array<unsigned int, 2> axes{{0, 1}};

    Point
    operator()(const std::vector<double> &x) const
    {
      return {x.at(axes[0]), x.at(axes[1])};
    }
  };

  /**
   * Finds the coordinate plane to which the cells are parallel, and makes it the x-y plane. Refuses
   * a mesh that has none, or whose nodes are missing or not finite.
   */
  CoordinatePlane
  turn_into_plane(RawMesh &mesh, const Path &file);

  /** Bends the edges of the cells of higher order through their nodes. Lines keep their ends. */
  void
  bend_cells(RawMesh &mesh, Curves curves, const Path &file);

  /** About the origin. */
  void
  scale(RawMesh &mesh, double factor);
} // namespace midside
