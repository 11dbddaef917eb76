#pragma once

#include <string>

namespace midside
{
  /** The section Output. */
  struct OutputParameters
  {
    std::string directory = "output";
    std::string fields = "last";
    bool report = true;
    bool checkpoint = false;
  };
} // namespace midside
