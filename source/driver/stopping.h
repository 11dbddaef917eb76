#pragma once

#include "output/stop.h"
#include "postprocess/cycle_results.h"

#include <midside/mesh/refinement_parameters.h>

namespace midside
{
  /** A signed estimate that would end the run, if the mesh with every cell split confirms it. */
  struct SignedEstimate
  {
    double total = 0;
    double goal = 0;
    bool is_exact = false;
  };

  /** One for each goal; empty if there is nothing to confirm. */
  using Unconfirmed = std::vector<SignedEstimate>;

  /** When a run ends, and with which status. A tolerance is met once each goal meets it. */
  class Stopping
  {
  public:
    explicit Stopping(const RefinementParameters &parameters)
      : parameters(parameters)
    {}

    /** By what the results alone say; @p before is what the previous cycle left to confirm. */
    std::optional<Stop>
    after(const ResultsByGoal &all, const Unconfirmed &before) const;

    /** What the next cycle has to confirm. */
    Unconfirmed
    to_confirm(const ResultsByGoal &all) const;

    /** The estimate that would meet a tolerance; 0 if there is none. */
    double
    target(const CycleResults &results) const;

    /**
     * A goal's share in the marking: its estimate over its target, far less once it is below that,
     * and none if smaller cells would not lower it.
     */
    double
    urgency(const CycleResults &results) const;

    /** A limit that is a failure only if there was a tolerance to meet. */
    Stop
    at_limit(Stop::Cause cause, double limit = 0) const;

    /** If a cycle like the last, on a mesh that is larger by @p growth, would end too late. */
    std::optional<Stop>
    out_of_time(double elapsed, double last_cycle, double growth) const;

  private:
    Stop
    tolerance_met(double error, bool is_guaranteed) const;

    bool
    meets_tolerance(const double error, const CycleResults &results) const
    {
      return has_tolerance() && error <= target(results);
    }

    bool
    has_tolerance() const
    {
      return parameters.tolerance > 0 || parameters.relative_tolerance > 0;
    }

    const RefinementParameters &parameters;
  };
} // namespace midside
