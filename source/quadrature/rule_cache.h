#pragma once

#include "quadrature/subcell.h"

#include <map>

namespace midside
{
  /**
   * Keeps the rules that took much work, since the load, the bounds and the next mesh ask for most
   * of them again. A rule depends on its key alone, so no result depends on what is kept.
   */
  class RuleCache
  {
  public:
    /** The program, the cell's and subcell's corners, the centre's shift by curves, the degree. */
    using Key = std::tuple<std::array<double, 14>, std::shared_ptr<const Program>, unsigned int>;

    static Key
    key(const Subcell &subcell,
        const std::shared_ptr<const Program> &program,
        const unsigned int degree)
    {
      std::array<double, 14> numbers{};
      for (std::size_t i = 0; i < 12; ++i)
        numbers[i] =
          (i < 8 ? subcell.cell->corners[i / 2] : subcell.corners[i < 10 ? 0 : 3])[i % 2];
      if (const CellGeometry &cell = *subcell.cell; cell.is_curved())
        for (const unsigned int d : {0, 1})
          numbers[12 + d] = cell.displacement(cell.unit_centre())[d];
      return {numbers, program, degree};
    }

    const QuadratureRule *
    find(const Key &key)
    {
      const auto found = entries.find(key);
      if (found == entries.end())
        return nullptr;
      found->second.is_used = true;
      return &found->second.rule;
    }

    void
    keep(const Key &key, const QuadratureRule &rule)
    {
      if (n_bytes + bytes_of(rule) > max_bytes)
        return;
      n_bytes += bytes_of(rule);
      entries.emplace(key, Entry{rule, true});
    }

    /** Those that were not asked for since the last call. */
    void
    forget_unused()
    {
      for (auto entry = entries.begin(); entry != entries.end();)
        if (std::exchange(entry->second.is_used, false))
          ++entry;
        else
        {
          n_bytes -= bytes_of(entry->second.rule);
          entry = entries.erase(entry);
        }
    }

  private:
    static constexpr std::size_t max_bytes = std::size_t{256} << 20U;

    static std::size_t
    bytes_of(const QuadratureRule &rule)
    {
      return sizeof(rule) + rule.points.size() * sizeof(QuadraturePoint);
    }

    struct Entry // NOLINT(bugprone-exception-escape): moves do not allocate
    {
      QuadratureRule rule;
      bool is_used;
    };

    std::map<Key, Entry> entries;
    std::size_t n_bytes = 0;
  };
} // namespace midside
