#pragma once

#include "mesh/triangulation.h"

namespace midside
{
  /**
   * The true shapes of a triangulation's cells. deal.II refines the start mesh's polygon; here each
   * new vertex is its parent's image of the same unit point, and each half of an edge takes half of
   * its parameter range. So the cells tile the curved domain, also where nodes hang.
   *
   * The new edges inside a mildly curved cell are straight, which leaves one layer of curved cells.
   * Others, such as those of a thin coating, are nested: their children keep to their map.
   */
  class CurvedCells
  {
  public:
    CurvedCells(const Triangulation &triangulation, const CoarseMesh &coarse);

    const std::vector<Point> &
    vertices() const
    {
      return moved.empty() ? triangulation.get_vertices() : moved;
    }

    /** Of an active cell. */
    CellGeometry
    geometry(const CellIterator &cell) const;

  private:
    using Generation = std::vector<std::pair<CellIterator, CellGeometry>>;

    void
    place_new_vertices(const CellIterator &cell, const CellGeometry &shape);
    Generation
    children_of(const Generation &parents);
    CellGeometry
    straight_geometry(const CellIterator &cell) const;

    const Triangulation &triangulation;
    /** Empty if there are no curves. */
    std::vector<Point> moved;
    /** By level and index. */
    std::map<std::pair<int, int>, CellGeometry> active;
  };
} // namespace midside
