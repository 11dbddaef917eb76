#include "parameters/names.h"

#include "base/text.h"

#include <midside/base/errors.h>

#include <algorithm>
#include <numeric>

namespace midside
{
  unsigned int
  Names::add(const std::vector<std::string> &names)
  {
    const auto [entry, is_new] = indices.try_emplace(names, size());
    if (is_new)
    {
      parts.push_back(names);
      used.push_back(false);
    }
    return entry->second;
  }

  std::vector<unsigned int>
  Names::named(const std::string &given) const
  {
    const std::string name = unquoted(given);
    // The exact spelling goes first: a mesh file may have both "Inlet" and "inlet".
    std::vector<unsigned int> exact;
    std::vector<unsigned int> loose;
    for (unsigned int i = 0; i < size(); ++i)
      if (std::count(parts[i].begin(), parts[i].end(), name) > 0)
        exact.push_back(i);
      else if (std::any_of(parts[i].begin(), parts[i].end(), [&](const std::string &other) {
                 return canonical(other) == canonical(name);
               }))
        loose.push_back(i);
    return exact.empty() ? loose : exact;
  }

  unsigned int
  Names::find_or_add(const std::string &name)
  {
    const std::vector<unsigned int> found = named(name);
    return found.size() == 1 ? found[0] : add({unquoted(name)});
  }

  std::vector<unsigned int>
  Names::find(const std::string &name, const std::string &key) const
  {
    std::vector<unsigned int> found = name.empty() ? std::vector<unsigned int>() : named(name);
    if (const auto spare = spare_names.find(canonical(name));
        found.empty() && spare != spare_names.end())
      found.assign(spare->second.begin(), spare->second.end());
    if (found.empty() && (name.empty() || canonical(name) == "all"))
    {
      found.resize(size());
      std::iota(found.begin(), found.end(), 0);
    }
    if (const std::vector<std::string> list = split(name, ','); found.empty() && list.size() > 1)
      for (const std::string &item : list)
      {
        if (item.empty())
          throw InputError(key, "a name is missing in the list " + in_quotes(name) + ".");
        for (const unsigned int part : find(item, key))
          found.push_back(part);
      }
    if (!found.empty())
      return found;
    if (const auto absence = absences.find(canonical(unquoted(name))); absence != absences.end())
      throw InputError(key, in_quotes(name) + " is no " + kind_text + ": " + absence->second);
    std::vector<std::string> valid;
    for (unsigned int i = 0; i < size(); ++i)
      if (used[i])
        for (const std::string &other : parts[i])
          add_once(valid,
                   other.find_first_of(",;:?") == std::string::npos ? other : '"' + other + '"');
    throw InputError(key, "the mesh has no " + kind_text + " " + in_quotes(name) + ". " +
                            suggestion(name, valid));
  }

  void
  Names::add_spare_name(const unsigned int part, const std::string &name)
  {
    spare_names[canonical(name)].insert(part);
  }

  std::vector<long>
  Names::numbers() const
  {
    std::vector<std::optional<long>> own(size());
    std::set<long> taken;
    for (unsigned int i = 0; i < size(); ++i)
      for (const std::string &name : parts[i])
        if (const std::optional<long> number = to_integer(name); number && !own[i])
          taken.insert(*(own[i] = number));
    long next = taken.empty() ? 0 : std::max(*taken.rbegin(), -1L) + 1;
    std::vector<long> all(size());
    for (unsigned int i = 0; i < size(); ++i)
      all[i] = own[i] ? *own[i] : next++;
    return all;
  }

  void
  Names::explain_absence(const std::vector<std::string> &names, const std::string &reason)
  {
    for (const std::string &name : names)
      absences[canonical(name)] = reason;
  }

  std::string
  Names::label(const unsigned int index) const
  {
    const std::vector<std::string> &names = parts[index];
    return names[0] +
           (names.size() > 1 ? " (" + joined({names.begin() + 1, names.end()}) + ")" : "");
  }

  std::vector<NamedValue>
  parse_named_values(const std::string &text, const std::string &key)
  {
    std::vector<NamedValue> entries;
    for (const std::string &entry : split(text, ';'))
    {
      if (entry.empty())
        continue;
      // A colon after a question mark belongs to the formula.
      const std::size_t colon = with_quotes_masked(entry).find_first_of(":?");
      if (colon == std::string::npos || entry[colon] == '?')
        entries.push_back({"", entry});
      else
        entries.push_back({trimmed(entry.substr(0, colon)), trimmed(entry.substr(colon + 1))});
      if ((colon == 0 && entry[0] == ':') || entries.back().value.empty())
        throw InputError(key, in_quotes(entry) + " is not of the form 'name: value'.");
    }
    return entries;
  }
} // namespace midside
