#include "postprocess/posed_goal.h"

#include "base/text.h"

namespace midside
{
  PosedGoal::PosedGoal(Goal goal,
                       const CoarseMesh &mesh,
                       const Problem &problem,
                       Messages &warnings)
    : Goal(std::move(goal))
    , mesh(&mesh)
    , n_coarse_cells(mesh.cells.size())
  {
    if (kind != Kind::point)
      return;
    location = locate(mesh, point);
    // A polygon whose new vertices go on arcs may yet grow over the point, or shrink away from it.
    const bool is_final = mesh.circles.empty();
    if (!location && is_final)
    {
      const auto [x, y] = mesh.box();
      throw error("Goal/Point", short_text(point) + " lies outside the mesh, whose box runs from " +
                                  short_text(Point(x.low, y.low)) + " to " +
                                  short_text(Point(x.high, y.high)) + ".");
    }
    if (!location)
      return;
    if (direction && location->boundary_edges.empty()) // it needs no edge to lie on
      std::tie(location->point, location->shift) = std::pair(point, 0.);
    if (is_final)
    {
      point = location->point;
      point_rounding = location->rounding;
    }
    // At a singular vertex even a tiny move changes the value, so all results name the new place.
    if (is_final && location->shift > few_roundings * point.norm())
    {
      const std::string place = "(" + exact_text(point[0]) + ", " + exact_text(point[1]) + ")";
      warnings.push_back("The point of " + in_quotes(name.empty() ? description : name) +
                         " was moved by " + short_text(location->shift, 2) +
                         ", onto an edge or a vertex. The result is for " + place + ".");
      description += ", moved to " + place;
    }
    extraction.emplace(*location, direction, mesh, problem);
  }
} // namespace midside
