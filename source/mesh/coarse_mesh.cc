#include "mesh/coarse_mesh.h"

#include "base/disjoint_sets.h"
#include "base/text.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    /** Whether the boundary passes through some vertex twice. */
    bool
    has_pinch(const CoarseMesh &mesh)
    {
      std::set<unsigned int> starts;
      for (const CoarseCell &cell : mesh.cells)
        for (unsigned int i = 0; i < cell.n_corners; ++i)
          if (cell.boundaries[i] != no_index && !starts.insert(cell.vertices[i]).second)
            return true;
      return false;
    }
  } // namespace

  void
  CoarseCell::reverse()
  {
    std::reverse(vertices.begin() + 1, vertices.begin() + n_corners);
    std::reverse(boundaries.begin(), boundaries.begin() + n_corners);
    std::swap(index.position[0], index.position[1]);
  }

  CellGeometry
  CoarseMesh::geometry(const CoarseCell &cell) const
  {
    const auto &v = cell.vertices;
    return {{{vertices[v[0]], vertices[v[1]], vertices[v[cell.n_corners - 1]], vertices[v[2]]}},
            cell.n_corners};
  }

  void
  CoarseMesh::remove_unused_vertices()
  {
    std::vector<unsigned int> new_index(vertices.size(), no_index);
    std::vector<Point> kept;
    for (CoarseCell &cell : cells)
      for (unsigned int i = 0; i < cell.n_corners; ++i)
      {
        unsigned int &index = new_index[cell.vertices[i]];
        if (index == no_index)
        {
          index = kept.size();
          kept.push_back(vertices[cell.vertices[i]]);
        }
        cell.vertices[i] = index;
      }
    vertices = std::move(kept);
  }

  void
  CoarseMesh::for_inner_edges(const std::function<void(std::size_t, std::size_t)> &visit) const
  {
    // The edges that start at each vertex, as linked lists. A neighbour runs along an edge the
    // other way.
    std::vector<unsigned int> last_edge(vertices.size(), no_index);
    std::vector<unsigned int> edge_before(4 * cells.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
      for (unsigned int i = 0; i < cells[c].n_corners; ++i)
      {
        for (unsigned int e = last_edge[cells[c].next_vertex(i)]; e != no_index; e = edge_before[e])
          if (cells[e / 4].next_vertex(e % 4) == cells[c].vertices[i])
            visit(4 * c + i, e);
        edge_before[4 * c + i] = std::exchange(last_edge[cells[c].vertices[i]], 4 * c + i);
      }
  }

  void
  CoarseMesh::separate_pinches()
  {
    if (!has_pinch(*this))
      return;
    DisjointSets fans(4 * cells.size()); // of the corners around a vertex that edges connect
    const auto end_of = [&](const std::size_t edge) {
      return edge - edge % 4 + (edge % 4 + 1) % cells[edge / 4].n_corners;
    };
    for_inner_edges([&](const std::size_t one, const std::size_t other) {
      fans.union_set(one, end_of(other));
      fans.union_set(other, end_of(one));
    });
    std::vector<bool> is_taken(vertices.size());
    std::vector<unsigned int> vertex_of_fan(4 * cells.size(), no_index);
    for (std::size_t c = 0; c < cells.size(); ++c)
      for (unsigned int i = 0; i < cells[c].n_corners; ++i)
      {
        unsigned int &vertex = cells[c].vertices[i];
        unsigned int &own = vertex_of_fan[fans.find_set(4 * c + i)];
        if (own == no_index)
        {
          own = is_taken[vertex] ? vertices.size() : vertex;
          if (own != vertex)
            vertices.push_back(vertices[vertex]);
          is_taken[vertex] = true;
        }
        vertex = own;
      }
  }

  std::vector<unsigned int>
  CoarseMesh::connected_components() const
  {
    DisjointSets sets(cells.size());
    for_inner_edges(
      [&](const std::size_t one, const std::size_t other) { sets.union_set(one / 4, other / 4); });
    std::map<std::size_t, unsigned int> numbers;
    std::vector<unsigned int> components(cells.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
      components[c] = numbers.try_emplace(sets.find_set(c), numbers.size()).first->second;
    return components;
  }

  void
  check_cell(const CellGeometry &cell, const std::string &key, const std::string &name)
  {
    // Beyond these, rounding decides the sign of the area, or of det J at a corner.
    constexpr double least_area = 1e-13;
    constexpr double largest_distortion = 1 - 1e-9;
    const double size = square(cell.diameter());
    const bool has_area = std::abs(cell.area()) > least_area * size;
    if (has_area && cell.area() > 0 && cell.distortion() < largest_distortion)
      return;
    std::vector<std::string> corners = {short_text(cell.corners[0]), short_text(cell.corners[1]),
                                        short_text(cell.corners[3])};
    if (!cell.is_triangle())
      corners.push_back(short_text(cell.corners[2]));
    throw InputError(
      key, name + " with the corners " + joined(corners) +
             (has_area ? " is not convex, or is folded over." : " is degenerate: it has no area.") +
             " Every inner angle must lie between 0 and 180 degrees.");
  }
} // namespace midside
