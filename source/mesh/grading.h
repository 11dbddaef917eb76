#pragma once

#include <array>
#include <vector>

namespace midside
{
  /**
   * Adds lines to those of a drawing, in x and in y, for Mesh/Subdivisions = automatic.
   *
   * Neighbouring intervals then differ by a factor of about two at most. A thin layer that runs
   * along a grid must have stretched cells, but they start out square beside each line of the
   * drawing that it crosses, where the solution varies along it too. No interval is much longer
   * than the other direction's extent, as far as a thousand of them allow.
   */
  std::array<std::vector<double>, 2>
  graded(const std::array<std::vector<double>, 2> &lines);
} // namespace midside
