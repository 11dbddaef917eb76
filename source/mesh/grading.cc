#include "mesh/grading.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace midside
{
  namespace
  {
    /** Of the wanted length, per distance: steps along it then grow by a factor of two. */
    const double growth = std::log(2.);

    std::vector<double>
    lengths_of(const std::vector<double> &lines)
    {
      std::vector<double> lengths(lines.size());
      std::adjacent_difference(lines.begin(), lines.end(), lengths.begin());
      return {lengths.begin() + 1, lengths.end()};
    }

    /**
     * The inner lines of an interval whose steps start at @p first, double up to @p longest, and
     * halve down to @p last. They are evenly spaced in the integral of 1 / (the wanted length).
     */
    void
    append_inner_lines(const double start,
                       const double end,
                       const double first,
                       const double last,
                       const double longest,
                       std::vector<double> &lines)
    {
      // The wanted length rises linearly from both ends to the peak, and is level between.
      const double length = end - start;
      const double peak = std::min(longest, (first + last + growth * length) / 2);
      const double rising = std::log(peak / first) / growth;
      const double falling = std::log(peak / last) / growth;
      const double total = rising + falling + (length - (2 * peak - first - last) / growth) / peak;
      constexpr double slack = 0.3; // so that a step may be a little long, and squares stay whole
      const auto n = static_cast<unsigned int>(std::ceil(total - slack));
      for (unsigned int k = 1; k < n; ++k)
        if (const double count = total * k / n; count <= rising)
          lines.push_back(start + first * std::expm1(growth * count) / growth);
        else if (total - count <= falling)
          lines.push_back(end - last * std::expm1(growth * (total - count)) / growth);
        else
          lines.push_back(start + (peak - first) / growth + (count - rising) * peak);
    }

    std::vector<double>
    graded_along(const std::vector<double> &lines, const std::vector<double> &across)
    {
      constexpr double most_steps = 1000;
      const std::vector<double> lengths = lengths_of(lines);
      const std::vector<double> widths = lengths_of(across);
      const double longest =
        std::max(across.back() - across.front(), (lines.back() - lines.front()) / most_steps);
      const double thinnest =
        across.size() > 2 ? *std::min_element(widths.begin(), widths.end()) : longest;

      std::vector<double> wanted(lines.size(), std::min(thinnest, longest)); // at each line
      for (std::size_t i = 0; i < lengths.size(); ++i)
        for (const std::size_t end : {i, i + 1})
          wanted[end] = std::min(wanted[end], lengths[i]);
      for (std::size_t i = 0; i < lengths.size(); ++i)
        wanted[i + 1] = std::min(wanted[i + 1], wanted[i] + growth * lengths[i]);
      for (std::size_t i = lengths.size(); i-- > 0;)
        wanted[i] = std::min(wanted[i], wanted[i + 1] + growth * lengths[i]);

      std::vector<double> finer = {lines[0]};
      for (std::size_t i = 0; i < lengths.size(); ++i)
      {
        append_inner_lines(lines[i], lines[i + 1], wanted[i], wanted[i + 1], longest, finer);
        finer.push_back(lines[i + 1]);
      }
      return finer;
    }

    /** Halves each interval that is more than twice as long as a neighbour, until none is. */
    std::vector<double>
    balanced(std::vector<double> lines)
    {
      constexpr double largest_ratio = 2.2;
      for (std::size_t i = 1; i + 1 < lines.size(); ++i)
      {
        const double before = lines[i] - lines[i - 1];
        const double after = lines[i + 1] - lines[i];
        if (std::max(before, after) <= largest_ratio * std::min(before, after))
          continue;
        const std::size_t end = before > after ? i : i + 1;
        const double middle = (lines[end - 1] + lines[end]) / 2;
        lines.insert(lines.begin() + static_cast<std::ptrdiff_t>(end), middle);
        i = std::max<std::size_t>(i, 2) - 2; // the halves may be too short for the interval before
      }
      return lines;
    }
  } // namespace

  std::array<std::vector<double>, 2>
  graded(const std::array<std::vector<double>, 2> &lines)
  {
    return {
      {balanced(graded_along(lines[0], lines[1])), balanced(graded_along(lines[1], lines[0]))}};
  }
} // namespace midside
