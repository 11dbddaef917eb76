#include "mesh/coarse_mesh.h"

#include "base/disjoint_sets.h"
#include "base/text.h"

#include <midside/base/errors.h>

#include <boost/math/tools/minima.hpp>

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

    bool
    has_area(const CellGeometry &cell)
    {
      constexpr double least_area = 1e-13; // below it, rounding decides the sign
      return std::abs(cell.area()) > least_area * square(cell.diameter());
    }

    void
    include_edge(const CellGeometry &cell, const unsigned int e, Box &box)
    {
      for (const unsigned int d : {0, 1})
        for (const double sign : {-1., 1.})
          for (const double first : {0., 0.5}) // a cubic has two extremes
            box[d].include(sign * boost::math::tools::brent_find_minima(
                                    [&](const double t) { return sign * cell.on_edge(e, t)[d]; },
                                    first, first + 0.5, std::numeric_limits<double>::digits / 2)
                                    .second);
    }
  } // namespace

  void
  CoarseCell::reverse()
  {
    std::reverse(vertices.begin() + 1, vertices.begin() + n_corners);
    std::reverse(boundaries.begin(), boundaries.begin() + n_corners);
    std::reverse(bends.begin(), bends.begin() + n_corners);
    for (unsigned int &bend : bends)
      bend = bend == no_index ? bend : bend ^ 1U;
    std::swap(index.position[0], index.position[1]);
  }

  void
  CoarseCell::rotate(const unsigned int i)
  {
    for (std::array<unsigned int, 4> *list : {&vertices, &boundaries, &bends})
      std::rotate(list->begin(), list->begin() + i, list->begin() + n_corners);
  }

  CellGeometry
  CoarseMesh::geometry(const CoarseCell &cell) const
  {
    if (!cell.is_curved())
      return straight_geometry(cell);
    std::array<Bend, 4> own;
    for (unsigned int i = 0; i < cell.n_corners; ++i)
      own[cell.edge_number(i)] = bend(cell, i);
    return straight_geometry(cell).with_bends(std::move(own));
  }

  Bend
  CoarseMesh::bend(const CoarseCell &cell, const unsigned int i) const
  {
    const unsigned int entry = cell.bends[i];
    if (entry == no_index)
      return {};
    return entry % 2 == 0 ? bends[entry / 2] : bends[entry / 2].reversed();
  }

  void
  CoarseMesh::bend_edges(const EdgeBends &given)
  {
    std::map<std::uint64_t, unsigned int> places;
    for (std::size_t c = 0; c < cells.size() && !given.by_key.empty(); ++c)
      for (unsigned int i = 0; i < cells[c].n_corners; ++i)
      {
        const auto [start, end] = std::pair(cells[c].vertices[i], cells[c].next_vertex(i));
        const auto found = given.by_key.find(edge_key(start, end));
        if (found == given.by_key.end())
          continue;
        const auto [place, is_new] = places.try_emplace(found->first, bends.size());
        if (is_new)
          bends.push_back(found->second);
        cells[c].bends[i] = 2 * place->second + (start < end ? 0 : 1);
      }
  }

  Box
  CoarseMesh::box() const
  {
    Box result = bounding_box(vertices);
    for (const CoarseCell &cell : cells)
      for (unsigned int i = 0; i < cell.n_corners; ++i)
        if (cell.bends[i] != no_index && cell.boundaries[i] != no_index)
          include_edge(geometry(cell), cell.edge_number(i), result);
    return result;
  }

  CellGeometry
  CoarseMesh::straight_geometry(const CoarseCell &cell) const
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
          if (cells[e / 4].next_vertex(e % 4) == cells[c].vertices[i] &&
              cells[c].boundaries[i] == no_index)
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

  bool
  is_valid(const CellGeometry &cell)
  {
    constexpr double largest_distortion = 1 - 1e-9; // beyond it, rounding decides the sign of det J
    return cell.is_curved()
             ? cell.jacobian_bounds().is_valid
             : has_area(cell) && cell.area() > 0 && cell.distortion() < largest_distortion;
  }

  std::optional<Point>
  degenerate_corner(const CellGeometry &cell)
  {
    constexpr double least_angle = 1e-6;
    for (unsigned int v = 0; v < cell.n_corners; ++v)
      if (!(std::sin(cell.angle(v)) > least_angle))
        return cell.corners[v];
    return std::nullopt;
  }

  void
  refuse_curved_cell(const CellGeometry &cell, const std::string &key)
  {
    const std::optional<Point> corner = degenerate_corner(cell);
    throw InputError(
      key,
      "the curved cell around " + short_text(cell.straight().centre()) +
        (corner ? " has no angle between 0 and 180 degrees at " + short_text(*corner) +
                    ". If curves touch there, cut off the cusp's tip; else mesh more finely there."
                : " folds over, or is too thin for its curves. Mesh more finely there.") +
        " Mesh/Curves = polygon takes straight edges instead.");
  }

  void
  check_cell(const CellGeometry &cell, const std::string &key, const std::string &name)
  {
    if (is_valid(cell))
      return;
    if (cell.is_curved())
      refuse_curved_cell(cell, key);

    std::vector<std::string> corners = {short_text(cell.corners[0]), short_text(cell.corners[1]),
                                        short_text(cell.corners[3])};
    if (!cell.is_triangle())
      corners.push_back(short_text(cell.corners[2]));
    throw InputError(key, name + " with the corners " + joined(corners) +
                            (has_area(cell) ? " is not convex, or is folded over."
                                            : " is degenerate: it has no area.") +
                            " Every inner angle must lie between 0 and 180 degrees.");
  }
} // namespace midside
