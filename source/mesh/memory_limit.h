#pragma once

#include "base/collective.h"

namespace midside
{
  /** Refuses meshes that cannot fit into the memory or the indices, before they are allocated. */
  class MemoryLimit
  {
  public:
    /**
     * Trilinos counts with signed indices, and the quadratics of the certificate have a little over
     * four unknowns for each cell.
     */
    static constexpr double max_cells =
      static_cast<double>(
        std::numeric_limits<std::make_signed_t<dealii::types::global_dof_index>>::max()) /
      5;

    explicit MemoryLimit(MPI_Comm communicator);

    /** For a mesh of which every rank has a copy; an InputError about @p key. */
    void
    check_replicated(double n_cells, const std::string &key) const;

    /** For a mesh that the ranks share out. */
    void
    check_distributed(double n_cells, const std::string &key) const;

  private:
    void
    check(double n_cells, double bytes_per_rank, const std::string &key) const;

    double n_ranks;
    double available_per_rank;
  };
} // namespace midside
