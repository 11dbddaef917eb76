#include <midside/base/table.h>

#include <stdexcept>

namespace midside
{
  std::optional<double>
  Row::find(const std::string &name) const
  {
    for (const Entry &entry : entries)
      if (entry.name == name)
        return entry.value;
    return std::nullopt;
  }

  double
  Row::at(const std::string &name) const
  {
    if (const std::optional<double> value = find(name))
      return *value;
    throw std::out_of_range("the row has no value in the column " + name);
  }

  void
  Row::set(const std::string &name, const std::optional<double> value)
  {
    for (Entry &entry : entries)
      if (entry.name == name)
      {
        entry.value = value;
        return;
      }
    entries.push_back({name, value});
  }
} // namespace midside
