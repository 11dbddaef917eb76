#include "problem/goal_list.h"

#include "base/text.h"

namespace midside
{
  namespace
  {
    const char *const list_key = "Goal/List";

    /** "kind(place)" or "kind(place; weight)", as the keys of a single goal would say it. */
    GoalParameters
    parameters_of(const std::string &text)
    {
      const std::size_t open = text.find('(');
      if (open == std::string::npos || text.back() != ')')
        throw InputError(list_key, in_quotes(text) + " is not of the form 'kind(place)', such as "
                                                     "'point(0, 1)' or 'flux(top)'.");
      // Only the last bracket may close the first.
      const std::string masked = with_quotes_masked(text);
      int depth = 0;
      const auto closes = [&](const char c) {
        depth += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
        return depth == 0;
      };
      if (std::find_if(masked.begin() + static_cast<std::ptrdiff_t>(open), masked.end(), closes) !=
          masked.end() - 1)
        throw InputError(
          list_key, in_quotes(text) +
                      " is not one goal. Check its brackets, and put a ';' between two goals.");
      GoalParameters entry;
      entry.quantity = Goal::quantity_named(trimmed(text.substr(0, open)), list_key);
      std::vector<std::string> parts = split(text.substr(open + 1, text.size() - open - 2), ';');
      if (parts.size() > 2)
        throw InputError(list_key, in_quotes(text) + " has more than a place and a weight.");
      parts.resize(2);
      entry.point = entry.boundary = entry.region = parts[0];
      if (!parts[1].empty())
        (entry.quantity == "derivative" ? entry.direction : entry.weight) = parts[1];
      return entry;
    }

    void
    warn_of_unused_keys(const GoalParameters &p, Messages &warnings)
    {
      const GoalParameters unset;
      std::vector<std::string> unused;
      for (const auto &[name, is_set] : {std::pair("Quantity", p.quantity != unset.quantity),
                                         {"Point", p.point != unset.point},
                                         {"Direction", p.direction != unset.direction},
                                         {"Region", p.region != unset.region},
                                         {"Boundary", p.boundary != unset.boundary},
                                         {"Weight", p.weight != unset.weight},
                                         {"Exact value", p.exact_value != unset.exact_value}})
        if (is_set)
          unused.emplace_back(name);
      if (!unused.empty())
        warnings.push_back("Goal/List takes the place of the section's other keys, so these have "
                           "no effect: " +
                           joined(unused) + ". An entry takes a weight as in 'flux(top; 2)'.");
    }
  } // namespace

  bool
  asks_for_goals(const GoalParameters &parameters)
  {
    return !parameters.list.empty() || Goal::kind_of(parameters);
  }

  std::vector<Goal>
  make_goals(const GoalParameters &parameters,
             const Vocabulary &constants,
             const Names &regions,
             const Names &boundaries,
             Messages &warnings)
  {
    std::vector<Goal> goals;
    if (parameters.list.empty())
    {
      if (Goal::kind_of(parameters))
        goals.emplace_back("", parameters, constants, regions, boundaries);
      return goals;
    }
    warn_of_unused_keys(parameters, warnings);
    for (const std::string &entry : split(parameters.list, ';'))
    {
      if (entry.empty())
        continue;
      const std::size_t colon = entry.find(':');
      const std::string name = trimmed(entry.substr(0, colon));
      if (colon == std::string::npos || name.empty() || colon + 1 == entry.size())
        throw InputError(list_key, in_quotes(entry) + " is not of the form 'name: kind(place)', "
                                                      "such as 'A: point(0, 1)'.");
      if (std::any_of(goals.begin(), goals.end(),
                      [&](const Goal &other) { return other.name == name; }))
        throw InputError(list_key,
                         "the name " + in_quotes(name) + " is repeated. Give each goal its own.");
      try
      {
        goals.emplace_back(name, parameters_of(trimmed(entry.substr(colon + 1))), constants,
                           regions, boundaries);
      }
      catch (const InputError &error)
      {
        throw Goal::error_in_list(name, error.cause());
      }
    }
    if (goals.empty())
      throw InputError(list_key, "it names no goal. Leave it empty, or write 'A: point(0, 1)'.");
    return goals;
  }
} // namespace midside
