#include "output/columns.h"

#include "base/interval.h"

#include <iomanip>
#include <set>

namespace midside
{
  std::string
  ColumnStyle::format(const std::optional<double> value) const
  {
    if (!value)
      return "-";
    if (kind == Kind::count)
      return exact_text(*value);
    if (kind != Kind::ratio)
      return scientific_text(*value, kind == Kind::error ? 4 : 9, rounding);
    std::ostringstream text;
    text << std::fixed << std::setprecision(3) << *value;
    return std::abs(*value) < 1e4 ? text.str() : scientific_text(*value, 2);
  }

  unsigned int
  ColumnStyle::width() const
  {
    const unsigned int of_numbers =
      std::array{name == "cycle" ? 5U : 8U, 10U, 15U, 7U}[static_cast<int>(kind)];
    return std::max<unsigned int>(of_numbers, name.size());
  }

  std::vector<ColumnStyle>
  shown_columns(const Row &row)
  {
    using Kind = ColumnStyle::Kind;
    static const std::vector<ColumnStyle> styles = {{"cycle", Kind::count},
                                                    {"cells", Kind::count},
                                                    {"unknowns", Kind::count},
                                                    {"iterations", Kind::count},
                                                    {"lower_bound", Kind::error, Rounding::down},
                                                    {"error_energy", Kind::error},
                                                    {"error_full_energy", Kind::error},
                                                    {"upper_bound", Kind::error, Rounding::up},
                                                    {"enhanced_error", Kind::error},
                                                    {"enhanced_bound", Kind::error, Rounding::up},
                                                    {"ainsworth", Kind::error, Rounding::up},
                                                    {"residual", Kind::error},
                                                    {"supercloseness", Kind::error},
                                                    {"centre_gradient", Kind::error},
                                                    {"quadratic_patch", Kind::error},
                                                    {"extrapolation", Kind::error},
                                                    {"goals_guaranteed", Kind::count},
                                                    {"largest_margin", Kind::error, Rounding::up},
                                                    {"goal_centre", Kind::value},
                                                    {"goal_margin", Kind::error, Rounding::up},
                                                    {"goal_corrected", Kind::value},
                                                    {"goal_value", Kind::value},
                                                    {"goal_lower", Kind::value, Rounding::down},
                                                    {"goal_upper", Kind::value, Rounding::up},
                                                    {"centre_error", Kind::error},
                                                    {"goal_error", Kind::error},
                                                    {"goal_estimate", Kind::error},
                                                    {"dwr_absolute", Kind::error},
                                                    {"dwr_patch", Kind::error},
                                                    {"dwr_q2", Kind::error},
                                                    {"effectivity", Kind::ratio}};
    std::vector<ColumnStyle> shown;
    std::copy_if(
      styles.begin(), styles.end(), std::back_inserter(shown), [&](const ColumnStyle &style) {
        return std::any_of(row.entries.begin(), row.entries.end(),
                           [&](const Row::Entry &entry) { return entry.name == style.name; });
      });
    return shown;
  }

  Table
  displayed(Table table)
  {
    for (Row &row : table)
    {
      if (!row.find("goal_upper"))
        continue;
      const Interval interval{row.at("goal_lower"), row.at("goal_upper")};
      row.set("goal_centre", interval.middle());
      row.set("goal_margin", interval.width() / 2);
      const auto is_near = [](const double a, const double b, const double size) {
        return std::abs(a - b) <= 8 * epsilon * size;
      };
      if (!is_near(row.at("goal_corrected"), interval.middle(), interval.magnitude()))
        continue; // the columns are those of dwr, which was asked for
      std::set<std::string> hidden = {"goal_value", "goal_corrected", "goal_estimate",
                                      "dwr_absolute", "goal_error"};
      if (const std::optional<double> error = row.find("goal_error"))
      {
        row.set("centre_error", *error - row.at("goal_estimate"));
        const double ratio = row.at("goal_estimate") / *error;
        if (!row.find("effectivity") || is_near(row.at("effectivity"), ratio, std::abs(ratio)))
          hidden.insert("effectivity");
      }
      row.entries.erase(
        std::remove_if(row.entries.begin(), row.entries.end(),
                       [&](const Row::Entry &entry) { return hidden.count(entry.name) > 0; }),
        row.entries.end());
    }
    return table;
  }

  std::vector<std::vector<std::string>>
  as_texts(const Table &whole)
  {
    const Table table = displayed(whole);
    Row all;
    for (const Row &row : table)
      for (const Row::Entry &entry : row.entries)
        all.set(entry.name, 0);
    std::vector<std::vector<std::string>> rows(table.size() + 1);
    for (const ColumnStyle &style : shown_columns(all))
      for (std::size_t r = 0; r < rows.size(); ++r)
        rows[r].push_back(r == 0 ? style.name : style.format(table[r - 1].find(style.name)));
    for (std::size_t r = 0; r < rows.size() && all.find("guaranteed"); ++r)
      rows[r].emplace_back(
        r == 0 ? "guaranteed"
               : std::array{"no", "yes"}[table[r - 1].find("guaranteed") == 1. ? 1 : 0]);
    return rows;
  }

  std::optional<double>
  rate(const Row &before, const Row &row, const std::string &name)
  {
    const double order =
      -2 * std::log(std::abs(row.find(name).value_or(0) / before.find(name).value_or(0))) /
      std::log(row.at("cells") / before.at("cells"));
    return std::isfinite(order) ? std::optional(order) : std::nullopt;
  }
} // namespace midside
