#pragma once

#include "formula/formula.h"
#include "formula/parser.h"
#include "mesh/coarse_mesh.h"

#include <midside/mesh/mesh_parameters.h>

namespace midside
{
  /** The keys Regions and Boundaries: conditions that give names to cells and edges. They are
   * tested on straight cells and on chords. */
  class Labels
  {
  public:
    /** Adds the names to the mesh's. */
    Labels(const MeshParameters &parameters, const Vocabulary &constants, CoarseMesh &mesh);

    /** Whether the cells that refinement would make get the labels of their parents. */
    bool
    are_inherited(const CoarseMesh &mesh, unsigned int n_refinements) const;

    /** Also notes which names are in use, and warns of conditions that nothing meets. */
    void
    apply(CoarseMesh &mesh, Messages &warnings) const;

    /** Of a grid that stands for a drawing: a line that is missing from it would change the body.
     */
    void
    warn_of_missing_lines(const CoarseMesh &labelled, Messages &warnings) const;

    /** A copy with the labels that it would get as it is. */
    CoarseMesh
    tried_on(CoarseMesh mesh) const;

    /**
     * Gives the @p mesh these regions and boundaries as the @p labelled copy has them. No later
     * condition changes such a region.
     */
    void
    settle(const std::set<unsigned int> &these_regions,
           const std::set<unsigned int> &these_boundaries,
           const CoarseMesh &labelled,
           CoarseMesh &mesh);

  private:
    using Conditions = std::vector<std::pair<unsigned int, Formula>>;

    Conditions regions;
    Conditions boundaries;
    std::set<unsigned int> settled_regions;
  };
} // namespace midside
