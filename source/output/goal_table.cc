#include "output/goal_table.h"

#include "base/text.h"
#include "output/verdict.h"

#include <iomanip>

namespace midside
{
  namespace
  {
    struct Rounded
    {
      std::string value;
      std::string margin;
    };

    /** The margin has two digits, and the value ends at the same place. */
    Rounded
    rounded(const GoalResult &goal)
    {
      if (!goal.margin || (*goal.margin == 0 && goal.value == 0))
        return {short_text(goal.value, 8), goal.margin ? "0" : ""};
      constexpr double last_digits = 1e-14; // of the value
      const double margin = std::max(*goal.margin, last_digits * std::abs(goal.value));
      const int place = static_cast<int>(std::floor(std::log10(margin))) - 1;
      const int first =
        static_cast<int>(std::floor(std::log10(std::max(std::abs(goal.value), margin))));
      const bool is_plain = first >= -3 && place <= 0;
      const auto text = [&](const double number) {
        std::ostringstream stream;
        stream << std::fixed << std::setprecision(-place) << number;
        return stream.str();
      };
      const std::string value =
        is_plain ? text(goal.value) : scientific_text(goal.value, first - place + 1);
      const std::string covering = scientific_text(
        margin + std::abs(to_number(value).value_or(goal.value) - goal.value), 2, Rounding::up);
      const double shown = to_number(covering).value_or(margin);
      return {value, is_plain && margin >= 1e-5 ? text(shown) : covering};
    }
  } // namespace

  std::vector<GoalResult>
  goal_results(const ResultsByGoal &all)
  {
    std::vector<GoalResult> goals;
    for (const CycleResults &results : all)
    {
      if (!results.goal_value)
        continue;
      GoalResult &goal = goals.emplace_back();
      goal.name = results.goal_name.empty() ? "goal" : results.goal_name;
      goal.description = results.goal_description;
      goal.value = *results.goal_value;
      goal.verdict = verdict_on_goal(results);
      const Finding *best = results.best_for_goal();
      if (best == nullptr)
        continue;
      goal.value = measure_of(*best).goal.value();
      goal.margin = measure_of(*best).size;
      goal.guaranteed = results.is_goal_guaranteed();
      if (const auto *interval = std::get_if<GoalInterval>(best))
      {
        goal.lower = interval->lower();
        goal.upper = interval->upper();
      }
    }
    return goals;
  }

  std::string
  value_with_margin(const GoalResult &goal)
  {
    const auto [value, margin] = rounded(goal);
    return margin.empty() ? value : value + " ± " + margin;
  }

  std::string
  standing_of(const GoalResult &goal)
  {
    if (goal.guaranteed)
      return "guaranteed";
    return goal.margin ? "estimated" : "error unknown";
  }

  std::vector<std::vector<std::string>>
  goal_table(const std::vector<GoalResult> &goals)
  {
    std::vector<std::vector<std::string>> rows = {
      {"name", "value", "margin", "status", "quantity"}};
    for (const GoalResult &goal : goals)
    {
      const auto [value, margin] = rounded(goal);
      rows.push_back({goal.name, value, margin.empty() ? "" : "± " + margin, standing_of(goal),
                      goal.description});
    }
    return rows;
  }
} // namespace midside
