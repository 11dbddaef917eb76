#include "mesh/sampled_curve.h"

namespace midside
{
  namespace
  {
    /** By region and start: the end of each straight edge of the region's outline. */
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

    /** In degrees. Below it, a turn may be the rounding of a file. */
    constexpr double least_turn = 1e-3;

    /** The first turns of an outline after one of its edges, in degrees. */
    struct Turns
    {
      Turns(const CoarseMesh &mesh, const Outlines &outlines, Outlines::const_iterator edge)
      {
        const auto vector_of = [&](const Outlines::const_iterator &e) {
          return mesh.vertices[e->second] - mesh.vertices[e->first.second];
        };
        for (std::size_t n_steps = 0; angles.size() < 3 && n_steps < outlines.size(); ++n_steps)
        {
          const Vector2 before = vector_of(edge);
          edge = outlines.find({edge->first.first, edge->second});
          if (edge == outlines.end())
            return;
          const double turn =
            std::atan2(cross(before, vector_of(edge)), before * vector_of(edge)) * 180 / pi;
          if (std::abs(turn) >= least_turn)
            angles.push_back(turn);
          else if (angles.empty())
            return;
          else
            n_adjacent = std::min(n_adjacent, angles.size());
        }
      }

      /** Whether the first @p n go the same way, lie in the range, and agree to the factor. */
      bool
      are_even(const std::size_t n, const Interval &sizes, const double factor) const
      {
        if (angles.size() < n)
          return false;
        Interval range = Interval::empty();
        for (std::size_t i = 0; i < n; ++i)
          range.include(angles[i]);
        return range.distance_to_zero() >= sizes.low &&
               range.magnitude() <= std::min(sizes.high, factor * range.distance_to_zero());
      }

      std::vector<double> angles;
      /** How many of them have single edges between them. */
      std::size_t n_adjacent = 3;
    };
  } // namespace

  std::optional<Point>
  find_sampled_curve(const CoarseMesh &mesh)
  {
    // Gmsh gives a circle seven edges at least. Sides of several edges are more likely meant to be
    // straight. Two turns must be slighter than a chamfer's, and nearly equal.
    const Outlines outlines = straight_outlines(mesh);
    for (auto first = outlines.begin(); first != outlines.end(); ++first)
      if (const Turns turns(mesh, outlines, first);
          turns.are_even(3, {least_turn, turns.n_adjacent == 3 ? 52. : 25.}, 3) ||
          (turns.n_adjacent >= 2 && turns.are_even(2, {0.1, 35}, 1.1)))
        return mesh.vertices[first->second];
    return std::nullopt;
  }
} // namespace midside
