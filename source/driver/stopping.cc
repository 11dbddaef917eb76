#include "driver/stopping.h"

namespace midside
{
  double
  Stopping::target(const CycleResults &results) const
  {
    return std::max(parameters.tolerance, parameters.relative_tolerance * results.scale);
  }

  double
  Stopping::urgency(const CycleResults &results) const
  {
    // Not zero, so that a goal which is just below its tolerance has cells to show.
    constexpr double once_met = 1e-3;
    if (results.is_exact)
      return 0;
    if (!has_tolerance())
      return 1;
    const double size = results.leading().value().size;
    const double ratio = std::min(size / target(results), 1 / epsilon);
    return meets_tolerance(size, results) ? once_met * ratio : ratio;
  }

  Stop
  Stopping::at_limit(const Stop::Cause cause, const double limit) const
  {
    return {has_tolerance() ? Status::limit_reached : Status::finished, cause, limit};
  }

  Stop
  Stopping::tolerance_met(const double error, const bool is_guaranteed) const
  {
    if (parameters.tolerance > 0 && error <= parameters.tolerance)
      return {Status::tolerance_met, Stop::Cause::tolerance, parameters.tolerance, is_guaranteed};
    return {Status::tolerance_met, Stop::Cause::relative_tolerance, parameters.relative_tolerance,
            is_guaranteed};
  }

  Unconfirmed
  Stopping::to_confirm(const ResultsByGoal &all) const
  {
    Unconfirmed estimates;
    bool has_signed = false;
    for (const CycleResults &results : all)
    {
      const std::optional<ErrorMeasure> leading = results.leading();
      if (!leading || !(results.is_exact || meets_tolerance(leading->size, results)))
        return {};
      has_signed = has_signed || leading->signed_error;
      estimates.push_back({leading->size, leading->goal.value_or(0), results.is_exact});
    }
    return has_signed ? estimates : Unconfirmed();
  }

  std::optional<Stop>
  Stopping::after(const ResultsByGoal &all, const Unconfirmed &before) const
  {
    double largest_error = 0;
    bool is_met = true;
    bool is_settled = true; // met, or beyond what refinement can change
    bool is_guaranteed = true;
    for (std::size_t g = 0; g < all.size(); ++g)
    {
      const std::optional<ErrorMeasure> leading = all[g].leading();
      double error = infinity;
      bool is_exact = all[g].is_exact;
      if (leading && !leading->signed_error)
        error = leading->size;
      else if (leading && !before.empty())
      {
        error =
          std::max({leading->size, before[g].total, std::abs(*leading->goal - before[g].goal)});
        is_exact = is_exact && before[g].is_exact;
      }
      else
        is_exact = false;
      largest_error = std::max(largest_error, error);
      is_met = is_met && meets_tolerance(error, all[g]);
      is_settled = is_settled && (is_exact || meets_tolerance(error, all[g]));
      is_guaranteed = is_guaranteed && all[g].is_guaranteed();
    }
    if (is_met)
      return tolerance_met(largest_error, is_guaranteed);
    if (is_settled)
      return at_limit(Stop::Cause::zero_indicators);
    const unsigned int n_cycles = parameters.maximum_cycles.value_or(has_tolerance() ? 100 : 6);
    if (all[0].cycle + 1 >= n_cycles)
      return at_limit(Stop::Cause::cycles, n_cycles);
    return std::nullopt;
  }

  std::optional<Stop>
  Stopping::out_of_time(const double elapsed, const double last_cycle, const double growth) const
  {
    if (parameters.maximum_seconds == 0 ||
        elapsed + last_cycle * growth <= parameters.maximum_seconds)
      return std::nullopt;
    return Stop{Status::limit_reached, Stop::Cause::seconds, parameters.maximum_seconds};
  }
} // namespace midside
