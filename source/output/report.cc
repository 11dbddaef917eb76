#include "output/report.h"

#include "output/columns.h"
#include "output/convergence_figures.h"
#include "output/goal_table.h"
#include "output/html.h"

#include <regex>

namespace midside
{
  namespace
  {
    /** A single goal leads with its best value. */
    std::string
    header_of(const Result &result)
    {
      const Row &last = result.table.back();
      std::string headline = result.verdict;
      const bool is_cut_short = result.status == Status::limit_reached;
      std::string rest = (is_cut_short ? "" : result.stop) + " The last mesh has " +
                         exact_text(last.at("cells")) + " cells and " +
                         exact_text(last.at("unknowns")) + " unknowns.";
      if (result.goals.size() == 1 && result.goals[0].verdict == result.verdict)
      {
        const GoalResult &goal = result.goals[0];
        headline = (goal.name == "goal" ? goal.description : goal.name) + " = " +
                   value_with_margin(goal) + ", " + standing_of(goal);
        rest = result.verdict + " " + rest;
      }
      const std::string unbroken = std::regex_replace(
        escaped(headline), std::regex(R"(-?\d\.\d+e[-+]\d+)"), "<span>$&</span>");
      return tag("header",
                 tag("h1", unbroken) +
                   (is_cut_short ? tag("p", tag("strong", escaped(result.stop))) : "") +
                   tag("p", escaped(rest)),
                 result.guaranteed && !is_cut_short ? R"(class="guaranteed")" : "");
    }

    std::string
    boundary_table(const std::vector<BoundaryResult> &boundaries)
    {
      std::vector<std::vector<std::string>> rows = {
        {"boundary", "flux in", "lowest value", "at", "highest value", "at"}};
      for (const auto &[name, flux, lowest, highest] : boundaries)
      {
        const auto place = [is_level =
                              lowest.value == highest.value](const BoundaryResult::Extreme &at) {
          return is_level ? "everywhere"
                          : "(" + short_text(at.x, 5) + ", " + short_text(at.y, 5) + ")";
        };
        rows.push_back({name, short_text(flux + 0., 5), short_text(lowest.value, 5), place(lowest),
                        short_text(highest.value, 5), place(highest)});
      }
      return html_table(rows, "answers boundaries") +
             tag(
               "p",
               "These are read off the last mesh, and are <b>not guaranteed</b>. The flux is the "
               "integral of n · A grad u: for heat, what flows into the body. The lowest value is "
               "then the coldest place.",
               R"(class="remark")");
    }

    std::string
    timings(const Result &result)
    {
      std::vector<std::vector<std::string>> rows = {{""}, {"seconds"}};
      for (const char *stage :
           {"mesh", "setup", "assemble", "solve", "estimate", "postprocess", "output", "total"})
      {
        rows[0].emplace_back(stage);
        rows[1].push_back(short_text(std::round(result.seconds.at(stage) * 1000) / 1000, 4));
      }
      return html_table(rows) +
             tag("p", "On " + std::to_string(result.n_ranks) +
                        (result.n_ranks == 1 ? " rank" : " ranks") + ", with a peak of " +
                        exact_text(std::round(result.peak_memory_mb)) + " MB of memory.");
    }

  } // namespace

  std::string
  report_of(const std::string &title,
            const Result &result,
            const Pictures &pictures,
            const std::optional<Line> &line,
            const std::string &parameters)
  {
    const std::string kind = pictures.is_wide ? "wide" : "";
    std::string body =
      (title.empty() ? "" : tag("p", escaped(title), R"(class="title")")) + header_of(result);
    if (!result.goals.empty())
      body += html_section("Goals", html_table(goal_table(result.goals), "answers goals"));
    if (!result.guaranteed)
      body += html_section(result.goals.size() > 1 ? "What is not guaranteed, and why"
                                                   : "Why this is not guaranteed",
                           html_list(result.assumptions));
    body += html_section("Warnings", html_list(result.warnings)) +
            html_section("Boundaries", boundary_table(result.boundaries)) +
            html_section("The problem and its solution", html_figures(pictures.of_problem, kind)) +
            html_section("A close-up, to scale", html_figures(pictures.close_up)) +
            html_section("A profile", html_figures(line ? line->figure() : ""));
    if (result.guaranteed)
      body += html_section("What is assumed", html_list(result.assumptions));
    body += html_section("From mesh to mesh", html_figures(convergence_figures(result))) +
            html_section("The last mesh", html_figures(pictures.of_mesh, kind)) +
            html_section("Table", html_table(as_texts(result.table))) +
            html_section("Timings", timings(result)) +
            html_section("Parameters",
                         tag("details",
                             tag("summary", "Every value used; running them repeats this run") +
                               tag("pre", escaped(parameters)),
                             "open"));
    return html_page(title.empty() ? "Midside report" : title, body);
  }
} // namespace midside
