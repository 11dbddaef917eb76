#pragma once

#include "base/made_once.h"
#include "mesh/hierarchy.h"

namespace midside
{
  class CurvedCells;
  class PartIds;

  struct Cell
  {
    CellGeometry geometry;
    unsigned int region = 0;
    /** Equal for triangles and parallelograms that differ by shift and scale; else no_index. */
    unsigned int similarity_class = no_index;
    /** Of each edge; no_index inside the domain. */
    std::array<unsigned int, 4> boundaries = {{no_index, no_index, no_index, no_index}};
    int level = 0;
    int index = 0;
  };

  struct CellEdge
  {
    unsigned int cell;
    unsigned int edge;
  };

  /** Where two cells meet: an inner edge, or half of a hanging one. */
  struct Facet
  {
    /** The first is the finer, else the lower in the global order, so ranks agree on it. */
    std::array<CellEdge, 2> sides;
    /** Which half of the second cell's edge, as that runs; no_index for the whole. */
    unsigned int half = no_index;

    bool
    is_hanging() const
    {
      return half != no_index;
    }

    /** The place on the second cell's edge that is at @p t on the first cell's. */
    double
    on_second(const double t) const
    {
      return is_hanging() ? (half + 1 - t) / 2 : 1 - t;
    }
  };

  struct BoundaryEdge : CellEdge
  {
    unsigned int boundary;
  };

  /**
   * One rank's part of one cycle's mesh, as flat lists. Loops over facets need not care whether an
   * edge hangs, or whether the cell beyond it is another rank's.
   */
  class Mesh
  {
  public:
    /**
     * Once the triangulation changes, only the lists stay valid: enough to write results. Without
     * @p ids, its material and boundary ids are the indices of the regions and boundaries.
     */
    Mesh(const Triangulation &triangulation,
         const CoarseMesh &coarse,
         const PartIds *ids = nullptr);

    const Triangulation &triangulation;
    const CoarseMesh &coarse;
    MPI_Comm communicator;
    unsigned int n_corners;

    /** The locally owned cells, then those of other ranks that share an edge with them. */
    std::vector<Cell> cells;
    unsigned int n_owned = 0;

    /** Those with at least one owned side. */
    std::vector<Facet> facets;
    /** Of owned cells. */
    std::vector<BoundaryEdge> boundary_edges;

    /** Cells whose sides differ relatively by less count as similar. */
    static constexpr double similarity_resolution = 1e-12;
    /** One cell of each similarity class. */
    std::vector<unsigned int> representatives;
    double area = 0;

    bool
    is_owned(const unsigned int cell) const
    {
      return cell < n_owned;
    }

    const CellGeometry &
    geometry(const unsigned int cell) const
    {
      return cells[cell].geometry;
    }

    CellIterator
    iterator(const unsigned int cell) const
    {
      return {&triangulation, cells[cell].level, cells[cell].index};
    }

    /** Made when it is first asked for. */
    const Hierarchy &
    hierarchy() const
    {
      return made_once(ancestry, *this);
    }

    /** For quadrilaterals. */
    GridIndex
    grid_index(unsigned int cell) const;

    /** Extends values on the owned cells to all of `cells`. Collective. */
    template <typename Value>
    void
    exchange(std::vector<Value> &values) const
    {
      static_assert(std::is_trivially_copyable_v<Value>);
      Assert(values.size() >= n_owned, dealii::ExcInternalError());
      values.resize(cells.size());
      exchange_bytes(reinterpret_cast<char *>(values.data()), sizeof(Value));
    }

  private:
    struct Neighbour
    {
      std::vector<unsigned int> sent;
      std::vector<unsigned int> received;
    };

    void
    walk_faces(const CurvedCells &shapes);
    void
    translate(const PartIds &ids);
    void
    find_boundary_edges();
    void
    find_neighbours();
    void
    find_similar_cells();
    void
    exchange_bytes(char *values, std::size_t size) const;

    std::map<unsigned int, Neighbour> neighbours;
    mutable std::optional<Hierarchy> ancestry;
  };
} // namespace midside
