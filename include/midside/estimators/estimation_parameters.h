#pragma once

#include <optional>
#include <string>
#include <vector>

namespace midside
{
  /** The section Estimation. An empty optional stands for "automatic". */
  struct EstimationParameters
  {
    std::vector<std::string> estimators = {"automatic"};
    std::optional<unsigned int> descent_steps;
    std::string vertex_weights = "diffusion";
    std::vector<std::string> recovery;
  };
} // namespace midside
