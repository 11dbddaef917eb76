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
    const unsigned int index = std::find(parts.begin(), parts.end(), names) - parts.begin();
    if (index == parts.size())
    {
      parts.push_back(names);
      used.push_back(false);
    }
    return index;
  }

  std::vector<unsigned int>
  Names::named(const std::string &name) const
  {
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
    return found.size() == 1 ? found[0] : add({name});
  }

  std::vector<unsigned int>
  Names::find(const std::string &name, const std::string &key) const
  {
    std::vector<unsigned int> found = named(name);
    if (found.empty() && canonical(name) == "all")
    {
      found.resize(size());
      std::iota(found.begin(), found.end(), 0);
    }
    if (const std::vector<std::string> list = split(name, ','); found.empty() && list.size() > 1)
      for (const std::string &item : list)
        for (const unsigned int part : find(item, key))
          found.push_back(part);
    if (!found.empty())
      return found;
    if (const auto absence = absences.find(canonical(name)); absence != absences.end())
      throw InputError(key, in_quotes(name) + " is no " + kind_text + ": " + absence->second);
    std::vector<std::string> valid;
    for (unsigned int i = 0; i < size(); ++i)
      if (used[i])
        for (const std::string &other : parts[i])
          add_once(valid, other);
    throw InputError(key, "the mesh has no " + kind_text + " " + in_quotes(name) + ". " +
                            suggestion(name, valid));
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
      const std::size_t colon = entry.find_first_of(":?");
      if (colon == std::string::npos || entry[colon] == '?')
        entries.push_back({"all", entry});
      else
        entries.push_back({trimmed(entry.substr(0, colon)), trimmed(entry.substr(colon + 1))});
      if (entries.back().name.empty() || entries.back().value.empty())
        throw InputError(key, in_quotes(entry) + " is not of the form 'name: value'.");
    }
    return entries;
  }
} // namespace midside
