#pragma once

#include "mesh/memory_limit.h"
#include "mesh/sampled_curve.h"
#include "mesh/triangulation.h"
#include "mesh/vertex_map.h"

namespace midside
{
  /** The triangulation of a run, from the start mesh through its refinements. */
  class Forest
  {
  public:
    /** Makes the start mesh, of cells with @p n_corners, from a grid or the cells of a file. */
    Forest(CoarseMesh mesh,
           const MeshParameters &parameters,
           const Vocabulary &constants,
           unsigned int n_corners,
           MPI_Comm communicator,
           Messages &warnings);

    const CoarseMesh &
    coarse() const
    {
      return coarse_mesh;
    }

    const Triangulation &
    triangulation() const
    {
      return *cells;
    }

    /**
     * False at p4est's depth, and where floating-point numbers could not tell the children apart.
     */
    static bool
    can_refine(const CellIterator &cell);

    /**
     * Refines the locally owned cells for which @p is_marked holds, asking in the order of Mesh.
     */
    void
    refine(const std::function<bool(const CellIterator &)> &is_marked);

    /** Applies the transformation and distortion afresh, if there are any. */
    void
    refine_uniformly();

    /** Whether that has happened, so that coarse() is no longer the first one. */
    bool
    is_made_anew() const
    {
      return has_changed;
    }

    Outline outline;

  private:
    void
    build(const CoarseMesh &mesh);

    MPI_Comm communicator;
    MemoryLimit limit;
    VertexMap vertex_map;
    bool is_axisymmetric;
    std::string curves_key;
    bool has_changed = false;
    CoarseMesh unmoved; ///< empty unless the vertices are moved
    CoarseMesh coarse_mesh;
    std::unique_ptr<Triangulation> cells;
  };
} // namespace midside
