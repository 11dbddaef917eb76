#include "output/list_verdict.h"

#include "base/text.h"
#include "output/verdict.h"

namespace midside
{
  bool
  is_guaranteed(const ResultsByGoal &all)
  {
    return std::all_of(all.begin(), all.end(), std::mem_fn(&CycleResults::is_guaranteed));
  }

  std::string
  verdict_of(const ResultsByGoal &all)
  {
    if (all.size() == 1 || !all[0].leading() || !all[0].leading()->goal)
      return verdict_of(all[0]);
    std::vector<std::string> estimated;
    for (const CycleResults &results : all)
      if (!results.is_goal_guaranteed())
        estimated.push_back(results.goal_name);
    const std::string goals = std::to_string(all.size()) + " goals";
    const std::string remark = remark_on(all[0].outline);
    if (estimated.empty())
      return (all.size() == 2 ? "Both goals" : "All " + goals) +
             " are guaranteed to lie within their margins." + remark;
    if (estimated.size() == all.size())
      return "None of the " + goals + " is guaranteed: their margins are estimates." + remark;
    return "The margins of " + std::to_string(all.size() - estimated.size()) + " of the " + goals +
           " are guaranteed. Only estimated: " + joined(estimated) + "." + remark;
  }

  Messages
  assumptions_of(const ResultsByGoal &all)
  {
    Messages sentences;
    std::map<std::string, std::vector<std::string>> names;
    for (const CycleResults &results : all)
      for (const std::string &sentence : assumptions_of(results))
      {
        add_once(sentences, sentence);
        add_once(names[sentence], results.goal_name);
      }
    for (std::string &sentence : sentences)
      if (const std::vector<std::string> &own = names[sentence]; own.size() < all.size())
        sentence.insert(0, joined(own) + ": ");
    return sentences;
  }
} // namespace midside
