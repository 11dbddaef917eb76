#pragma once

#include "base/types.h"

#include <map>
#include <set>

namespace midside
{
  /**
   * The regions or the boundaries of a mesh. Each has an index, and answers to any number of names:
   * a mesh file's group has a name and a number, and an edge may lie in several groups.
   */
  class Names
  {
  public:
    /** @p kind is "region" or "boundary". */
    explicit Names(std::string kind)
      : kind_text(std::move(kind))
    {}

    /** The index of the part with just these names, which is added if it is new. */
    unsigned int
    add(const std::vector<std::string> &names);

    /** The index of the only part that answers to @p name, else of a new one. */
    unsigned int
    find_or_add(const std::string &name);

    /**
     * The parts that answer to a name, to a list of names, or to "all"; an InputError about @p key
     * if none. A name may stand in double quotes. The empty name means all parts, even where one is
     * called "all".
     */
    std::vector<unsigned int>
    find(const std::string &name, const std::string &key) const;

    /** The parts that answer to just this name, if any. */
    std::vector<unsigned int>
    named(const std::string &given) const;

    /** The @p part answers to the @p name only while no part has it as its own. */
    void
    add_spare_name(unsigned int part, const std::string &name);

    /** What find() says of a name that a file has, but no part. */
    void
    explain_absence(const std::vector<std::string> &names, const std::string &reason);

    unsigned int
    size() const
    {
      return parts.size();
    }

    const std::string &
    kind() const
    {
      return kind_text;
    }

    /** The number of each part: its own, if a mesh file gave it one; else one that is free. */
    std::vector<long>
    numbers() const;

    /** The first name, with the others in brackets. */
    std::string
    label(unsigned int index) const;

    const std::vector<std::string> &
    names_of(const unsigned int index) const
    {
      return parts[index];
    }

    /** Whether some cell or edge belongs to the part. */
    bool
    is_used(const unsigned int index) const
    {
      return used[index];
    }

    void
    set_used(const unsigned int index, const bool is_used = true)
    {
      used[index] = is_used;
    }

  private:
    std::string kind_text;
    std::vector<std::vector<std::string>> parts;
    std::vector<bool> used;
    std::map<std::string, std::string> absences;
    std::map<std::string, std::set<unsigned int>> spare_names;
    std::map<std::vector<std::string>, unsigned int> indices;
  };

  struct NamedValue
  {
    std::string name;
    std::string value;
  };

  /** The entries of "name: value; name: value". A value without a name gets the empty one. */
  std::vector<NamedValue>
  parse_named_values(const std::string &text, const std::string &key);
} // namespace midside
