#pragma once

#include "geometry/cell_geometry.h"
#include "parameters/names.h"

#include <cstdint>
#include <functional>
#include <map>
#include <set>

namespace midside
{
  /** A cell's column and row in a structured block: the whole grid, or one cell of a mesh file. */
  struct GridIndex
  {
    unsigned int block = 0;
    std::array<std::uint64_t, 2> position{};

    /** Of deal.II's child @p c of a quadrilateral. */
    GridIndex
    child(const unsigned int c) const
    {
      return {block, {{2 * position[0] + c % 2, 2 * position[1] + c / 2}}};
    }
  };

  struct CoarseCell
  {
    /** Counter-clockwise. */
    std::array<unsigned int, 4> vertices{};
    unsigned int n_corners = 4;
    unsigned int region = 0;
    /** Of the edge that starts at each vertex; no_index inside the domain. */
    std::array<unsigned int, 4> boundaries = {{no_index, no_index, no_index, no_index}};
    GridIndex index;

    unsigned int
    next_vertex(const unsigned int i) const
    {
      return vertices[(i + 1) % n_corners];
    }

    /** The number that CellGeometry gives to the edge which starts at the vertex @p i. */
    unsigned int
    edge_number(const unsigned int i) const
    {
      return n_corners == 3 ? i : std::array{2U, 1U, 3U, 0U}[i];
    }

    /** Mirrors the order of the vertices, and with it the cell's axes. */
    void
    reverse();
  };

  /** The mesh that every rank holds, as plain data. */
  struct CoarseMesh
  {
    std::vector<Point> vertices;
    std::vector<CoarseCell> cells;
    Names regions{"region"};
    Names boundaries{"boundary"};
    /** The centres of the boundaries that are arcs. */
    std::map<unsigned int, Point> circles;
    /** The boundaries that lie on the axis of an axisymmetric problem. */
    std::set<unsigned int> axis{};

    CellGeometry
    geometry(const CoarseCell &cell) const;

    void
    remove_unused_vertices();

    /** Visits the two sides of each, as 4 * cell + the corner at which the edge starts there. */
    void
    for_inner_edges(const std::function<void(std::size_t, std::size_t)> &visit) const;

    /**
     * Where cells meet in a vertex alone, each side gets its own copy of it. A point conducts
     * nothing, and p4est cannot balance a forest that is joined in one.
     */
    void
    separate_pinches();

    /** Numbers the components of the domain that edges connect, and returns each cell's. */
    std::vector<unsigned int>
    connected_components() const;
  };

  /** The same for both directions of an edge. */
  inline std::uint64_t
  edge_key(const unsigned int a, const unsigned int b)
  {
    return (std::uint64_t{std::min(a, b)} << 32U) + std::max(a, b);
  }

  /**
   * An InputError about @p key, with the place, unless the cell is convex and counter-clockwise.
   */
  void
  check_cell(const CellGeometry &cell,
             const std::string &key,
             const std::string &name = "the cell");

  /** Each cell becomes four, which keep its axes. New boundary vertices lie on the circles. */
  CoarseMesh
  refined(const CoarseMesh &mesh);

  /** Along which diagonals a quadrilateral is split. */
  enum class Diagonals
  {
    rising,
    falling,
    radial, ///< the one through the corner that is nearest to the origin
    crossed
  };

  CoarseMesh
  split_into_triangles(const CoarseMesh &mesh, Diagonals diagonals);

  /** Triangles become three quadrilaterals; quadrilaterals become four, to match them. */
  CoarseMesh
  split_into_quadrilaterals(const CoarseMesh &mesh);
} // namespace midside
