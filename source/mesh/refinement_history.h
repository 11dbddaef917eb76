#pragma once

#include "mesh/forest.h"

namespace midside
{
  /** A cell of a forest, whatever the partition. */
  struct CellAddress
  {
    std::uint64_t coarse_cell = 0;
    /** A leading 1, then two bits for the child that is taken on each level. */
    std::uint64_t path = 1;

    static CellAddress
    of(const CellIterator &cell);

    unsigned int
    level() const;

    bool
    operator<(const CellAddress &other) const
    {
      return std::tie(coarse_cell, path) < std::tie(other.coarse_cell, other.path);
    }
  };

  /** This rank's share of the cells that have children, by level. Each is in one rank's share. */
  std::vector<std::vector<CellAddress>>
  refined_cells(const Triangulation &triangulation);

  using AddressVisitor = std::function<void(const CellAddress &)>;

  /**
   * Repeats a refinement, level by level. @p for_each_refined visits all refined cells of a level,
   * which no rank has to hold at once. Collective.
   */
  void
  replay_refinement(
    Forest &forest,
    unsigned int n_levels,
    const std::function<void(unsigned int level, const AddressVisitor &)> &for_each_refined);
} // namespace midside
