#include "output/verdict.h"

#include "base/text.h"
#include "output/row.h"
#include "output/warnings.h"

namespace midside
{
  namespace
  {
    /** To be read as "<subject> is guaranteed (or estimated) to <predicate>". */
    struct Claim
    {
      std::string subject;
      std::string predicate;
      /** What else a reader should know. */
      Messages remarks{};
    };

    const char *const energy_error = "The energy error";

    // Bounds are rounded outwards, so that the printed ones hold too.
    Claim
    claim_of(const EnergyBounds &found)
    {
      return {energy_error, "lie between " + scientific_text(found.lower, 4, Rounding::down) +
                              " and " + scientific_text(found.upper, 4, Rounding::up)};
    }

    Claim
    claim_of(const EnhancedBound &found)
    {
      return {"The energy error of the enhanced solution",
              "be at most " + scientific_text(found.upper, 4, Rounding::up)};
    }

    Claim
    claim_of(const AinsworthBound &found)
    {
      return {energy_error, "be at most " + scientific_text(found.upper, 4, Rounding::up)};
    }

    Claim
    claim_of(const ResidualEstimate &found)
    {
      return {energy_error,
              "be of the size " + scientific_text(found.total, 4),
              {"The residual estimator follows the error only up to an unknown constant: the "
               "result is an estimate."}};
    }

    Claim
    claim_of(const KnownError &found)
    {
      return {energy_error,
              "be " + scientific_text(found.energy, 4) + ", by the given exact solution"};
    }

    Claim
    claim_of(const GoalInterval &found)
    {
      // The digits that the two ends share, and two or three more.
      constexpr double tiny = std::numeric_limits<double>::min();
      const int n_digits = static_cast<int>(std::clamp(
        3 + std::log10((std::abs(found.centre) + tiny) / (found.radius + tiny)), 4., 14.));
      const auto plain = [&](const double end, const Rounding outwards) {
        return short_text(to_number(scientific_text(end, n_digits, outwards)).value_or(end),
                          n_digits);
      };
      return {"The goal", "lie between " + plain(found.lower(), Rounding::down) + " and " +
                            plain(found.upper(), Rounding::up)};
    }

    Claim
    claim_of(const GoalCorrection &found)
    {
      Claim claim{"The goal",
                  "be " + short_text(found.corrected, 10) + ", after a correction of " +
                    scientific_text(found.correction, 3),
                  {"Dual weighted residuals give an estimate, not a bound."}};
      if (found.of_arcs)
        claim.remarks.push_back(
          "The estimate includes the error of replacing the arcs by a polygon (" +
          scientific_text(*found.of_arcs, 3) + ", the column dwr_arc), and refinement follows it.");
      return claim;
    }

    Claim
    claim_of(const PublishedGoalError &found)
    {
      return {"The error of the goal's value " + scientific_text(found.value, 8),
              "be " + scientific_text(found.error, 3),
              {name_of(found.dual) +
               " is an estimate that leaves out the solution's jumps; dwr is the sharper one."}};
    }

    Claim
    claim_in(const Finding &finding)
    {
      return std::visit([](const auto &found) { return claim_of(found); }, finding);
    }

    std::string
    sentence_on(const Finding &finding, const CycleResults &results)
    {
      const ErrorMeasure measure = measure_of(finding);
      Claim claim = claim_in(finding);
      if (claim.subject == "The goal" && !results.goal_name.empty())
        claim.subject += " " + in_quotes(results.goal_name);
      return claim.subject +
             (measure.is_bound && results.bounds_are_guaranteed() ? " is guaranteed to "
                                                                  : " is estimated to ") +
             claim.predicate + "." + remark_on(results.outline);
    }

    /** The bounds measure the residual in a norm that knows no transport. */
    bool
    is_widened_by_convection(const CycleResults &results)
    {
      if (!results.is_guaranteed() || results.peclet_number <= 1)
        return false;
      constexpr double close = 1.2;
      const auto *bounds = std::get_if<EnergyBounds>(results.findings.data());
      return bounds == nullptr || bounds->upper > close * bounds->lower;
    }

