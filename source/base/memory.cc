#include "base/memory.h"

#include "base/text.h"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace midside
{
  namespace
  {
    /** Infinity for "max", and for a file that is not there. */
    double
    limit_in(const Path &file)
    {
      std::string word;
      std::ifstream(file) >> word;
      return to_number(word).value_or(infinity);
    }
  } // namespace

  double
  shared_memory_limit(const Path &root)
  {
    double limit =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    // A line is "number:controllers:path". Version 2 has one, without controllers.
    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string line; std::getline(groups, line);)
    {
      const std::size_t first = line.find(':') + 1;
      const std::size_t second = line.find(':', first);
      const std::string controllers = line.substr(first, second - first);
      if (!controllers.empty() && controllers.find("memory") == std::string::npos)
        continue;
      const char *name = controllers.empty() ? "memory.max" : "memory.limit_in_bytes";
      Path folder = root / "sys/fs/cgroup" / controllers;
      limit = std::min(limit, limit_in(folder / name));
      for (const Path &step : Path(line.substr(second + 1)).relative_path())
        limit = std::min(limit, limit_in((folder /= step) / name));
    }
    return limit;
  }

  double
  own_memory_limit()
  {
    std::array<double, 6> pages{}; // the first is the whole address space, the last the data
    std::ifstream sizes("/proc/self/statm");
    for (double &n : pages)
      sizes >> n;
    double left = infinity;
    for (const auto &[resource, used] : {std::pair(RLIMIT_AS, pages[0]), {RLIMIT_DATA, pages[5]}})
      if (rlimit limit{}; ::getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        left = std::min(left, static_cast<double>(limit.rlim_cur) -
                                used * static_cast<double>(sysconf(_SC_PAGESIZE)));
    return std::max(left, 0.);
  }
} // namespace midside
