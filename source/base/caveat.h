#pragma once

#include <deal.II/base/mpi.h>

#include <set>
#include <string>
#include <tuple>

namespace midside
{
  /** A hypothesis of the bounds that was not proven. output/verdict.cc puts it into words. */
  struct Caveat
  {
    enum class Kind
    {
      not_square_integrable,
      slope_not_square_integrable,
      dirichlet_jump,
      dirichlet_continuity_unproven,
      diffusion_unproven,
      diffusion_unbounded_at_boundary,
      coefficient_unbounded,
      no_energy_norm,
      level_not_fixed,
      weight_may_vanish,
      underflow,
      digits_lost,
      curved_boundary,
      curve_near_axis,
      bounds_cross,
      point_check_failed,
      sampled_function,
      /** The one kind that leaves the guarantee standing, and is named among its assumptions. */
      observed_decay
    };

    Kind kind{};
    /** Of the formula that it is about, where the kind does not tell; or the fault of a norm. */
    std::string key{};

    bool
    denies_guarantee() const
    {
      return kind != Kind::observed_decay;
    }

    bool
    operator<(const Caveat &other) const
    {
      return std::tie(kind, key) < std::tie(other.kind, other.key);
    }

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int /*version*/)
    {
      archive &kind &key;
    }
  };

  using Caveats = std::set<Caveat>;

  bool
  allow_guarantee(const Caveats &caveats);

  /** Collective. */
  Caveats
  of_all_ranks(const Caveats &own, MPI_Comm communicator);
} // namespace midside
