#pragma once

#include <string>

namespace midside
{
  /** The section Goal. The fields other than the first hold formulas or names. */
  struct GoalParameters
  {
    /** "point", "integral", "mean", "boundary_mean", "flux" or "none". */
    std::string quantity = "none";
    /** "x, y" of a point value. */
    std::string point;
    /** The regions of an integral or a mean, with commas between them. */
    std::string region = "all";
    /** The boundaries of a flux or a boundary mean, with commas between them. */
    std::string boundary;
    /** A factor under the integral. */
    std::string weight = "1";
    /** Optional, for the column goal_error. */
    std::string exact_value;
    /** "name: kind(place); ..." for several goals, in place of all the fields above. */
    std::string list{};
  };
} // namespace midside
