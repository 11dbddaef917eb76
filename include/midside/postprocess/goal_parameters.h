#pragma once

#include <string>

namespace midside
{
  /** The section Goal. The fields other than the first hold formulas or names. */
  struct GoalParameters
  {
    /** "point", "derivative", "integral", "mean", "boundary_mean", "flux" or "none". */
    std::string quantity = "none";
    /** "x, y" of a point value or a derivative. */
    std::string point;
    /** The regions of an integral or a mean, with commas between them. */
    std::string region = "all";
    /** The boundaries of a flux or a boundary mean, with commas between them. */
    std::string boundary;
    /** A factor under the integral. */
    std::string weight = "1";
    /** Optional, for the column goal_error. */
    std::string exact_value;
    /** "name: kind(place); ..." for several goals, in place of all other fields. */
    std::string list{};
    /** The vector e of a derivative e . grad u. */
    std::string direction = "1, 0";
  };
} // namespace midside
