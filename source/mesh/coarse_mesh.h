#pragma once

#include "geometry/box.h"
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

  /** The key Mesh/Curves. */
  enum class Curves
  {
    exact,
    polygon
  };

  /** The same for both directions of an edge. */
  inline std::uint64_t
  edge_key(const unsigned int a, const unsigned int b)
  {
    return (std::uint64_t{std::min(a, b)} << 32U) + std::max(a, b);
  }

  struct EdgeBends
  {
    void
    set(const unsigned int start, const unsigned int end, const Bend &bend)
    {
      if (!bend.is_straight())
        by_key[edge_key(start, end)] = start < end ? bend : bend.reversed();
    }

    Bend
    get(const unsigned int start, const unsigned int end) const
    {
      const auto found = by_key.find(edge_key(start, end));
      if (found == by_key.end())
        return {};
      return start < end ? found->second : found->second.reversed();
    }

    /** Each runs from its lower vertex to the higher. */
    std::map<std::uint64_t, Bend> by_key;
  };

  struct CoarseCell
  {
    /** Counter-clockwise. */
    std::array<unsigned int, 4> vertices{};
    unsigned int n_corners = 4;
    unsigned int region = 0;
    /** Of the edge that starts at each vertex; no_index inside the domain. */
    std::array<unsigned int, 4> boundaries = {{no_index, no_index, no_index, no_index}};
    GridIndex index{};
    /** Likewise: twice the place among the mesh's bends, plus 1 if the edge runs against it. */
    std::array<unsigned int, 4> bends = {{no_index, no_index, no_index, no_index}};

    bool
    is_curved() const
    {
      return std::count(bends.begin(), bends.end(), no_index) < 4;
    }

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

    /** The same for the vertex itself. */
    unsigned int
    corner_number(const unsigned int i) const
    {
      return n_corners == 3 ? i : std::array{0U, 1U, 3U, 2U}[i];
    }

    /** Mirrors the order of the vertices, and with it the cell's axes. */
    void
    reverse();

    /** Makes the vertex @p i the first. */
    void
    rotate(unsigned int i);
  };

  /** The mesh that every rank holds, as plain data. */
  struct CoarseMesh
  {
    std::vector<Point> vertices;
    std::vector<CoarseCell> cells;
    Names regions{"region"};
    Names boundaries{"boundary"};
    /** For Curves::polygon: the centres of the boundaries whose new vertices go on a circle. */
    std::map<unsigned int, Point> circles;
    /** The boundaries that lie on the axis of an axisymmetric problem. */
    std::set<unsigned int> axis{};

    /** Of the curved edges. The two cells at one share it. */
    std::vector<Bend> bends{};
    /** Whether the file has curves that Curves::polygon has left out. */
    bool has_dropped_curves = false;

    /** The edge that starts at a cell's corner, on one of the file's curves inside the domain. */
    struct InnerEdge
    {
      unsigned int cell;
      unsigned int corner;
      unsigned int curve;
    };

    /** Only until the cells are split. */
    std::vector<InnerEdge> inner_edges{};
    Names inner_curves{"curve"};

    CellGeometry
    geometry(const CoarseCell &cell) const;

    CellGeometry
    straight_geometry(const CoarseCell &cell) const;

    /** Of the edge that starts at the vertex @p i. */
    Bend
    bend(const CoarseCell &cell, unsigned int i) const;

    /** The other edges stay as they are. */
    void
    bend_edges(const EdgeBends &given);

    /** The least that holds the domain. */
    Box
    box() const;

    void
    remove_unused_vertices();

    /** Visits the two sides of each, as 4 * cell + the corner at which the edge starts there. */
    void
    for_inner_edges(const std::function<void(std::size_t, std::size_t)> &visit) const;

    /**
     * Where cells meet in a vertex alone, each side gets its own copy of it. A point conducts
     * nothing, and p4est cannot balance a forest that is joined in one. This also opens the cuts:
     * the edges that two cells share, and that are boundaries all the same.
     */
    void
    separate_pinches();

    /** Numbers the components of the domain that edges connect, and returns each cell's. */
    std::vector<unsigned int>
    connected_components() const;
  };

  /** Whether it is counter-clockwise, and convex or, if it is curved, has det J > 0. */
  bool
  is_valid(const CellGeometry &cell);

  /** One at which the tangents make an angle that no refinement can cure. */
  std::optional<Point>
  degenerate_corner(const CellGeometry &cell);

  /** An InputError about @p key, with the place and the remedy. */
  [[noreturn]] void
  refuse_curved_cell(const CellGeometry &cell, const std::string &key);

  /** An InputError about @p key, with the place, unless the cell is valid. */
  void
  check_cell(const CellGeometry &cell,
             const std::string &key,
             const std::string &name = "the cell");

  /** Each cell becomes four, which keep its axes. New vertices lie on the curves. */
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
