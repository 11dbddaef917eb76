#pragma once

#include "base/caveat.h"
#include "mesh/sampled_curve.h"
#include "postprocess/findings.h"
#include "postprocess/recovery_methods.h"

#include <cstdint>

namespace midside
{
  /** All numbers that one cycle has to tell, in a run with one goal or none. */
  struct CycleResults
  {
    struct Errors
    {
      double energy;
      double l2;
      /** If terms of lower order belong to the norm. */
      std::optional<double> full_energy{};
    };

    unsigned int cycle = 0;
    std::uint64_t n_cells = 0;
    std::uint64_t n_unknowns = 0;
    unsigned int n_iterations = 0;

    /** One for each estimator. The first one leads: it marks and stops. */
    std::vector<Finding> findings;
    /**
     * Empty unless some finding is a bound. All bounds rest on the same integrals, and share them.
     */
    std::optional<Caveats> caveats;

    /** What a relative tolerance refers to. */
    double scale = 0;
    /** Whether the first finding's indicators are zero, as far as the solver's accuracy can tell.
     */
    bool is_exact = false;

    /** Against the given exact solution. */
    std::optional<Errors> errors;
    /** As in Goal and in Plan. */
    std::string goal_name;
    std::string goal_description;
    std::string why_estimated;
    /** J(u_h), and the given J(u). */
    std::optional<double> goal_value;
    std::optional<double> exact_goal;
    RecoveryErrors recovery_errors;
    double peclet_number = 0;
    /** What why_no_energy_norm() has found. */
    std::string fault_of_norm;
    Outline outline;
    /** Whether Mesh/Circles has made the cells curved. */
    bool has_exact_arcs = false;

    std::optional<ErrorMeasure>
    leading() const;

    /** Whether there are bounds, with all their hypotheses checked. */
    bool
    bounds_are_guaranteed() const;

    /** Whether the leading finding is one of these. */
    bool
    is_guaranteed() const;

    /** A guaranteed interval, else the first finding about the goal; null if there is none. */
    const Finding *
    best_for_goal() const;

    bool
    is_goal_guaranteed() const;

    /** J(u) - J(u_h) */
    std::optional<double>
    goal_error() const;

    /**
     * The leading estimate over the error that it is about, which may be 0; with signs for a goal.
     */
    std::optional<double>
    effectivity() const;

    /** Whether the given exact solution, or the given exact goal, cannot be right. */
    bool
    error_contradicts_bounds() const;
    bool
    goal_contradicts_bounds() const;
  };

  /** For each goal of a list, what a run for it alone would have on this mesh. Never empty. */
  using ResultsByGoal = std::vector<CycleResults>;
} // namespace midside
