// The number of cells that cover a point changes only across boundary edges. So if any cells
// overlap, then some cell meets a boundary edge and overlaps that edge's cell.

#include "mesh/overlap.h"

#include "geometry/hull.h"

#include <deal.II/numerics/rtree.h>

namespace midside
{
  namespace
  {
    /** How far @p other reaches behind the edge of @p cell behind which it reaches least. */
    double
    penetration(const CellGeometry &cell, const CellGeometry &other)
    {
      double least = infinity;
      for (unsigned int e = 0; e < cell.n_corners; ++e)
      {
        const Vector2 normal = cell.normal(e, 0);
        double depth = -infinity;
        for (const Point &corner : other.corners)
          depth = std::max(depth, (cell.on_edge(e, 0) - corner) * normal);
        least = std::min(least, depth);
      }
      return least;
    }

    using CellBox = dealii::BoundingBox<2>;

    /** Whether an overlap of two cells by this @p depth is more than rounding. */
    bool
    is_deep(const double depth,
            const CellGeometry &a,
            const CellGeometry &b,
            const double largest_coordinate)
    {
      constexpr double rounding = 16 * epsilon;
      if (depth <= rounding * largest_coordinate)
        return false;
      // Files may have as few as six digits. In map coordinates that would excuse whole cells, so
      // rounding must also be small against the thinner cell.
      constexpr double rounding_of_files = 2e-5;
      constexpr double share_of_cell = 0.01;
      const double thickness = std::min(penetration(a, a), penetration(b, b));
      return depth > std::min(rounding_of_files * largest_coordinate, share_of_cell * thickness);
    }

    /** Convex cells that do not overlap are separated by an edge of one of them. */
    bool
    cells_overlap(const CellGeometry &a, const CellGeometry &b, const double largest_coordinate)
    {
      return is_deep(std::min(penetration(a, b), penetration(b, a)), a, b, largest_coordinate);
    }
  } // namespace

  std::optional<std::array<unsigned int, 2>>
  find_overlap(const CoarseMesh &mesh)
  {
    std::vector<std::pair<CellBox, unsigned int>> boundary_edges;
    double largest_coordinate = 0;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int i = 0; i < mesh.cells[c].n_corners; ++i)
        if (const CoarseCell &cell = mesh.cells[c]; cell.boundaries[i] != no_index)
        {
          const Point &start = mesh.vertices[cell.vertices[i]];
          boundary_edges.emplace_back(
            CellBox(std::array{start, mesh.vertices[cell.next_vertex(i)]}), c);
          largest_coordinate =
            std::max({largest_coordinate, std::abs(start[0]), std::abs(start[1])});
        }
    const auto tree = dealii::pack_rtree(boundary_edges);

    std::vector<std::pair<CellBox, unsigned int>> nearby;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
    {
      const CellGeometry cell = mesh.straight_geometry(mesh.cells[c]);
      nearby.clear();
      tree.query(boost::geometry::index::intersects(CellBox(cell.corners)),
                 std::back_inserter(nearby));
      for (const auto &[box, other] : nearby)
        if (other != c &&
            cells_overlap(cell, mesh.straight_geometry(mesh.cells[other]), largest_coordinate))
          return {{{std::min(c, other), std::max(c, other)}}};
    }
    return std::nullopt;
  }

  std::optional<Point>
  find_crossing(const CoarseMesh &mesh)
  {
    std::vector<CellGeometry> cells;
    std::vector<std::pair<CellBox, unsigned int>> boxes;
    for (const CoarseCell &cell : mesh.cells)
      boxes.emplace_back(CellBox(corners_of(box_around(cells.emplace_back(mesh.geometry(cell))))),
                         boxes.size());
    const auto tree = dealii::pack_rtree(boxes);
    const auto [x, y] = bounding_box(mesh.vertices);
    const double largest_coordinate = std::max(x.magnitude(), y.magnitude());

    constexpr unsigned int n_samples = 32;
    std::vector<std::pair<CellBox, unsigned int>> nearby;
    for (unsigned int c = 0; c < cells.size(); ++c)
      for (unsigned int i = 0; i < cells[c].n_corners; ++i)
        for (unsigned int k = 0; k < n_samples && mesh.cells[c].boundaries[i] != no_index; ++k)
        {
          const Point point = cells[c].on_edge(mesh.cells[c].edge_number(i), 1. * k / n_samples);
          nearby.clear();
          tree.query(boost::geometry::index::intersects(point), std::back_inserter(nearby));
          for (const auto &[box, other] : nearby)
            if (other != c && (cells[c].is_curved() || cells[other].is_curved()) &&
                is_deep(-cells[other].signed_distance(point), cells[c].straight(),
                        cells[other].straight(), largest_coordinate))
              return point;
        }
    return std::nullopt;
  }
} // namespace midside
