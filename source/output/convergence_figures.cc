#include "output/convergence_figures.h"

#include "output/columns.h"
#include "output/plot.h"

#include <functional>

namespace midside
{
  namespace
  {
    using RowValue = std::function<std::optional<double>(const Row &)>;

    std::vector<Point>
    over_cells(const Table &table, const RowValue &value)
    {
      std::vector<Point> points;
      for (const Row &row : table)
        if (const std::optional<double> y = value(row))
          points.emplace_back(row.at("cells"), *y);
      return points;
    }

    RowValue
    column(const std::string &name)
    {
      return [=](const Row &row) { return row.find(name); };
    }

    RowValue
    size_of(const std::string &name)
    {
      return [=](const Row &row) {
        return row.find(name) ? std::optional(std::abs(row.at(name))) : std::nullopt;
      };
    }

    RowValue
    quotient(const std::string &name, const std::string &divisor)
    {
      return [=](const Row &row) {
        return row.find(name) && row.find(divisor) ? std::optional(row.at(name) / row.at(divisor))
                                                   : std::nullopt;
      };
    }

    std::optional<double>
    half_width(const Row &row)
    {
      return row.find("goal_upper")
               ? std::optional((row.at("goal_upper") - row.at("goal_lower")) / 2)
               : std::nullopt;
    }

    /** "guaranteed" only if that holds on every mesh that is shown. */
    std::string
    kind_of_band(const Table &table)
    {
      return std::all_of(table.begin(), table.end(),
                         [](const Row &row) { return row.find("guaranteed") == 1.; })
               ? "guaranteed "
               : "computed ";
    }

    /**
     * The best order that the elements can reach, a little below the last point of the first curve.
     */
    void
    add_reference_slope(Plot &plot, const bool is_second_order)
    {
      for (const Plot::Curve &curve : plot.curves)
        if (curve.points.size() > 1 && plot.reference.points.empty())
        {
          const double first = curve.points.front()[0];
          const Point last(curve.points.back()[0], curve.points.back()[1] * 0.7);
          plot.reference = {
            is_second_order ? "order 2 (1 / cells)" : "order 1 (1 / √cells)",
            {{first, last[1] * std::pow(last[0] / first, is_second_order ? 1 : 0.5)}, last},
            {}};
        }
    }

    std::string
    convergence_figure(const Table &table)
    {
      Plot plot;
      plot.curves = {
        {kind_of_band(table) + "half-width of the goal", over_cells(table, half_width), {}},
        {kind_of_band(table) + "bound of the enhanced solution",
         over_cells(table, column("enhanced_bound")),
         {}},
        {kind_of_band(table) + "band of the energy error", over_cells(table, column("upper_bound")),
         over_cells(table, column("lower_bound"))}};
      for (const ColumnStyle &style : shown_columns(table.back()))
        if (style.kind == ColumnStyle::Kind::error && style.name != "goal_margin" &&
            style.name.find("_bound") == std::string::npos)
          plot.curves.push_back({style.name == "error_energy" ? "true energy error" : style.name,
                                 over_cells(table, size_of(style.name)),
                                 {}});
      add_reference_slope(
        plot, half_width(table.back()) || table.back().find("largest_margin") ||
                table.back().find("enhanced_bound") ||
                (table.back().find("goal_estimate") && !table.back().find("error_energy")));
      return plot.figure("Convergence",
                         "Both axes are logarithmic; signed errors are shown by their size.");
    }

    std::string
    effectivity_figure(const Table &table)
    {
      Plot plot;
      plot.is_logarithmic = false;
      const std::string truth =
        table.back().find("error_full_energy") ? "error_full_energy" : "error_energy";
      if (table.back().find(truth) && table.back().find("upper_bound"))
        plot.curves = {{"bounds / true error", over_cells(table, quotient("upper_bound", truth)),
                        over_cells(table, quotient("lower_bound", truth))}};
      else
        plot.curves = {
          {"estimate / true error", over_cells(table, column("effectivity")), {}},
          {"upper / lower bound", over_cells(table, quotient("upper_bound", "lower_bound")), {}}};
      plot.reference = {"exact", over_cells(table, [](const Row &) { return 1.; }), {}};
      return plot.figure("Effectivity", "The nearer to 1, the sharper the estimate.");
    }

    std::string
    goal_figure(const Table &whole)
    {
      // The early, wide intervals would flatten the late ones to a line.
      const Table table(whole.end() - std::min<std::ptrdiff_t>(6, whole.end() - whole.begin()),
                        whole.end());
      Plot plot;
      plot.is_logarithmic = false;
      plot.curves = {{kind_of_band(table) + "interval", over_cells(table, column("goal_upper")),
                      over_cells(table, column("goal_lower"))},
                     {"best value", over_cells(table, column("goal_corrected")), {}}};
      if (!half_width(table.back()))
        plot.curves.push_back({"plain value", over_cells(table, column("goal_value")), {}});
      plot.reference = {"exact value",
                        over_cells(table,
                                   [](const Row &row) {
                                     return row.find("goal_error")
                                              ? std::optional(row.at("goal_value") +
                                                              row.at("goal_error"))
                                              : std::nullopt;
                                   }),
                        {}};
      return plot.figure("Goal", "On the last " + std::to_string(table.size()) + " meshes.");
    }

  } // namespace

  std::string
  convergence_figures(const Result &result)
  {
    const Table shown = displayed(result.table);
    return goal_figure(result.table) + convergence_figure(shown) + effectivity_figure(shown);
  }

  std::string
  comparison_figure(const std::vector<std::string> &names, const std::vector<Result> &results)
  {
    // The first of these that every run has is plotted.
    std::vector<std::pair<std::string, RowValue>> measures = {
      {"goal_error", size_of("goal_error")}, {"Half-width of the goal's interval", half_width}};
    for (const char *name : {"largest_margin", "goal_estimate", "enhanced_bound", "error_energy",
                             "upper_bound", "ainsworth", "residual", "iterations"})
      measures.emplace_back(name, size_of(name));
    const auto measure = std::find_if(measures.begin(), measures.end(), [&](const auto &candidate) {
      return std::all_of(results.begin(), results.end(), [&](const Result &result) {
        return candidate.second(result.table.back()).has_value();
      });
    });
    Plot plot;
    for (std::size_t r = 0; r < results.size(); ++r)
      plot.curves.push_back({names[r], over_cells(results[r].table, measure->second), {}});
    add_reference_slope(plot, measure - measures.begin() < 5);
    return plot.figure(measure->first, "Both axes are logarithmic.");
  }
} // namespace midside
