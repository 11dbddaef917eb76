#pragma once

#include "formula/parser.h"

#include <optional>

namespace midside
{
  /** The key Output/Line: evenly spaced points, and the solution there. */
  struct Line
  {
    /** Empty for an empty @p text. */
    static std::optional<Line>
    of(const std::string &text, const Vocabulary &constants);

    std::vector<Point> points;
    /** NaN outside the mesh. */
    std::vector<double> values{};

    bool
    has_values() const;

    /** line.csv */
    std::string
    csv() const;

    /** For the report. */
    std::string
    figure() const;
  };
} // namespace midside
