#include "mesh/point_location.h"

#include "geometry/edge_distance.h"
#include "geometry/hull.h"

namespace midside
{
  namespace
  {
    /** Of a cell's diameter: a point that was typed with ten digits may lie so far outside. */
    constexpr double just_outside = 1e-10;

    /** An edge of a cell near the point. */
    struct NearEdge
    {
      unsigned int cell;
      unsigned int corner;
      double along;
      Point nearest;
      double distance;
    };

    /** The cells that hold a point or nearly so, with all their edges. */
    struct Surroundings
    {
      Surroundings(const CoarseMesh &mesh, const Point &x)
      {
        for (unsigned int c = 0; c < mesh.cells.size(); ++c)
        {
          const CoarseCell &cell = mesh.cells[c];
          const CellGeometry geometry = mesh.geometry(cell);
          const auto [across, up] = box_around(geometry);
          double own = thirteen_digits * std::max(across.magnitude(), up.magnitude());
          for (unsigned int i = 0; i < cell.n_corners; ++i)
            own = std::max(own, 4 * mesh.bend(cell, i).blur);
          const double slack = just_outside * geometry.diameter() + 4 * own;
          if (x[0] < across.low - slack || x[0] > across.high + slack || x[1] < up.low - slack ||
              x[1] > up.high + slack || geometry.signed_distance(x) > slack)
            continue;
          rounding = std::max(rounding, own);
          if (geometry.signed_distance(x) <= 0)
            holder = c;
          for (unsigned int i = 0; i < cell.n_corners; ++i)
          {
            const double t = nearest_place(geometry, cell.edge_number(i), x);
            const Point nearest = geometry.on_edge(cell.edge_number(i), t);
            edges.push_back({c, i, t, nearest, nearest.distance(x)});
          }
        }
        std::stable_sort(edges.begin(), edges.end(), [](const NearEdge &a, const NearEdge &b) {
          return a.distance < b.distance;
        });
      }

      static constexpr double thirteen_digits = 1e-13;
      /** The nearest first. */
      std::vector<NearEdge> edges;
      unsigned int holder = no_index;
      double rounding = 0;
    };

    Vector2
    direction_of(const CoarseMesh &mesh,
                 const CoarseCell &cell,
                 const unsigned int corner,
                 const double t)
    {
      const Vector2 tangent = mesh.geometry(cell).tangent(cell.edge_number(corner), t);
      return tangent / tangent.norm();
    }

    void
    add_vertex(const CoarseMesh &mesh,
               const std::vector<NearEdge> &edges,
               const unsigned int vertex,
               PointLocation &location)
    {
      location.point = mesh.vertices[vertex];
      for (const NearEdge &edge : edges)
      {
        const CoarseCell &cell = mesh.cells[edge.cell];
        const unsigned int i = edge.corner;
        const unsigned int before = (i + cell.n_corners - 1) % cell.n_corners;
        if (cell.vertices[i] == vertex)
          location.sectors.push_back(
            {edge.cell, direction_of(mesh, cell, i, 0), -direction_of(mesh, cell, before, 1)});
        if (cell.boundaries[i] != no_index &&
            (cell.vertices[i] == vertex || cell.next_vertex(i) == vertex))
          location.boundary_edges.push_back({edge.cell, i, cell.vertices[i] == vertex ? 0. : 1.});
      }
    }

    /** Of the first of the @p edges. */
    void
    add_edge(const CoarseMesh &mesh, const std::vector<NearEdge> &edges, PointLocation &location)
    {
      const auto key_of = [&](const NearEdge &edge) {
        const CoarseCell &cell = mesh.cells[edge.cell];
        return edge_key(cell.vertices[edge.corner], cell.next_vertex(edge.corner));
      };
      for (const NearEdge &edge : edges)
        if (key_of(edge) == key_of(edges[0]))
        {
          const CoarseCell &cell = mesh.cells[edge.cell];
          const Vector2 forward = direction_of(mesh, cell, edge.corner, edge.along);
          location.sectors.push_back({edge.cell, forward, -forward});
          if (cell.boundaries[edge.corner] != no_index)
            location.boundary_edges.push_back({edge.cell, edge.corner, edge.along});
        }
      // Along the normal alone, so that a coordinate along a grid line keeps its digits.
      const Vector2 normal = rotate_clockwise(location.sectors[0].from);
      location.point += ((edges[0].nearest - location.point) * normal) * normal;
    }
  } // namespace

  std::optional<PointLocation>
  locate(const CoarseMesh &mesh, const Point &x)
  {
    const auto [edges, holder, rounding] = Surroundings(mesh, x);
    if (edges.empty())
      return std::nullopt;
    PointLocation location{x, 0, rounding, {}, {}, true};
    if (holder != no_index && edges[0].distance > rounding)
    {
      location.sectors.push_back({holder, Point(1, 0), Point(1, 0)});
      return location;
    }

    // A vertex reaches further than an edge, so that a point is never on two edges of one cell.
    const CoarseCell &cell = mesh.cells[edges[0].cell];
    const unsigned int end =
      edges[0].along < 0.5 ? cell.vertices[edges[0].corner] : cell.next_vertex(edges[0].corner);
    if (mesh.vertices[end].distance(edges[0].nearest) <= 4 * rounding)
      add_vertex(mesh, edges, end, location);
    else
      add_edge(mesh, edges, location);
    location.shift = location.point.distance(x);

    std::set<unsigned int> touching;
    for (const NearEdge &edge : edges)
      if (edge.distance <= edges[0].distance + rounding)
        touching.insert(edge.cell);
    for (const PointLocation::Sector &sector : location.sectors)
      touching.erase(sector.cell);
    const bool is_on_vertex = location.point == mesh.vertices[end];
    location.is_one_fan =
      touching.empty() && location.boundary_edges.size() <= (is_on_vertex ? 2U : 1U);
    return location;
  }
} // namespace midside
