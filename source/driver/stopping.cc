#include "driver/stopping.h"

#include "base/text.h"

namespace midside
{
  double
  Stopping::target(const Evaluation &evaluation) const
  {
    return std::max(parameters.tolerance, parameters.relative_tolerance * evaluation.scale);
  }

  Stop
  Stopping::at_limit(const std::string &reason) const
  {
    if (has_tolerance())
      return {Status::limit_reached, "Stopped before the tolerance was met: " + reason + "."};
    return {Status::finished, "Finished: " + reason + "."};
  }

  Stop
  Stopping::tolerance_met(const double error, const bool is_guaranteed) const
  {
    const std::string tolerance =
      parameters.tolerance > 0 && error <= parameters.tolerance
        ? "The tolerance " + short_text(parameters.tolerance)
        : "The relative tolerance " + short_text(parameters.relative_tolerance);
    return {Status::tolerance_met,
            tolerance + (is_guaranteed ? " is met." : " is estimated to be met.")};
  }

  std::optional<Unconfirmed>
  Stopping::to_confirm(const Evaluation &evaluation) const
  {
    const std::optional<Estimate> &leading = evaluation.leading;
    if (leading && leading->is_signed &&
        (evaluation.is_exact || (has_tolerance() && leading->total <= target(evaluation))))
      return Unconfirmed{leading->total, *leading->goal, evaluation.is_exact};
    return std::nullopt;
  }

  std::optional<Stop>
  Stopping::after(const Evaluation &evaluation,
                  const std::optional<Unconfirmed> &before,
                  const unsigned int cycle) const
  {
    const std::optional<Estimate> &leading = evaluation.leading;
    double error = leading ? leading->total : infinity;
    bool is_exact = evaluation.is_exact;
    if (leading && leading->is_signed)
    {
      error = before ? std::max({error, before->total, std::abs(*leading->goal - before->goal)})
                     : infinity;
      is_exact = is_exact && before && before->is_exact;
    }
    if (has_tolerance() && error <= target(evaluation))
      return tolerance_met(error, leading->is_guaranteed());
    if (is_exact)
      return at_limit("the indicators are zero, to the solver's accuracy");
    const unsigned int n_cycles = parameters.maximum_cycles.value_or(has_tolerance() ? 100 : 6);
    if (cycle + 1 >= n_cycles)
      return at_limit("the maximum number of cycles, " + std::to_string(n_cycles) + ", is reached");
    return std::nullopt;
  }

  std::optional<Stop>
  Stopping::out_of_time(const double elapsed, const double last_cycle, const double growth) const
  {
    if (parameters.maximum_seconds == 0 ||
        elapsed + last_cycle * growth <= parameters.maximum_seconds)
      return std::nullopt;
    return Stop{Status::limit_reached, "Stopped: another cycle would pass the wall-time limit of " +
                                         short_text(parameters.maximum_seconds) + " seconds."};
  }
} // namespace midside
