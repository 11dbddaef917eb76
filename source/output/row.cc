#include "output/row.h"

namespace midside
{
  namespace
  {
    using Entries = std::vector<Row::Entry>;

    Entries
    columns_of(const EnergyBounds &found)
    {
      return {{"lower_bound", found.lower},
              {"upper_bound", found.upper},
              {"oscillation", found.oscillation},
              {"descent_steps", found.n_descent_steps}};
    }

    Entries
    columns_of(const EnhancedBound &found)
    {
      Entries entries = {{"enhanced_bound", found.upper},
                         {"enhanced_steps", found.n_descent_steps}};
      if (found.error)
        entries.push_back({"enhanced_error", found.error});
      return entries;
    }

    Entries
    columns_of(const AinsworthBound &found)
    {
      return {{"ainsworth", found.upper},
              {"ainsworth_conforming", found.conforming},
              {"ainsworth_nonconforming", found.nonconforming}};
    }

    Entries
    columns_of(const ResidualEstimate &found)
    {
      return {{"residual", found.total},
              {"residual_cellwise", found.cellwise},
              {"residual_oscillation_source", found.source_oscillation},
              {"residual_oscillation_dirichlet", found.dirichlet_oscillation},
              {"residual_oscillation_neumann", found.neumann_oscillation}};
    }

    /** It is in error_energy anyway. */
    Entries
    columns_of(const KnownError & /*found*/)
    {
      return {};
    }

    Entries
    columns_of(const GoalInterval &found)
    {
      const double correction = found.centre - found.value;
      Entries entries = {{"goal_lower", found.lower()},
                         {"goal_upper", found.upper()},
                         {"goal_estimate", correction},
                         {"goal_corrected", found.centre}};
      if (found.replaces_correction)
        entries.push_back({"dwr_absolute", std::abs(correction) + found.radius});
      return entries;
    }

    Entries
    columns_of(const GoalCorrection &found)
    {
      Entries entries = {{"goal_estimate", found.correction},
                         {"goal_corrected", found.corrected},
                         {"dwr_absolute", found.absolute}};
      if (found.of_arcs)
        entries.push_back({"dwr_arc", found.of_arcs});
      return entries;
    }

    Entries
    columns_of(const PublishedGoalError &found)
    {
      return {{name_of(found.dual), found.error},
              {"dwr_consistency", found.consistency},
              {name_of(found.dual) + "_absolute", found.absolute}};
    }
  } // namespace

  std::string
  name_of(const PublishedGoalError::Dual dual)
  {
    return dual == PublishedGoalError::Dual::patchwise ? "dwr_patch" : "dwr_q2";
  }

  Row
  row_of(const CycleResults &results)
  {
    Row row{{{"cycle", results.cycle},
             {"cells", results.n_cells},
             {"unknowns", results.n_unknowns},
             {"iterations", results.n_iterations}}};
    for (const Finding &finding : results.findings)
      for (const auto &[name, value] :
           std::visit([](const auto &found) { return columns_of(found); }, finding))
        // In the columns that they share, dwr's own values go before an interval's.
        if (!std::holds_alternative<GoalInterval>(finding) || !row.find(name))
          row.set(name, value);
    if (results.has_exact_arcs && row.find("goal_corrected")) // scripts may read it
      row.set("dwr_arc", 0);
    if (results.caveats)
      row.set("guaranteed", results.bounds_are_guaranteed() ? 1 : 0);
    if (results.errors)
    {
      row.set("error_energy", results.errors->energy);
      row.set("error_l2", results.errors->l2);
      if (results.errors->full_energy)
        row.set("error_full_energy", results.errors->full_energy);
    }
    if (results.goal_value)
      row.set("goal_value", results.goal_value);
    if (results.goal_error())
      row.set("goal_error", results.goal_error());
    if (const std::optional<double> ratio = results.effectivity())
      row.set("effectivity", std::isfinite(*ratio) ? ratio : std::nullopt);
    for (const auto &[method, error] : results.recovery_errors)
      row.set(recovery_methods.word_for(method), error);
    return row;
  }

  Row
  row_of(const ResultsByGoal &all)
  {
    if (all[0].goal_name.empty())
      return row_of(all[0]);
    Row row;
    Entries of_goals;
    double n_guaranteed = 0;
    std::optional<double> largest_margin;
    for (const CycleResults &results : all)
    {
      const std::string suffix = "_" + results.goal_name;
      for (const auto &[name, value] : row_of(results).entries)
        if (name.rfind("goal_", 0) == 0 || name.rfind("dwr_", 0) == 0)
          of_goals.push_back({name + suffix, value});
        else
          row.set(name, value);
      of_goals.push_back({"guaranteed" + suffix, results.is_goal_guaranteed() ? 1 : 0});
      n_guaranteed += results.is_goal_guaranteed() ? 1 : 0;
      if (const Finding *best = results.best_for_goal())
        largest_margin = std::max(largest_margin.value_or(0), measure_of(*best).size);
    }
    if (row.find("guaranteed"))
      row.set("guaranteed",
              std::all_of(all.begin(), all.end(), std::mem_fn(&CycleResults::bounds_are_guaranteed))
                ? 1
                : 0);
    if (largest_margin)
      row.entries.insert(row.entries.end(),
                         {{"goals_guaranteed", n_guaranteed}, {"largest_margin", largest_margin}});
    row.entries.insert(row.entries.end(), of_goals.begin(), of_goals.end());
    return row;
  }
} // namespace midside
