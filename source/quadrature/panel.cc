#include "quadrature/panel.h"

#include "formula/specialisation.h"

namespace midside
{
  EnclosedPanel::EnclosedPanel(Panel panel)
    : Panel(std::move(panel))
  {
    ConvexSet set = subcell.closure();
    if (level)
    {
      chart = Chart::of(subcell, level, limits);
      const Interval reached = chart ? chart->values : enclose(*level, set)[level->results[0]];
      set.pinned = intersection(reached, limits);
      if (!(set.pinned.width() > 0))
        set.pinned = {reached.low, reached.low}; // empty
      else if (limits.low < reached.low && reached.high < limits.high)
      {
        auto unpinned = std::make_shared<Program>(*program);
        unpinned->pinned = 0;
        program = unpinned;
        level = nullptr;
        limits = {-infinity, infinity};
        chart.reset();
      }
    }
    ranges = specialise(program, set);
  }

  Expansions
  EnclosedPanel::expand(const double radius) const
  {
    const Range &pinned = ranges[program->pinned];
    return midside::expand(*program, ranges,
                           parametrised(subcell, polydisc(radius, radius), radius,
                                        {pinned.middle(), {}, {}, radius * pinned.width() / 2}));
  }
} // namespace midside
