#include "output/comparison.h"

#include "output/columns.h"
#include "output/convergence_figures.h"
#include "output/goal_table.h"
#include "output/html.h"
#include "output/records.h"

namespace midside
{
  std::vector<std::vector<std::string>>
  Comparison::last_rows() const
  {
    Table last;
    for (const Result &result : results)
      last.push_back(result.table.back());
    std::vector<std::vector<std::string>> rows = as_texts(last);
    for (std::size_t r = 0; r < rows.size(); ++r)
    {
      rows[r].insert(rows[r].begin(), r == 0 ? key : values[r - 1]);
      rows[r].push_back(r == 0 ? "seconds" : short_text(results[r - 1].seconds.at("total"), 3));
    }
    return rows;
  }

  std::string
  Comparison::csv() const
  {
    Table all;
    std::vector<std::string> labels = {key};
    for (std::size_t r = 0; r < results.size(); ++r)
    {
      all.insert(all.end(), results[r].table.begin(), results[r].table.end());
      labels.resize(all.size() + 1, values[r]);
    }
    std::string text;
    const std::vector<std::string> lines = lines_of(as_csv(all));
    for (std::size_t i = 0; i < lines.size(); ++i)
      text += csv_text(labels[i]) + "," + lines[i] + "\n";
    return text;
  }

  std::vector<std::vector<std::string>>
  Comparison::goals() const
  {
    std::vector<std::vector<std::string>> rows = {{"name"}};
    for (std::size_t r = 0; r < results.size(); ++r)
    {
      rows[0].push_back(values[r]);
      for (const GoalResult &goal : results[r].goals)
      {
        auto row = std::find_if(rows.begin() + 1, rows.end(),
                                [&](const auto &texts) { return texts[0] == goal.name; });
        if (row == rows.end())
        {
          row = rows.emplace(rows.end(), results.size() + 1);
          row->front() = goal.name;
        }
        (*row)[r + 1] = joined({value_with_margin(goal), standing_of(goal)}, " ");
      }
    }
    rows.resize(rows.size() > 1 ? rows.size() : 0);
    return rows;
  }

  std::string
  Comparison::html() const
  {
    std::vector<std::string> verdicts;
    for (std::size_t r = 0; r < results.size(); ++r)
      verdicts.push_back(values[r] + ": " + results[r].verdict + " " + results[r].stop);
    return html_page(
      "Midside comparison",
      tag("h1", escaped("A comparison of " + key)) + html_table(goals()) + html_list(verdicts) +
        html_section("From mesh to mesh", html_figures(comparison_figure(values, results))) +
        html_section("The last mesh of each run", html_table(last_rows())));
  }
} // namespace midside