    std::string
    explanation_of(const Caveat &caveat)
    {
      switch (caveat.kind)
      {
        case Caveat::Kind::not_square_integrable:
          return caveat.key + " could not be shown to be square integrable on every cell or edge.";
        case Caveat::Kind::slope_not_square_integrable:
          return caveat.key +
                 ": the derivative along some edge could not be shown to be square integrable.";
        case Caveat::Kind::dirichlet_jump:
          return caveat.key.empty()
                   ? "The Dirichlet data jump, so the solution has no finite energy."
                   : caveat.key + " jumps on the Dirichlet boundary, so the dual solution has no "
                                  "finite energy. Take dwr.";
        case Caveat::Kind::dirichlet_continuity_unproven:
          return (caveat.key.empty() ? "The Dirichlet data" : caveat.key) +
                 " could not be shown to be continuous.";
        case Caveat::Kind::diffusion_unproven:
          return "The diffusion coefficient could not be proven positive definite and bounded on "
                 "every cell.";
        case Caveat::Kind::diffusion_unbounded_at_boundary:
          return "The diffusion coefficient could not be proven bounded in a cell at the Dirichlet "
                 "boundary.";
        case Caveat::Kind::coefficient_unbounded:
          return caveat.key + " could not be proven bounded on every cell or edge.";
        case Caveat::Kind::no_energy_norm:
          return warning_of_missing_norm(caveat.key);
        case Caveat::Kind::bounds_cross:
          return "The lower bound exceeds the upper one, so one of them is wrong. Please report "
                 "this input.";
        case Caveat::Kind::point_check_failed:
          return "The singular part of the point's Green's function does not carry a unit flux. "
                 "The point may lie almost on an edge; else please report this input.";
        case Caveat::Kind::sampled_function:
          return "The result rests on quadrature: the function " + in_quotes(caveat.key) +
                 " is known only at points. Give it as a formula for a guarantee.";
        case Caveat::Kind::level_not_fixed:
          return "Some piece of the domain has no Dirichlet boundary, and its reaction and Robin "
                 "terms could not be shown to differ from zero.";
        case Caveat::Kind::weight_may_vanish:
          return "The integral of Goal/Weight could not be shown to differ from zero.";
        case Caveat::Kind::underflow:
          return "The data are so small, or A so large, that squares underflow. Scale them towards "
                 "1.";
        case Caveat::Kind::digits_lost:
          return "Rounding leaves no digit of the integrals on some cell: it is too thin, or A is "
                 "too anisotropic.";
        case Caveat::Kind::curved_boundary:
          return "The boundary is curved, and the bounds are for the mesh's polygon.";
        case Caveat::Kind::curve_near_axis:
          return "A curve that meets the axis could not be shown to leave it at an angle.";
        case Caveat::Kind::observed_decay:
          return caveat.key + " has a singularity. Within rounding of its place, the integrals are "
                              "taken to decay as they do around it.";
      }
      throw dealii::ExcInternalError();
    }
  } // namespace

  std::string
  remark_on(const Outline &outline)
  {
    if (outline.has_manifolds)
      return " That is for the mesh's polygon with the linear mapping, not for its manifolds.";
    if (outline.has_dropped_curves)
      return " That is for the mesh's polygon, not for the file's curves, which Mesh/Curves = "
             "exact follows.";
    if (outline.sampled_curve)
      return " That is for the mesh's polygon, which looks like a sampled curve at " +
             short_text(*outline.sampled_curve) +
             ". Name the curve in Mesh/Circles, or give it as a curve in a .geo file or by "
             "second-order cells.";
    return "";
  }

  std::string
  verdict_of(const CycleResults &results)
  {
    if (results.findings.empty())
      return "No estimator was asked for, so the error is not known.";
    return sentence_on(results.findings[0], results);
  }

  std::string
  verdict_on_goal(const CycleResults &results)
  {
    const Finding *best = results.best_for_goal();
    return best != nullptr ? sentence_on(*best, results)
                           : "No estimator for the goal was asked for, so its error is not known.";
  }

  std::string
  reason_for_estimate(const std::string &cause)
  {
    return "The estimator dwr is taken: " + cause;
  }

  Messages
  assumptions_of(const CycleResults &results)
  {
    Messages assumptions;
    if (results.is_guaranteed())
    {
      for (const Caveat &caveat : *results.caveats)
        assumptions.push_back(explanation_of(caveat));
      assumptions.emplace_back("The bounds are for the problem as its formulas state it, on the "
                               "domain that the mesh covers.");
      assumptions.emplace_back(
        "They include the errors of all integrals. Rounding is estimated, not enclosed.");
    }
    else if (const std::optional<ErrorMeasure> leading = results.leading())
      assumptions = leading->is_bound ? reasons_against_guarantee(results.caveats.value())
                                      : claim_in(results.findings[0]).remarks;
    if (!results.why_estimated.empty() && results.fault_of_norm.empty())
      assumptions.insert(assumptions.begin(), reason_for_estimate(results.why_estimated));
    if (!results.fault_of_norm.empty())
      add_once(assumptions, warning_of_missing_norm(results.fault_of_norm));
    if (results.peclet_number > 1)
      assumptions.push_back("Convection outruns the last mesh: its largest cell Peclet number is " +
                            short_text(results.peclet_number, 3) + ".");
    if (is_widened_by_convection(results))
      assumptions.emplace_back(
        "The high Peclet number is what keeps the bounds apart. They hold all the same, and close "
        "in as refinement brings it down to about 1.");
    return assumptions;
  }

  Messages
  reasons_against_guarantee(const Caveats &caveats)
  {
    Messages reasons;
    for (const Caveat &caveat : caveats)
      if (caveat.denies_guarantee())
        reasons.push_back(explanation_of(caveat));
    return reasons;
  }
} // namespace midside
