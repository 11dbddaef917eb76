#pragma once

#include <midside/output/result.h>

namespace midside
{
  /** Why a run ends. */
  struct Stop
  {
    enum class Cause
    {
      tolerance,
      relative_tolerance,
      zero_indicators,
      cycles,
      unknowns,
      indices,
      depth,
      seconds,
      signal
    };

    Status status;
    Cause cause;
    /** The value of the key that was met or reached. */
    double limit = 0;
    /** Whether it is a guaranteed bound that meets the tolerance. */
    bool is_guaranteed = false;
  };

  std::string
  sentence_of(const Stop &stop);
} // namespace midside
