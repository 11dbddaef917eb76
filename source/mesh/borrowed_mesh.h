#pragma once

#include "mesh/part_ids.h"

namespace midside
{
  /**
   * A caller's triangulation, in place of a Forest.
   *
   * A Forest's cells take their shapes and labels from its coarse ones, on which several hypotheses
   * are therefore checked. A caller may have moved or labelled the fine cells instead.
   */
  class BorrowedMesh
  {
  public:
    /** An InputError unless its straight cells tile a polygon. Collective. */
    BorrowedMesh(const Triangulation &given, bool is_axisymmetric);

    const Triangulation &
    triangulation() const
    {
      return copy ? *copy : given;
    }

    /**
     * The coarse cells. They show how the domain hangs together, but perhaps not its shape and
     * regions. An edge whose parts lie in several boundaries is in none.
     */
    const CoarseMesh &
    roots() const
    {
      return coarse;
    }

    /** Whether no edge of theirs has parts in several boundaries. */
    bool
    roots_show_boundaries() const
    {
      return has_whole_edges;
    }

    /**
     * A mesh that shows the shape, the regions and the boundaries: the roots if they do, and else
     * one made of all active cells, which each rank then holds. Collective.
     */
    const CoarseMesh &
    layout();

    const Box box;
    const PartIds ids;

  private:
    void
    take_root_cells();
    void
    label_roots();

    const Triangulation &given;
    std::unique_ptr<Triangulation> copy;
    CoarseMesh coarse;
    bool has_whole_edges = true;
    bool roots_show_all = true;
    std::optional<CoarseMesh> of_leaves;
  };
} // namespace midside
