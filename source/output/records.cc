#include "output/records.h"

#include "base/configuration.h"
#include "base/text.h"

#include <boost/algorithm/string/replace.hpp>

namespace midside
{
  namespace
  {
    Json
    goals_json(const std::vector<GoalResult> &goals)
    {
      const auto or_null = [](const std::optional<double> value) {
        return value ? Json(*value) : Json();
      };
      Json json = Json::object();
      for (const GoalResult &goal : goals)
        json[goal.name] = {{"value", goal.value},
                           {"lower", or_null(goal.lower)},
                           {"upper", or_null(goal.upper)},
                           {"guaranteed", goal.guaranteed},
                           {"margin", or_null(goal.margin)},
                           {"quantity", goal.description},
                           {"verdict", goal.verdict}};
      return json;
    }

    Json
    boundaries_json(const std::vector<BoundaryResult> &boundaries)
    {
      const auto placed = [](const BoundaryResult::Extreme &extreme) {
        return Json{{"value", extreme.value}, {"x", extreme.x}, {"y", extreme.y}};
      };
      Json json = Json::object();
      for (const auto &[name, flux, lowest, highest] : boundaries)
        json[name] = {{"flux", flux},
                      {"lowest", placed(lowest)},
                      {"highest", placed(highest)},
                      {"guaranteed", false}};
      return json;
    }
  } // namespace

  std::string
  as_csv(const Table &table)
  {
    std::vector<std::string> names;
    for (const Row &row : table)
      for (const Row::Entry &entry : row.entries)
        add_once(names, entry.name);
    std::vector<std::string> heading; // it may hold the names of goals
    std::transform(names.begin(), names.end(), std::back_inserter(heading), csv_text);
    std::string text = joined(heading, ",") + "\n";
    for (const Row &row : table)
    {
      std::vector<std::string> cells;
      cells.reserve(names.size());
      for (const std::string &name : names)
        cells.push_back(row.find(name) ? exact_text(row.at(name)) : "");
      text += joined(cells, ",") + "\n";
    }
    return text;
  }

  std::string
  csv_text(const std::string &text)
  {
    const bool would_compute = text.find_first_of("=+-@\t\r") == 0 && !to_number(text);
    const std::string safe = (would_compute ? "'" : "") + text;
    return safe.find_first_of(",;\"\r\n") == std::string::npos
             ? safe
             : '"' + boost::algorithm::replace_all_copy(safe, "\"", "\"\"") + '"';
  }

  Json
  as_json(const Row &row)
  {
    Json json = Json::object();
    for (const auto &[name, value] : row.entries)
      if (!value)
        json[name] = nullptr;
      else if (*value == std::floor(*value) && std::abs(*value) < 1e15)
        json[name] = static_cast<std::int64_t>(*value);
      else
        json[name] = *value;
    return json;
  }

  Row
  row_from_json(const Json &json)
  {
    Row row;
    for (const auto &item : json.items())
      row.set(item.key(),
              item.value().is_null() ? std::nullopt : std::optional(item.value().get<double>()));
    return row;
  }

  std::string
  summary_of(const Result &result)
  {
    const std::array<const char *, 4> statuses = {
      {"running", "tolerance_met", "finished", "limit_reached"}};
    return json_text({{"format", 1},
                      {"version", MIDSIDE_VERSION},
                      {"status", statuses[static_cast<int>(result.status)]},
                      {"stop", result.stop},
                      {"verdict", result.verdict},
                      {"guaranteed", result.guaranteed},
                      {"assumptions", result.assumptions},
                      {"warnings", result.warnings},
                      {"last", as_json(result.table.back())},
                      {"goals", goals_json(result.goals)},
                      {"boundaries", boundaries_json(result.boundaries)},
                      {"area", result.area},
                      {"ranks", result.n_ranks},
                      {"peak_memory_mb", result.peak_memory_mb},
                      {"seconds", result.seconds}});
  }

  std::string
  json_text(const Json &json)
  {
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
  }
} // namespace midside
