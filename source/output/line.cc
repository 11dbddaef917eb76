#include "output/line.h"

#include "base/text.h"
#include "output/html.h"
#include "output/plot.h"
#include "output/records.h"

#include <midside/base/errors.h>

namespace midside
{
  std::optional<Line>
  Line::of(const std::string &text, const Vocabulary &constants)
  {
    if (text.empty())
      return std::nullopt;
    const std::string key = "Output/Line";
    constexpr double most_points = 1e6;
    const std::vector<double> numbers = parse_numbers(text, constants, key, {});
    if (numbers.size() != 5)
      throw InputError(key, in_quotes(text) + " is not of the form 'x0, y0, x1, y1, n'.");
    const Point start(numbers[0], numbers[1]);
    const Point end(numbers[2], numbers[3]);
    const double n = numbers[4];
    if (n < 2 || n > most_points || n != std::floor(n))
      throw InputError(key, "the number of points must be a whole number from 2 to " +
                              exact_text(most_points) + ".");
    if (start == end)
      throw InputError(key, "its two ends are the same point.");
    Line line;
    for (unsigned int i = 0; i + 1 < n; ++i)
      line.points.push_back(between(start, end, i / (n - 1)));
    line.points.push_back(end);
    return line;
  }

  bool
  Line::has_values() const
  {
    return std::any_of(values.begin(), values.end(),
                       [](const double value) { return !std::isnan(value); });
  }

  std::string
  Line::csv() const
  {
    Table table;
    for (std::size_t i = 0; i < points.size(); ++i)
      table.push_back(
        {{{"distance", points[i].distance(points[0])},
          {"x", points[i][0]},
          {"y", points[i][1]},
          {"solution", std::isnan(values[i]) ? std::nullopt : std::optional(values[i])}}});
    return as_csv(table);
  }

  std::string
  Line::figure() const
  {
    constexpr std::size_t most_shown = 1000;
    Plot plot;
    plot.x_label = "distance";
    plot.is_logarithmic = plot.is_over_cells = false;
    plot.curves = {{"solution", {}, {}}};
    for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / most_shown)
      plot.curves[0].points.emplace_back(points[i].distance(points[0]), values[i]);
    return plot.figure("The solution along Output/Line",
                       "From " + short_text(points[0]) + " to " + short_text(points.back()) +
                         ", which is dashed in the pictures. These values are not guaranteed.");
  }
} // namespace midside
