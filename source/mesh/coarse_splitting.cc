// Splitting the cells of a CoarseMesh.

#include "mesh/coarse_mesh.h"

#include <unordered_map>

namespace midside
{
  namespace
  {
    class Splitter
    {
    public:
      explicit Splitter(const CoarseMesh &mesh)
        : mesh(mesh)
        , result{mesh.vertices, {}, mesh.regions, mesh.boundaries, mesh.circles}
      {}

      /** Calls @p split for each cell, and lets the parts follow its curves. */
      CoarseMesh
      run(const std::function<void(const CoarseCell &)> &split)
      {
        for (const CoarseCell &cell : mesh.cells)
        {
          const std::size_t first = result.cells.size();
          split(cell);
          if (cell.is_curved())
            bend_parts(cell, first);
        }
        result.bend_edges(bends);
        return std::move(result);
      }

      void
      keep_triangle(const CoarseCell &cell)
      {
        result.cells.push_back({cell.vertices, 3, cell.region, cell.boundaries});
      }

      /** Of the edge that starts at the cell's vertex @p i. */
      unsigned int
      midpoint(const CoarseCell &cell, const unsigned int i)
      {
        const auto [entry, is_new] = midpoints.try_emplace(
          edge_key(cell.vertices[i], cell.next_vertex(i)), result.vertices.size());
        if (is_new)
        {
          const Point start = result.vertices[cell.vertices[i]];
          Point middle = between(start, result.vertices[cell.next_vertex(i)], 0.5);
          if (const auto circle = result.circles.find(cell.boundaries[i]);
              circle != result.circles.end())
            middle = between(circle->second, middle,
                             start.distance(circle->second) / middle.distance(circle->second));
          result.vertices.push_back(
            cell.bends[i] == no_index ? middle : middle + mesh.bend(cell, i).offset(0.5));
        }
        return entry->second;
      }

      unsigned int
      centre(const CoarseCell &cell)
      {
        result.vertices.push_back(mesh.geometry(cell).centre());
        return result.vertices.size() - 1;
      }

      void
      add_triangle(const CoarseCell &parent,
                   const std::array<unsigned int, 4> &vertices,
                   const unsigned int first_boundary,
                   const unsigned int second_boundary = no_index)
      {
        result.cells.push_back({vertices,
                                3,
                                parent.region,
                                {{first_boundary, second_boundary, no_index, no_index}},
                                {}});
      }

      void
      into_four_triangles(const CoarseCell &cell)
      {
        const std::array<unsigned int, 4> middle = {
          {midpoint(cell, 0), midpoint(cell, 1), midpoint(cell, 2)}};
        for (unsigned int i = 0; i < 3; ++i)
        {
          const unsigned int before = (i + 2) % 3;
          add_triangle(cell, {{middle[before], cell.vertices[i], middle[i]}},
                       cell.boundaries[before], cell.boundaries[i]);
        }
        add_triangle(cell, middle, no_index);
      }

      /** One quadrilateral at each corner. */
      void
      into_quadrilaterals(const CoarseCell &cell)
      {
        const unsigned int inner = centre(cell);
        for (unsigned int child = 0; child < cell.n_corners; ++child)
        {
          const unsigned int i = cell.n_corners == 4 && child >= 2 ? 5 - child : child;
          const unsigned int before = (i + cell.n_corners - 1) % cell.n_corners;
          CoarseCell part{{{cell.vertices[i], midpoint(cell, i), inner, midpoint(cell, before)}},
                          4,
                          cell.region,
                          {{cell.boundaries[i], no_index, no_index, cell.boundaries[before]}},
                          cell.index.child(child)};
          part.rotate((4 - i) % 4);
          result.cells.push_back(part);
        }
      }

    private:
      /** Of a vertex that belongs to a part of the cell. */
      Point
      unit_point(const CoarseCell &cell, const unsigned int vertex) const
      {
        const CellGeometry unit_cell = CellGeometry::unit_cell(cell.n_corners);
        for (unsigned int i = 0; i < cell.n_corners; ++i)
        {
          const auto middle = midpoints.find(edge_key(cell.vertices[i], cell.next_vertex(i)));
          if (vertex == cell.vertices[i] || (middle != midpoints.end() && vertex == middle->second))
            return unit_cell.on_edge(cell.edge_number(i), vertex == cell.vertices[i] ? 0 : 0.5);
        }
        return unit_cell.centre();
      }

      void
      bend_parts(const CoarseCell &cell, const std::size_t first)
      {
        const CellGeometry geometry = mesh.geometry(cell);
        const bool is_nested = !geometry.is_mildly_curved();
        for (std::size_t c = first; c < result.cells.size(); ++c)
          for (unsigned int i = 0; i < result.cells[c].n_corners; ++i)
          {
            const auto [start, end] =
              std::pair(result.cells[c].vertices[i], result.cells[c].next_vertex(i));
            bends.set(
              start, end,
              geometry.bend_of_cut(unit_point(cell, start), unit_point(cell, end), is_nested));
          }
      }

      const CoarseMesh &mesh;
      CoarseMesh result;
      std::unordered_map<std::uint64_t, unsigned int> midpoints;
      EdgeBends bends;
    };

    /** 0 for the diagonal through the vertices 0 and 2, else 1. */
    unsigned int
    chosen_diagonal(const CoarseMesh &mesh, const CoarseCell &cell, const Diagonals diagonals)
    {
      const auto vertex = [&](const unsigned int i) { return mesh.vertices[cell.vertices[i]]; };
      if (diagonals == Diagonals::radial)
        return std::min(vertex(0).norm(), vertex(2).norm()) <=
                   std::min(vertex(1).norm(), vertex(3).norm())
                 ? 0
                 : 1;
      const auto rise = [&](const unsigned int i) {
        const Vector2 diagonal = vertex(i + 2) - vertex(i);
        return diagonal[0] * diagonal[1] / diagonal.norm_square();
      };
      return (rise(0) >= rise(1)) == (diagonals == Diagonals::rising) ? 0 : 1;
    }
  } // namespace

  CoarseMesh
  refined(const CoarseMesh &mesh)
  {
    Splitter splitter(mesh);
    return splitter.run([&](const CoarseCell &cell) {
      if (cell.n_corners == 3)
        splitter.into_four_triangles(cell);
      else
        splitter.into_quadrilaterals(cell);
    });
  }

  CoarseMesh
  split_into_triangles(const CoarseMesh &mesh, const Diagonals diagonals)
  {
    Splitter splitter(mesh);
    return splitter.run([&](const CoarseCell &cell) {
      if (cell.n_corners == 3)
        splitter.keep_triangle(cell);
      else if (diagonals == Diagonals::crossed)
        for (unsigned int i = 0, inner = splitter.centre(cell); i < 4; ++i)
          splitter.add_triangle(cell, {{cell.vertices[i], cell.next_vertex(i), inner}},
                                cell.boundaries[i]);
      else
        for (unsigned int i = chosen_diagonal(mesh, cell, diagonals); i < 4; i += 2)
          splitter.add_triangle(cell,
                                {{cell.vertices[i], cell.next_vertex(i), cell.next_vertex(i + 1)}},
                                cell.boundaries[i], cell.boundaries[(i + 1) % 4]);
    });
  }

  CoarseMesh
  split_into_quadrilaterals(const CoarseMesh &mesh)
  {
    Splitter splitter(mesh);
    return splitter.run([&](const CoarseCell &cell) { splitter.into_quadrilaterals(cell); });
  }
} // namespace midside
