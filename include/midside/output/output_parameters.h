#pragma once

#include <string>

namespace midside
{
  /** The section Output. */
  struct OutputParameters
  {
    /** For all results; relative to the working directory. */
    std::string directory = "output";
    /** Which cycles to write as VTU: "none", "last" or "all". */
    std::string fields = "last";
    /** Whether to write report.html. */
    bool report = true;
    /** Whether to write a checkpoint after each cycle. */
    bool checkpoint = false;
    /** "x0, y0, x1, y1, n": the points for line.csv. */
    std::string line{};
    /** Of the report. */
    std::string title{};
  };
} // namespace midside
