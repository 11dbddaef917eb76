#include "output/stop.h"

#include "base/text.h"

namespace midside
{
  std::string
  sentence_of(const Stop &stop)
  {
    const std::string is_met =
      short_text(stop.limit) + (stop.is_guaranteed ? " is met." : " is estimated to be met.");
    const std::string ended =
      stop.status == Status::finished ? "Finished: " : "Stopped before the tolerance was met: ";
    switch (stop.cause)
    {
      case Stop::Cause::tolerance:
        return "The tolerance " + is_met;
      case Stop::Cause::relative_tolerance:
        return "The relative tolerance " + is_met;
      case Stop::Cause::zero_indicators:
        return ended + "the indicators are zero, to the solver's accuracy.";
      case Stop::Cause::cycles:
        return ended + "the maximum number of cycles, " + exact_text(stop.limit) + ", is reached.";
      case Stop::Cause::unknowns:
        return ended + "the next mesh would exceed the maximum number of unknowns, " +
               exact_text(stop.limit) + ".";
      case Stop::Cause::indices:
        return ended +
               "the next mesh would have more unknowns than this deal.II's indices can hold.";
      case Stop::Cause::depth:
        return ended + "the marked cells are at the greatest depth of refinement that p4est and "
                       "floating-point numbers allow.";
      case Stop::Cause::seconds:
        return "Stopped: another cycle would pass the wall-time limit of " +
               short_text(stop.limit) + " seconds.";
      case Stop::Cause::signal:
        return "Stopped on request, by a signal.";
    }
    throw dealii::ExcInternalError();
  }
} // namespace midside
