#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace midside
{
  /** The section Refinement. An empty optional stands for "automatic". */
  struct RefinementParameters
  {
    std::string strategy = "bulk";
    double fraction = 0.5;
    double tolerance = 0;
    double relative_tolerance = 0;
    std::optional<unsigned int> maximum_cycles;
    std::uint64_t maximum_unknowns = 5000000;
    double maximum_seconds = 0;
  };
} // namespace midside
