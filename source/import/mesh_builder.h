#pragma once

#include "import/raw_mesh.h"

#include <unordered_map>

namespace midside
{
  /** Fills a RawMesh from a file whose nodes have any labels, and may come after the cells. */
  class MeshBuilder
  {
  public:
    MeshBuilder(RawMesh &mesh, Path file);

    /** Returns its index in the mesh. */
    unsigned int
    add_node(long label, const std::array<double, 3> &x);

    /**
     * A line, whose three nodes may have any order; or a cell with its corners, perhaps followed by
     * the nodes on its edges and by one inside.
     */
    RawMesh::Item &
    add_item(unsigned int dimension, long number, const std::vector<long> &labels);

    /** Refuses the file if an item has a node that it has not defined. */
    void
    check_nodes() const;

    /** The indices in the mesh, by label. */
    std::unordered_map<long, unsigned int> nodes;

  private:
    unsigned int
    index_of(long label);

    RawMesh &mesh;
    Path file;
  };

  /** Without a number, unless Gmsh has made up the @p name from one. */
  unsigned int
  group_named(RawMesh &mesh, const std::string &name, long number = RawMesh::no_number);

  /** Gives the group 0 to the cells and lines that have none. */
  void
  put_others_into_group_0(RawMesh &mesh);

  /** The keys of the edges that only one cell has. */
  std::set<std::uint64_t>
  outer_edges(const RawMesh &mesh);

  struct NodeSet
  {
    unsigned int group;
    std::vector<unsigned int> nodes;
  };

  /**
   * Adds the edges of the boundary whose nodes are all in a set, as lines. A set with further
   * nodes, which a condition would fix too, makes no boundary.
   */
  void
  add_boundaries(RawMesh &mesh, const std::vector<NodeSet> &sets);

  /**
   * Turns the cells of a mesh of quadrilaterals as deal.II's readers do. Checkpoints address cells
   * by their children's numbers, so they depend on it.
   */
  void
  orient_as_deal_ii(RawMesh &mesh);
} // namespace midside
