#include "postprocess/cycle_results.h"

namespace midside
{
  namespace
  {
    /** Of the function that a finding in the energy norm is about. */
    double
    energy_error_for(const Finding &finding, const CycleResults::Errors &of_solution)
    {
      const auto *enhanced = std::get_if<EnhancedBound>(&finding);
      if (enhanced != nullptr)
        return enhanced->error.value();
      return measure_of(finding).is_bound ? of_solution.full_energy.value_or(of_solution.energy)
                                          : of_solution.energy;
    }
  } // namespace

  std::optional<ErrorMeasure>
  CycleResults::leading() const
  {
    return findings.empty() ? std::nullopt : std::optional(measure_of(findings[0]));
  }

  bool
  CycleResults::bounds_are_guaranteed() const
  {
    return caveats && allow_guarantee(*caveats);
  }

  bool
  CycleResults::is_guaranteed() const
  {
    return bounds_are_guaranteed() && leading()->is_bound;
  }

  const Finding *
  CycleResults::best_for_goal() const
  {
    const Finding *best = nullptr;
    for (const Finding &finding : findings)
      if (const ErrorMeasure measure = measure_of(finding);
          measure.goal && (best == nullptr || (measure.is_bound && bounds_are_guaranteed())))
        best = &finding;
    return best;
  }

  bool
  CycleResults::is_goal_guaranteed() const
  {
    const Finding *best = best_for_goal();
    return best != nullptr && measure_of(*best).is_bound && bounds_are_guaranteed();
  }

  std::optional<double>
  CycleResults::goal_error() const
  {
    return exact_goal && goal_value ? std::optional(*exact_goal - *goal_value) : std::nullopt;
  }

  std::optional<double>
  CycleResults::effectivity() const
  {
    const std::optional<ErrorMeasure> measure = leading();
    if (!measure || std::holds_alternative<KnownError>(findings[0]))
      return std::nullopt;
    if (!measure->goal && errors)
      return measure->size / energy_error_for(findings[0], *errors);
    if (measure->signed_error && goal_error())
      return *measure->signed_error / *goal_error();
    if (const auto *interval = std::get_if<GoalInterval>(findings.data());
        interval != nullptr && interval->replaces_correction && goal_error())
      return (interval->centre - interval->value) / *goal_error();
    return std::nullopt;
  }

  bool
  CycleResults::error_contradicts_bounds() const
  {
    constexpr double accuracy_of_error = 1e-6; // its integrals have no bound of their own
    const auto contradicts = [&](const Finding &finding) {
      const ErrorMeasure measure = measure_of(finding);
      const auto *bounds = std::get_if<EnergyBounds>(&finding);
      return measure.is_bound && !measure.goal &&
             (energy_error_for(finding, *errors) * (1 - accuracy_of_error) > measure.size ||
              (bounds != nullptr &&
               energy_error_for(finding, *errors) * (1 + accuracy_of_error) < bounds->lower));
    };
    return bounds_are_guaranteed() && errors &&
           std::any_of(findings.begin(), findings.end(), contradicts);
  }

  bool
  CycleResults::goal_contradicts_bounds() const
  {
    constexpr double accuracy_of_goal = 1e-7; // a typed value has few digits
    const auto contradicts = [&](const Finding &finding) {
      const auto *interval = std::get_if<GoalInterval>(&finding);
      return interval != nullptr && std::abs(*exact_goal - interval->centre) >
                                      interval->radius + accuracy_of_goal * std::abs(*exact_goal);
    };
    return bounds_are_guaranteed() && exact_goal &&
           std::any_of(findings.begin(), findings.end(), contradicts);
  }
} // namespace midside
