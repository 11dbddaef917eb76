#include "mesh/curved_cells.h"

namespace midside
{
  CurvedCells::CurvedCells(const Triangulation &triangulation, const CoarseMesh &coarse)
    : triangulation(triangulation)
  {
    if (coarse.bends.empty())
      return;
    moved = triangulation.get_vertices();
    Generation cells;
    for (const auto &cell : triangulation.cell_iterators_on_level(0))
      if (const CoarseCell &own = coarse.cells[cell->index()]; own.is_curved())
        cells.emplace_back(cell, coarse.geometry(own));
    while (!cells.empty())
    {
      // All of a level's vertices come first, since two parents may round one differently.
      for (const auto &[cell, shape] : cells)
        if (cell->has_children())
          place_new_vertices(cell, shape);
        else if (shape.is_curved())
          active.emplace(std::pair(cell->level(), cell->index()), shape);
      cells = children_of(cells);
    }
  }

  void
  CurvedCells::place_new_vertices(const CellIterator &cell, const CellGeometry &shape)
  {
    for (unsigned int e = 0; e < shape.n_corners; ++e)
    {
      // The child at an edge's start has its middle for the corner at which that edge ends.
      const auto [start, end] = shape.edge_corners(e);
      const Point middle = (shape.corners[start] + shape.corners[end]) / 2;
      moved[cell->child(start)->vertex_index(end)] =
        shape.is_curved(e) ? middle + shape.blending().bends[e].offset(0.5) : middle;
    }
    if (!shape.is_triangle())
      moved[cell->child(0)->vertex_index(3)] = shape.centre();
  }

  CurvedCells::Generation
  CurvedCells::children_of(const Generation &parents)
  {
    Generation children;
    for (const auto &[cell, shape] : parents)
    {
      const bool is_nested = cell->has_children() && !shape.is_mildly_curved();
      for (unsigned int child = 0; child < cell->n_children(); ++child)
      {
        std::array<Bend, 4> bends;
        for (unsigned int e = 0; e < shape.n_corners && shape.is_curved(); ++e)
        {
          const auto [start, end] = shape.edge_corners(e);
          bends[e] =
            shape.bend_of_cut(CellGeometry::child_corner(shape.n_corners, child, start),
                              CellGeometry::child_corner(shape.n_corners, child, end), is_nested);
        }
        children.emplace_back(cell->child(child),
                              straight_geometry(cell->child(child)).with_bends(std::move(bends)));
      }
    }
    return children;
  }

  CellGeometry
  CurvedCells::straight_geometry(const CellIterator &cell) const
  {
    const unsigned int n = cell->n_vertices();
    const auto corner = [&](const unsigned int v) { return vertices()[cell->vertex_index(v)]; };
    return {{{corner(0), corner(1), corner(2), corner(n - 1)}}, n};
  }

  CellGeometry
  CurvedCells::geometry(const CellIterator &cell) const
  {
    const auto found = active.find({cell->level(), cell->index()});
    return found != active.end() ? found->second : straight_geometry(cell);
  }
} // namespace midside
