#pragma once

#include <string>

namespace midside
{
  /** The section Goal. The fields other than the first hold formulas or names. */
  struct GoalParameters
  {
    std::string quantity = "none";
    std::string point;
    std::string region = "all";
    std::string boundary;
    std::string weight = "1";
    std::string exact_value;
  };
} // namespace midside
