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

  std::optional<Stop>
  Stopping::after(const Evaluation &evaluation, const unsigned int cycle) const
  {
    if (has_tolerance() && evaluation.leading->total <= target(evaluation))
      return Stop{Status::tolerance_met,
                  parameters.tolerance > 0 && evaluation.leading->total <= parameters.tolerance
                    ? "The tolerance " + short_text(parameters.tolerance) + " is met."
                    : "The relative tolerance " + short_text(parameters.relative_tolerance) +
                        " is met."};
    if (evaluation.is_exact)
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
