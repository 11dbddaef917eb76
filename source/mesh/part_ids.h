#pragma once

#include "mesh/triangulation.h"

namespace midside
{
  /** The regions and boundaries of a caller's triangulation, named by its active cells' ids. */
  class PartIds
  {
  public:
    /** Collective. */
    PartIds(const Triangulation &triangulation, bool is_axisymmetric);

    /** Both of a locally owned cell. */
    unsigned int
    region_of(const CellIterator &cell) const;
    /** By edge; no_index inside the domain. */
    std::array<unsigned int, 4>
    boundaries_of(const CellIterator &cell) const;

    /** A mesh without cells that has these parts. */
    const CoarseMesh &
    parts() const
    {
      return named;
    }

  private:
    /** The id, and whether the edge lies on the axis. */
    using BoundaryId = std::pair<unsigned int, bool>;

    BoundaryId
    id_of(const Triangulation::face_iterator &face) const;

    bool is_axisymmetric;
    std::map<unsigned int, unsigned int> regions;
    std::map<BoundaryId, unsigned int> boundaries;
    CoarseMesh named;
  };
} // namespace midside
