#pragma once

#include <optional>
#include <string>

namespace midside
{
  /** The section Discretization. An empty optional stands for "automatic". */
  struct DiscretizationParameters
  {
    std::string element = "rotated_q1";
    std::optional<unsigned int> quadrature_points;
  };

  /** The section Solver. */
  struct SolverParameters
  {
    std::string method = "automatic";
    /** A relative residual, "automatic" or "discretization". */
    std::string tolerance = "automatic";
  };
} // namespace midside
