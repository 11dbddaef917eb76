#include "mesh/sampled_curve.h"

namespace midside
{
  namespace
  {
    /** By region and vertex: where the straight edge of the region's outline that starts there
     * ends. */
    using Outlines = std::map<std::pair<unsigned int, unsigned int>, unsigned int>;

    Outlines
    straight_outlines(const CoarseMesh &mesh)
    {
      Outlines outlines;
      const auto take = [&](const CoarseCell &cell, const unsigned int i) {
        if (cell.bends[i] == no_index && mesh.circles.count(cell.boundaries[i]) == 0)
          outlines[{cell.region, cell.vertices[i]}] = cell.next_vertex(i);
      };
      for (const CoarseCell &cell : mesh.cells)
        for (unsigned int i = 0; i < cell.n_corners; ++i)
          if (cell.boundaries[i] != no_index)
            take(cell, i);
      if (mesh.regions.size() > 1)
        mesh.for_inner_edges([&](const std::size_t one, const std::size_t other) {
          if (mesh.cells[one / 4].region != mesh.cells[other / 4].region)
            for (const std::size_t side : {one, other})
              take(mesh.cells[side / 4], side % 4);
        });
      return outlines;
    }

    /** Whether the first @p n turns of a path lie in the range, and give similar curvatures. */
    bool
    turns_evenly(const std::vector<Point> &path, const std::size_t n, const Interval &degrees)
    {
      if (path.size() < n + 2)
        return false;
      Interval curvatures = Interval::empty();
      for (std::size_t i = 1; i <= n; ++i)
      {
        const Vector2 before = path[i] - path[i - 1];
        const Vector2 after = path[i + 1] - path[i];
        const double turn = std::atan2(cross(before, after), before * after) * 180 / pi;
        if (std::abs(turn) < degrees.low || std::abs(turn) > degrees.high)
          return false;
        curvatures.include(turn / (before.norm() + after.norm()));
      }
      return curvatures.magnitude() < 3 * curvatures.distance_to_zero();
    }
  } // namespace

  std::optional<Point>
  find_sampled_curve(const CoarseMesh &mesh)
  {
    // Gmsh gives a circle seven edges at least. Two turns must be slighter than a chamfer's, and
    // larger than the rounding of a file can make them.
    constexpr Interval of_three{1e-3, 52};
    constexpr Interval of_two{0.1, 35};
    const Outlines outlines = straight_outlines(mesh);
    for (auto first = outlines.begin(); first != outlines.end(); ++first)
    {
      std::vector<Point> path = {mesh.vertices[first->first.second]};
      for (auto edge = first; edge != outlines.end() && path.size() < 5;
           edge = outlines.find({edge->first.first, edge->second}))
        path.push_back(mesh.vertices[edge->second]);
      if (turns_evenly(path, 3, of_three) || turns_evenly(path, 2, of_two))
        return path[1];
    }
    return std::nullopt;
  }
} // namespace midside
